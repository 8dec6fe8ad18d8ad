//! The answer for a sheet of params, each row of which is crossed with the grid.

use procchain_analysis::internal::Figure;
use procchain_analysis::{Diagnostic, Error, Row};
use procchain_model::internal::{Remedy, short};
use procchain_render::records::Records;
use procchain_render::report::html;
use procchain_render::text::{Table, sweep};
use serde_json::Value;

use super::of_grid::SweepAnswer;
use crate::answer::Answer;
use crate::sheet::{ParamSheet, faults_of_rows};

pub struct SweptSheet<'a> {
    pub(super) sheet: ParamSheet,
    pub(super) sweep: SweepAnswer<'a>,
}

impl SweptSheet<'_> {
    /// The row of the sheet that a `point` is of.
    fn row_of(&self, point: usize) -> usize {
        point / self.sweep.axes.iter().map(|axis| axis.values.len()).product::<usize>()
    }

    /// Each point, with its row of the sheet.
    fn points(&self) -> impl Iterator<Item = (usize, &Row)> {
        self.sweep.rows.iter().enumerate().map(|(point, found)| (self.row_of(point), found))
    }

    fn metrics(&self) -> impl Iterator<Item = &String> {
        self.sweep.rows.iter().take(1).flat_map(|row| row.metrics.keys())
    }

    /// The axes, and then the metrics.
    fn headings(&self) -> Vec<String> {
        self.sweep.axes.iter().map(|axis| &axis.name).chain(self.metrics()).cloned().collect()
    }

    fn on_axes(&self, point: &Row) -> impl Iterator<Item = f64> {
        self.sweep.axes.iter().map(|axis| point.params[&axis.name])
    }

    fn place(&self, point: usize) -> String {
        let on_grid = sweep::point(&self.sweep.rows[point], self.sweep.axes.len());
        self.sheet.place(self.row_of(point)) + &if on_grid.is_empty() { on_grid } else { format!(" at {on_grid}") }
    }

    fn table(&self) -> Table {
        let cells = |(row, point): (usize, &Row)| {
            let missing = if point.error.is_some() { "failed" } else { "-" };
            let cell = |figure: Option<Figure>| figure.as_ref().map_or_else(|| missing.to_owned(), sweep::as_a_number);
            (row, self.on_axes(point).map(short).chain(point.figures().map(cell)).collect())
        };
        self.sheet.to_table(&self.headings(), self.points().map(cells))
    }

    fn remarks(&self) -> String {
        sweep::remarks(&self.sweep.rows, |point| format!("in {}", self.place(point)))
    }
}

impl Answer for SweptSheet<'_> {
    fn to_json(&self) -> Value {
        let mut answer = self.sweep.to_json();
        for (point, (row, _)) in self.points().enumerate() {
            answer["rows"][point]["columns"] = self.sheet.own_cells(row).collect();
        }
        answer
    }

    fn to_text(&self) -> String {
        format!("{}{}", self.table(), self.remarks())
    }

    fn to_html(&self) -> String {
        html::table(&self.table())
            + &String::from_iter(self.remarks().lines().filter(|line| !line.is_empty()).map(html::aside))
    }

    fn to_records(&self) -> Result<Records, Error> {
        let is_estimate = sweep::is_estimate(&self.sweep.rows);
        let mut headings = self.headings();
        headings.extend(self.metrics().filter(|_| is_estimate).map(|metric| format!("standard_errors.{metric}")));
        let cells = |(row, point): (usize, &Row)| {
            let values = self.on_axes(point).map(Some).chain(point.metrics.values().copied());
            (row, values.chain(sweep::errors(point).filter(|_| is_estimate)).map(Value::from).collect())
        };
        Ok(self.sheet.to_records(&headings, self.points().map(cells)))
    }

    fn warnings(&self) -> Vec<String> {
        [self.sheet.warnings.clone(), self.sweep.warnings()].concat()
    }

    fn remedies(&self) -> Vec<Remedy> {
        self.sweep.remedies()
    }

    fn faults(&self) -> Vec<Diagnostic> {
        let points = self.sweep.rows.iter().enumerate();
        let failures = points
            .filter_map(|(point, found)| found.error.as_ref().map(|error| (self.place(point), error.diagnostic())));
        faults_of_rows(failures, self.sweep.rows.len())
    }
}
