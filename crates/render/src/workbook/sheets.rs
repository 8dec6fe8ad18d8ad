//! The sheets of each answer.

use procchain_analysis::internal::Cell;
use procchain_analysis::{Axis, Error, Formula, Row};
use procchain_exchange::Export;
use serde_json::Value;

use super::xlsx::{Entry, Sheet, to_xlsx};
use crate::records::{self, Records};
use crate::text::rank::Leaderboard;
use crate::text::sweep;
use crate::text::versus::Scoreboard;

/// A larger grid is mostly zeros, and slow to open.
const MAX_GRID_STATES: usize = 300;

/// Those of a sheet.
const MAX_ROWS: usize = 1 << 20;

/// Live cells: the params and lines first, then what those rest on.
pub fn of_formula(formula: &Formula) -> Result<Vec<u8>, Error> {
    let row = |Cell { name, formula, value, meaning, is_input }: Cell| {
        let content = match formula {
            Some(formula) => Entry::Formula(formula, value),
            None if is_input => Entry::Input(value),
            None => Entry::Number(value),
        };
        vec![Entry::Text(name), content, Entry::Text(meaning.replace('`', ""))]
    };
    let sheet = |(name, cells): (_, Vec<Cell>)| Sheet { name, rows: cells.into_iter().map(row).collect() };
    let mut sheets = Vec::from_iter(formula.sheets()?.into_iter().map(sheet));
    sheets.insert(1, notes(formula.remarks()));
    to_xlsx(&sheets)
}

/// A row for each point, and before that a grid for each metric if there are two `axes`.
pub fn of_sweep(axes: &[Axis], rows: &[Row], remarks: Vec<String>) -> Result<Vec<u8>, Error> {
    let grids = <&[Axis; 2]>::try_from(axes).ok().map(|axes| grids(axes, rows));
    with_notes(grids.into_iter().chain([table("points", records::of_sweep(rows))]), remarks)
}

pub fn of_ranking(board: &Leaderboard, remarks: Vec<String>) -> Result<Vec<u8>, Error> {
    with_notes([table("ranking", records::of_ranking(board))], remarks)
}

pub fn of_versus(board: &Scoreboard, remarks: Vec<String>) -> Result<Vec<u8>, Error> {
    with_notes([table("versus", records::of_versus(board))], remarks)
}

/// One `sheet` of that name.
pub fn of_records(sheet: &'static str, records: Records, remarks: Vec<String>) -> Result<Vec<u8>, Error> {
    with_notes([table(sheet, records)], remarks)
}

/// A small one as a grid with a row for each state that is left, and any other as a list of moves.
pub fn of_matrix(export: &Export) -> Result<Vec<u8>, Error> {
    let states = export.matrix().states();
    if states > MAX_GRID_STATES {
        return of_records("moves", records::of_matrix(export).take(MAX_ROWS + 1).collect(), vec![export.title()]);
    }
    let names = || (0..states).map(|state| Entry::Heading(export.describe(state)));
    let row = |(from, name): (usize, Entry)| {
        let mut chances = vec![0.0; states];
        export.matrix().moves_from(from).into_iter().for_each(|(to, chance)| chances[to] = chance);
        [name].into_iter().chain(chances.into_iter().map(Entry::Number)).collect()
    };
    let header = [Entry::Heading("from \\ to".to_owned())].into_iter().chain(names()).collect();
    let grid = Sheet { name: "matrix", rows: [header].into_iter().chain(names().enumerate().map(row)).collect() };
    with_notes([grid], vec![export.title(), "Each row has the moves out of one state.".to_owned()])
}

fn with_notes(sheets: impl IntoIterator<Item = Sheet>, remarks: Vec<String>) -> Result<Vec<u8>, Error> {
    to_xlsx(&Vec::from_iter(sheets.into_iter().chain((!remarks.is_empty()).then(|| notes(remarks)))))
}

fn notes(remarks: Vec<String>) -> Sheet {
    Sheet { name: "notes", rows: remarks.iter().map(|remark| vec![Entry::Text(remark.replace('`', ""))]).collect() }
}

fn table(name: &'static str, records: Records) -> Sheet {
    let entry = |row: usize, value: Value| match value {
        Value::String(text) if row == 0 => Entry::Heading(text),
        Value::String(text) => Entry::Text(text),
        Value::Bool(is_so) => Entry::Text(if is_so { "yes" } else { "no" }.to_owned()),
        number => Entry::Number(number.as_f64().unwrap_or(f64::NAN)),
    };
    let row = |(row, values): (usize, Vec<Value>)| values.into_iter().map(|value| entry(row, value)).collect();
    Sheet { name, rows: records.into_iter().enumerate().map(row).collect() }
}

/// One below another, each with the first param down its side and the second along its top.
fn grids([down, across]: &[Axis; 2], rows: &[Row]) -> Sheet {
    let mut sheet = Sheet { name: "grid", rows: Vec::new() };
    let mut add = |title: String, value: &dyn Fn(&Row) -> Option<f64>| {
        let corner = Entry::Heading(format!("{title}: {} down, {} across", down.name, across.name));
        sheet.rows.push([corner].into_iter().chain(across.values.iter().copied().map(Entry::Label)).collect());
        for (&side, line) in down.values.iter().zip(rows.chunks(across.values.len().max(1))) {
            let values = line.iter().map(|row| Entry::Number(value(row).unwrap_or(f64::NAN)));
            sheet.rows.push([Entry::Label(side)].into_iter().chain(values).collect());
        }
        sheet.rows.push(Vec::new());
    };
    for (index, metric) in rows.iter().take(1).flat_map(|row| row.metrics.keys()).enumerate() {
        add(metric.clone(), &|row| row.metrics[index]);
        if sweep::is_estimate(rows) {
            add(format!("standard_errors.{metric}"), &|row| sweep::errors(row).nth(index).flatten());
        }
    }
    sheet
}
