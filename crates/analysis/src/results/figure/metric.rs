//! The name of one number in an answer.

use std::fmt;

use procchain_model::Model;

use super::definition::Shape;
use super::quantity::Quantity;

/// One number, by name. It prints as its path into the JSON, such as `buffs.gaze.stack_distribution.3`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Metric {
    /// What kind of number it is.
    pub quantity: Quantity,
    /// Whose it is. Empty for a quantity of the whole answer.
    pub owner: String,
    /// Its place in a list, or among the quantiles. `None` for a single number, or for a list as a whole.
    pub entry: Option<usize>,
}

impl Quantity {
    /// This quantity of the buff, proc or other `owner`.
    pub fn of(self, owner: &str) -> Metric {
        Metric { quantity: self, owner: owner.to_owned(), entry: None }
    }

    /// This quantity of each owner in `model`.
    pub fn of_each(self, model: &Model) -> impl Iterator<Item = Metric> {
        self.owner().names(model).into_iter().map(move |owner| self.of(owner))
    }
}

impl Metric {
    /// One entry of this list.
    #[must_use]
    pub fn at(self, entry: usize) -> Self {
        Self { entry: Some(entry), ..self }
    }

    /// The one of these quantiles that has this `share`, if there is one.
    pub fn at_share(self, share: f64) -> Option<Self> {
        let Shape::Quantiles(keys) = self.quantity.definition().shape else { return None };
        keys.iter().position(|key| key.1 == share).map(|entry| self.at(entry))
    }

    /// What it is, for people: "gaze: uptime".
    pub fn label(&self) -> String {
        let owner = if self.owner.is_empty() { String::new() } else { format!("{}: ", self.owner) };
        let entry = match (self.entry, self.quantity.definition().shape) {
            (None, _) => String::new(),
            (Some(entry), Shape::Quantiles(keys)) => format!(" {}% of the time", 100.0 * keys[entry].1),
            (Some(entry), _) => format!(" ({entry})"),
        };
        format!("{owner}{}{entry}", self.quantity.label())
    }

    /// The keys of its path. That of a quantile has a point in it.
    pub(super) fn keys(&self) -> Vec<String> {
        let definition = self.quantity.definition();
        let entry = self.entry.map(|entry| match definition.shape {
            Shape::Quantiles(keys) => keys[entry].0.to_owned(),
            _ => entry.to_string(),
        });
        let keys = definition.path.split('.').map(|key| if key == "*" { &self.owner } else { key });
        keys.map(str::to_owned).chain(entry).collect()
    }
}

impl fmt::Display for Metric {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.keys().join("."))
    }
}
