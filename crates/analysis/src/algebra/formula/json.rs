//! A formula as JSON.

use indexmap::IndexMap;
use serde::{Serialize, Serializer};

use super::answer::{Fitted, Formula};
use super::print::Notation;

#[derive(Serialize)]
struct Json<'a> {
    metric: &'a Option<String>,
    /// At the model's own params.
    value: Option<f64>,
    lines: Vec<JsonLine>,
    /// Each param that others define, and its definition for SymPy, in an order in which they can be worked out.
    derived: IndexMap<String, String>,
    fixed: &'a IndexMap<String, f64>,
    fit: &'a Option<Fitted>,
    remarks: Vec<String>,
    warnings: &'a [String],
}

#[derive(Serialize)]
struct JsonLine {
    name: String,
    expression: String,
    meaning: String,
}

impl Serialize for Formula {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let lines = self.lines.iter().map(|line| JsonLine {
            name: Notation::Text.print(&line.name),
            expression: Notation::Text.print(&line.value),
            meaning: line.meaning.clone(),
        });
        let derived = self.params.iter().filter(|line| line.value.number().is_none());
        let json = Json {
            metric: &self.metric,
            value: self.metric.as_ref().filter(|_| !self.has_other_params).and_then(|_| self.value_at(&[])),
            lines: lines.collect(),
            derived: derived
                .map(|line| (Notation::Text.print(&line.name), Notation::Sympy.print(&line.value)))
                .collect(),
            fixed: &self.fixed,
            fit: &self.fitted,
            remarks: self.remarks(),
            warnings: &self.warnings,
        };
        json.serialize(serializer)
    }
}
