//! The answer for a grid.

use std::collections::BTreeSet;

use procchain_analysis::{Axis, Diagnostic, Error, Row};
use procchain_model::internal::{Remedy, counted, error};
use procchain_render::records::{self, Records};
use procchain_render::{svg, text, workbook};
use serde_json::{Value, json};

use crate::answer::{Answer, cautions};

/// Failed points to explain in full. The rest are named in a line each.
const EXPLAINED: usize = 3;

pub struct SweepAnswer<'a> {
    pub name: &'a str,
    pub axes: Vec<Axis>,
    pub rows: Vec<Row>,
    pub slips: Vec<String>,
}

impl Answer for SweepAnswer<'_> {
    fn to_json(&self) -> Value {
        let mut answer =
            json!({"schema": 1, "model": self.name, "rows": self.rows.iter().map(to_json).collect::<Value>()});
        if text::sweep::is_estimate(&self.rows) {
            answer["solver"] = json!({"method": "estimate"});
            answer["standard_errors"] =
                json!({"rows": self.rows.iter().map(|row| json!({"metrics": errors(row)})).collect::<Value>()});
        }
        answer
    }

    fn to_text(&self) -> String {
        text::sweep::answer(&self.rows)
    }

    fn to_records(&self) -> Result<Records, Error> {
        Ok(records::of_sweep(&self.rows))
    }

    fn to_xlsx(&self) -> Result<Vec<u8>, Error> {
        workbook::of_sweep(&self.axes, &self.rows, [self.name.to_owned()].into_iter().chain(cautions(self)).collect())
    }

    fn to_svg(&self) -> Result<String, Error> {
        Ok(svg::document(self.name, &svg::plots::sweep(&self.axes, &self.rows)))
    }

    fn warnings(&self) -> Vec<String> {
        let of_rows: BTreeSet<_> = self.rows.iter().flat_map(|row| &row.warnings).collect();
        self.slips.iter().chain(of_rows).cloned().collect()
    }

    fn remedies(&self) -> Vec<Remedy> {
        self.rows.iter().flat_map(|row| row.remedies.clone()).collect()
    }

    fn faults(&self) -> Vec<Diagnostic> {
        let failures = self.rows.iter().filter_map(|row| Some((row, row.error.as_ref()?.diagnostic())));
        let fault = |(index, (row, diagnostic)): (usize, (&Row, &Diagnostic))| match index {
            ..EXPLAINED => diagnostic.clone(),
            _ => error(format!("at {}: {}", text::sweep::point(row, usize::MAX), diagnostic.message())),
        };
        let mut faults: Vec<_> = failures.enumerate().map(fault).collect();
        faults.extend(
            (!faults.is_empty()).then(|| {
                error(format!("{} of {} failed", faults.len(), counted(self.rows.len().to_string(), "point")))
            }),
        );
        faults
    }
}

fn errors(row: &Row) -> Value {
    row.metrics.keys().cloned().zip(text::sweep::errors(row).map(Value::from)).collect()
}

fn to_json(row: &Row) -> Value {
    let mut value = json!({"params": row.params, "metrics": row.metrics});
    if row.standard_errors.is_some() {
        value["standard_errors"] = errors(row);
    }
    if let Some(error) = &row.error {
        value["error"] = json!(error.diagnostic().message());
    }
    value
}
