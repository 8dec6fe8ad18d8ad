//! A sheet of params with what was found for each row.

use procchain_analysis::Diagnostic;
use procchain_model::internal::{Explain, count, counted, error, one_line};
use procchain_render::records::Records;
use procchain_render::text::Table;
use serde_json::Value;

use super::reading::ParamSheet;

/// Failed rows to explain in full. The rest are named in a line each.
const EXPLAINED: usize = 3;

impl ParamSheet {
    /// With the columns that were `found`, for each of some `rows` by its index. One with the name of a column of the
    /// sheet replaces that, so a sheet that was written back can be read again. `own` gives any other cell.
    fn with_columns<T: Clone>(
        &self,
        found: &[String],
        rows: impl Iterator<Item = (usize, Vec<T>)>,
        own: impl Fn(&(String, Option<f64>)) -> T,
    ) -> (Vec<String>, Vec<Vec<T>>) {
        let replacing = Vec::from_iter(
            self.columns
                .iter()
                .map(|column| found.iter().position(|name| name == column.param.as_ref().unwrap_or(&column.heading))),
        );
        let added = Vec::from_iter((0..found.len()).filter(|&place| !replacing.contains(&Some(place))));
        let header = self.columns.iter().map(|column| &column.heading).chain(added.iter().map(|&place| &found[place]));
        let row = |(index, cells): (usize, Vec<T>)| {
            let kept = self.rows[index].cells.iter().zip(&replacing);
            let kept = kept.map(|(cell, place)| place.map_or_else(|| own(cell), |place| cells[place].clone()));
            kept.chain(added.iter().map(|&place| cells[place].clone())).collect()
        };
        (header.cloned().collect(), rows.map(row).collect())
    }

    pub(crate) fn to_records(&self, found: &[String], rows: impl Iterator<Item = (usize, Vec<Value>)>) -> Records {
        let own = |(text, value): &(String, Option<f64>)| {
            // A number of the user's is one again only if it would be shown as it was, which `007` would not.
            let number =
                value.or(text.parse().ok().filter(|number: &f64| number.abs() < 1e15 && number.to_string() == *text));
            match number {
                Some(number) if number.fract() == 0.0 && number.abs() < 1e15 => (number as i64).into(),
                Some(number) => number.into(),
                None if text.is_empty() => Value::Null,
                None => text.as_str().into(),
            }
        };
        let (header, rows) = self.with_columns(found, rows, own);
        [header.into_iter().map(Value::from).collect()].into_iter().chain(rows).collect()
    }

    pub(crate) fn to_table(&self, found: &[String], rows: impl Iterator<Item = (usize, Vec<String>)>) -> Table {
        let (header, rows) = self.with_columns(found, rows, |(text, _)| one_line(text));
        let is_own =
            |&place: &usize| self.columns[place].param.is_none() && !found.contains(&self.columns[place].heading);
        let mut table = Table::new(header.iter().map(|heading| one_line(heading)))
            .with_text_in((1..self.columns.len()).filter(is_own));
        table.rows = rows;
        table
    }
}

/// Why some of so many `rows` failed, each with its place, and then how many did.
pub(crate) fn faults_of_rows<'a>(
    failures: impl Iterator<Item = (String, &'a Diagnostic)>,
    rows: usize,
) -> Vec<Diagnostic> {
    let fault = |(index, (place, diagnostic)): (usize, (String, &Diagnostic))| match index {
        ..EXPLAINED => diagnostic.clone().at_place(&format!("in {place}")),
        _ => error(format!("in {place}: {}", diagnostic.message())),
    };
    let mut faults = Vec::from_iter(failures.enumerate().map(fault));
    faults.extend(
        (!faults.is_empty()).then(|| error(format!("{} of {} failed", faults.len(), counted(count(rows), "row")))),
    );
    faults
}
