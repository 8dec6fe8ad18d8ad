//! From cells to the values of params.

use std::collections::BTreeSet;

use procchain_analysis::{Diagnostic, Model};
use procchain_exchange::{Cell, Spreadsheet, Table, column_letters, is_total};
use procchain_model::internal::{Explain, list, one_line};

use super::headings::{named_by, nearly_named_by, params_of};
use crate::slips;

pub struct ParamSheet {
    pub(super) columns: Vec<Column>,
    pub(super) rows: Vec<SheetRow>,
    pub warnings: Vec<String>,
}

pub(super) struct Column {
    /// No two are the same.
    pub heading: String,
    pub param: Option<String>,
}

pub(super) struct SheetRow {
    /// As a spreadsheet shows it.
    pub number: u32,
    /// For each column: its text, and if it sets a param, the value.
    pub cells: Vec<(String, Option<f64>)>,
}

impl ParamSheet {
    /// The first table that names a param of `model`.
    pub fn read(spreadsheet: &Spreadsheet, model: &Model) -> Result<Self, Diagnostic> {
        let params = &params_of(model);
        let ((table, rows), other_sheets) = spreadsheet.first(|table| Ok((table, from_header(table, params)?)))?;
        let mut sheet = Self { columns: Vec::new(), rows: Vec::new(), warnings: Vec::from_iter(other_sheets) };
        let places = BTreeSet::from_iter(rows.iter().copied().flatten().map(|cell| cell.column));
        let cell_in = |row: &[Cell], place: u32| row.iter().find(|cell| cell.column == place).cloned();
        for &place in &places {
            sheet.add_column(table, cell_in(rows[0], place).as_ref(), place, params)?;
        }
        sheet.warn_of_near_names(params);
        sheet.warnings.extend(numbers_above(table, rows[0]));

        for row in &rows[1..] {
            let number = row[0].row + 1;
            if is_total(row[0].text()) {
                sheet.warnings.push(format!("row {number} was taken for totals, and left out"));
                continue;
            }
            check_width(table, rows[0], row)?;
            let read = |(&place, column): (&u32, &Column)| {
                let Some(cell) = cell_in(row, place) else { return Ok((String::new(), None)) };
                let in_column = |fault: Diagnostic| fault.note(format!("its column is `{}`", column.heading));
                let value = column.param.as_ref().map(|_| table.number(&cell).map_err(in_column)).transpose()?;
                Ok((cell.text().to_owned(), value))
            };
            let cells = places.iter().zip(&sheet.columns).map(read).collect::<Result<_, Diagnostic>>()?;
            sheet.rows.push(SheetRow { number, cells });
        }
        if sheet.rows.is_empty() {
            return Err(table.fault("there are no rows under the header").help("add one for each item"));
        }
        sheet.warn_of_slips(model);
        sheet.warn_of_idle_rows();
        Ok(sheet)
    }

    fn add_column(
        &mut self,
        table: &Table,
        heading: Option<&Cell>,
        place: u32,
        params: &[&str],
    ) -> Result<(), Diagnostic> {
        let (text, letters) = (heading.map_or("", Cell::text), column_letters(place));
        let param = match named_by(text, params)[..] {
            [] => None,
            [param] => Some(param.to_owned()),
            ref several => {
                let report =
                    table.fault(format!("`{text}`, which heads column {letters}, could be any of {}", list(several)));
                return Err(report.help("write it in the letter case of the one that is meant"));
            }
        };
        if let Some(param) = param.as_ref().filter(|_| self.columns.iter().any(|column| column.param == param)) {
            return Err(table
                .fault(format!("column {letters} is the second for `{param}`"))
                .help("rename one, or delete it"));
        }
        let heading = match () {
            () if text.is_empty() => format!("column {letters}"),
            () if self.columns.iter().any(|column| column.heading == text) => format!("{text} (column {letters})"),
            () => text.to_owned(),
        };
        self.columns.push(Column { heading, param });
        Ok(())
    }

    fn warn_of_near_names(&mut self, params: &[&str]) {
        let is_unset = |param: &&str| !self.columns.iter().any(|column| column.param.as_deref() == Some(param));
        let unset = Vec::from_iter(params.iter().copied().filter(is_unset));
        for Column { heading, .. } in self.columns.iter().filter(|column| column.param.is_none()) {
            let warning =
                |param| format!("the column `{heading}` sets nothing; if it is the param `{param}`, call it just that");
            self.warnings.extend(nearly_named_by(heading, &unset).map(warning));
        }
    }

