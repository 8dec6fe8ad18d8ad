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
        let json = Json {
            metric: &self.metric,
            value: self.metric.as_ref().and_then(|_| self.value_at(&[])),
            lines: lines.collect(),
            fixed: &self.fixed,
            fit: &self.fitted,
            remarks: self.remarks(),
            warnings: &self.warnings,
        };
        json.serialize(serializer)
    }
}
