//! The cells, and what is asked about them.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

/// Each field as it was typed. One that is blank has a default.
#[derive(Clone, Default, Deserialize, Serialize)]
#[serde(default)]
pub struct TableForm {
    pub name: String,
    #[serde(skip_serializing)]
    pub cells: String,
    /// `chain`, `counts` for a chain of those, or `items` for a sheet of params.
    pub kind: String,
    /// `rows` or `columns`, for a matrix whose sums do not tell.
    pub sums: String,
    /// `after` or `until`, in place of the whole report.
    pub question: String,
    pub start: String,
    pub steps: String,
    pub goal: String,
    /// What is given for each item; or with a param to be `balanced`, what is to meet the `target`.
    pub metric: String,
    pub balanced: String,
    pub target: String,
    pub low: String,
    pub high: String,
}

/// For each menu, the value and the label of each entry.
pub type Menus = IndexMap<&'static str, Vec<(String, String)>>;

/// What is learnt on the way to an answer, and is shown even if there is none.
#[derive(Serialize)]
pub struct TableControls {
    /// With its defaults filled in.
    pub form: TableForm,
    /// The fields that bear on it.
    pub fields: Vec<&'static str>,
    pub menus: Menus,
}

impl TableControls {
    /// Offers a `field` with these `entries`, and returns the one that was `given`, or else the first.
    pub(super) fn menu(&mut self, field: &'static str, given: &str, entries: Vec<(String, String)>) -> String {
        let chosen = entries.iter().find(|entry| entry.0 == given).or(entries.first()).map(|entry| entry.0.clone());
        self.fields.push(field);
        self.menus.insert(field, entries);
        chosen.unwrap_or_default()
    }
}