    /// The first in each column, such as 15 for 15%.
    fn warn_of_slips(&mut self, model: &Model) {
        for (place, param) in
            self.columns.iter().enumerate().filter_map(|(place, column)| Some((place, column.param.as_ref()?)))
        {
            let slip = |row: &SheetRow| {
                let (_, value) = Some(&row.cells[place]).filter(|(text, _)| !text.ends_with('%'))?;
                Some(format!(
                    "in row {}, {}",
                    row.number,
                    slips::of_axis(&format!("{param}={}", (*value)?), &[model]).pop()?
                ))
            };
            self.warnings.extend(self.rows.iter().find_map(slip));
        }
    }

    /// Such a row may be a note or a subheading, whose figures would mean nothing.
    fn warn_of_idle_rows(&mut self) {
        let is_idle = |&index: &usize| self.rows[index].cells.iter().all(|(_, value)| value.is_none());
        let idle = Vec::from_iter((0..self.rows.len()).filter(is_idle).map(|index| self.place(index)));
        if !idle.is_empty() {
            self.warnings.push(format!("no param is set in {}, so the model's own values stand", idle.join(", ")));
        }
    }

    /// For each row, the params that it sets.
    pub(crate) fn settings(&self) -> Vec<Vec<(&str, f64)>> {
        let of_row = |row: &SheetRow| {
            let cells = self.columns.iter().zip(&row.cells);
            cells.filter_map(|(column, cell)| column.param.as_deref().zip(cell.1)).collect()
        };
        self.rows.iter().map(of_row).collect()
    }

    /// The heading and the text of each of the user's own columns, in the row with this `index`.
    pub(crate) fn own_cells(&self, index: usize) -> impl Iterator<Item = (&str, &str)> {
        let cells = self.columns.iter().zip(&self.rows[index].cells).filter(|(column, _)| column.param.is_none());
        cells.map(|(column, (text, _))| (column.heading.as_str(), text.as_str()))
    }

    /// Such as "row 3 (Drum)", by the first of its own cells that has a letter.
    pub(crate) fn place(&self, index: usize) -> String {
        let name = self.own_cells(index).map(|cell| cell.1).find(|text| text.contains(char::is_alphabetic));
        format!(
            "row {}{}",
            self.rows[index].number,
            name.map(|name| format!(" ({})", one_line(name))).unwrap_or_default()
        )
    }
}

/// The rows from the header on. That is the first of those that name the most `params`, since a title may name one.
fn from_header<'a>(table: &'a Table, params: &[&str]) -> Result<Vec<&'a [Cell]>, Diagnostic> {
    let mut rows = Vec::from_iter(table.rows());
    let named = |row: &[Cell]| row.iter().filter(|cell| !named_by(cell.text(), params).is_empty()).count();
    match (0..rows.len()).rev().max_by_key(|&place| named(rows[place])).filter(|&place| named(rows[place]) > 0) {
        Some(header) => Ok(rows.split_off(header)),
        None => Err(table.fault("no column has the name of a param").help(format!("head some with {}", list(params)))),
    }
}

/// A warning if a row above `header` has numbers, and so may be an item and not a title.
fn numbers_above(table: &Table, header: &[Cell]) -> Option<String> {
    let mut above = table.rows().take_while(|row| row[0].row < header[0].row);
    let row = above.find(|row| row.len() > 1 && row.iter().any(Cell::is_numeral))?;
    Some(format!("row {} was left out, since the header is row {}", row[0].row + 1, header[0].row + 1))
}

/// Refuses a `row` that a comma in a number may have made longer than the `header`.
fn check_width(table: &Table, header: &[Cell], row: &[Cell]) -> Result<(), Diagnostic> {
    let past_the_header = |cell: &&Cell| Some(cell.column - 1) == header.last().map(|last| last.column);
    match row.iter().skip(1).find(past_the_header) {
        Some(cell) if cell.is_numeral() && table.has_commas_between_cells() => Err(table
            .fault(format!("cell {} holds `{}`, but its column has no heading", cell.address(), cell.text()))
            .help("a comma parts two cells, so write `3000` and `0.5`; or give that column a heading")),
        _ => Ok(()),
    }
}
