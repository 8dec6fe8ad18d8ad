//! Metrics over a grid of params.

use procchain_analysis::Row;
use procchain_analysis::internal::{Figure, Unit};
use procchain_model::internal::{count, counted, short, significant};

use super::numbers::{SAME, measured, shown};
use super::table::Table;

pub fn is_estimate(rows: &[Row]) -> bool {
    rows.iter().any(|row| row.standard_errors.is_some())
}

/// The name of each param, and then the path of each metric.
pub fn columns(rows: &[Row]) -> impl Iterator<Item = &String> {
    rows.iter().take(1).flat_map(|row| row.params.keys().chain(row.metrics.keys()))
}

/// The standard error of each metric that has a value. It is 0 at an exact point.
pub fn errors(row: &Row) -> impl Iterator<Item = Option<f64>> {
    row.figures().map(|figure| Some(figure?.error.unwrap_or(0.0)))
}

/// The first so many `params` of `row`, with their values.
pub fn point(row: &Row, params: usize) -> String {
    Vec::from_iter(row.params.iter().take(params).map(|(name, &value)| format!("{name}={}", short(value)))).join(", ")
}

/// Without its unit. A share that falls short of 1 by more than rounding never reads as 1.
pub fn as_a_number(figure: &Figure) -> String {
    let is_exact = figure.error.is_none_or(|error| error == 0.0);
    if is_exact && figure.unit() == Unit::Share && figure.value < 1.0 - 1e-13 && significant(figure.value, 6) == 1.0 {
        return ">0.999999".to_owned();
    }
    measured(figure.value, figure.error, Unit::Plain)
}

pub fn table(rows: &[Row]) -> Table {
    let mut table = Table::new(columns(rows)).named_by(rows.first().map_or(1, |row| row.params.len()));
    for row in rows {
        let missing = if row.error.is_some() { "failed" } else { "-" };
        let cell = |figure: Option<Figure>| figure.map_or_else(|| missing.to_owned(), |figure| as_a_number(&figure));
        table.row(row.params.values().map(|&value| short(value)).chain(row.figures().map(cell)));
    }
    table
}

pub fn answer(rows: &[Row]) -> String {
    format!("{}{}", table(rows), remarks(rows, |row| format!("at {}", point(&rows[row], usize::MAX))))
}

pub const ABOUT_ERRORS: &str = "\nEstimated where there is a ±, which is one standard error.\n";

/// What follows the table. `place` words a row, by its index.
pub fn remarks(rows: &[Row], place: impl Fn(usize) -> String) -> String {
    extremes(rows, place) + if is_estimate(rows) { ABOUT_ERRORS } else { "" }
}

/// A line for each metric that varies, with its highest and its lowest row.
fn extremes(rows: &[Row], place: impl Fn(usize) -> String) -> String {
    let line = |(column, path): (usize, &String)| {
        let figures = Vec::from_iter(
            rows.iter().enumerate().filter_map(|(index, row)| Some((index, row.figures().nth(column)??))),
        );
        let by_value = |a: &&(usize, Figure), b: &&(usize, Figure)| a.1.value.total_cmp(&b.1.value);
        // Of equal rows, each is the first.
        let [highest, lowest] = [figures.iter().rev().max_by(by_value)?, figures.iter().min_by(by_value)?];
        let place = |(row, figure): &(usize, Figure)| {
            let ties = figures.iter().filter(|other| are_tied(figure, &other.1)).count() - 1;
            let ties = (ties > 0).then(|| format!(" (tied with {})", counted(count(ties), "other row")));
            place(*row) + &ties.unwrap_or_default()
        };
        (!are_tied(&highest.1, &lowest.1))
            .then(|| format!("Of these rows, {path} is highest {} and lowest {}.\n", place(highest), place(lowest)))
    };
    let lines: String = rows.iter().take(1).flat_map(|row| row.metrics.keys()).enumerate().filter_map(line).collect();
    if lines.is_empty() { lines } else { format!("\n{lines}") }
}

/// Whether they are within two standard errors of each other, or within the accuracy of an exact answer.
fn are_tied(a: &Figure, b: &Figure) -> bool {
    let noise = 2.0 * a.error.unwrap_or(0.0).hypot(b.error.unwrap_or(0.0));
    (a.value - b.value).abs() <= noise.max(SAME * a.value.abs().max(b.value.abs()))
}

/// For people who have not typed the metric's path: it has a `label`, and shares are percentages. So is the param, if
/// it `is_percentage`.
pub fn table_in_units(rows: &[Row], label: &str, is_percentage: bool) -> Table {
    let mut table = Table::new(columns(rows).take(1).map(String::as_str).chain([label]));
    for row in rows {
        let at =
            row.params.values().map(|&value| if is_percentage { short(100.0 * value) + "%" } else { short(value) });
        let missing = if row.error.is_some() { "failed" } else { "-" };
        table.row(at.chain(row.figures().map(|figure| figure.as_ref().map_or_else(|| missing.to_owned(), shown))));
    }
    table
}
