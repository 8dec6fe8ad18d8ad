//! Where the titles end and the numbers begin.

use crate::spreadsheet::{Cell, Table};

pub(super) type Row<'a> = &'a [Cell];

pub(super) struct Body<'a> {
    /// The last row of several words above the numbers. It may yet be a title.
    pub header: Option<Row<'a>>,
    /// All that follows. Some of these have numbers.
    pub rows: Vec<Row<'a>>,
}

pub(super) fn has_numbers(row: Row) -> bool {
    row.iter().any(Cell::is_numeral)
}

pub(super) fn cell_in(row: Row<'_>, column: u32) -> Option<&Cell> {
    row.binary_search_by_key(&column, |cell| cell.column).ok().map(|place| &row[place])
}

/// Whether an empty row lies between them.
pub(super) fn are_apart(upper: Row, lower: Row) -> bool {
    lower[0].row > upper[0].row + 1
}

/// The rows of `table` but for comments. A mark alone in its cell may be a heading.
pub(super) fn uncommented(table: &Table) -> impl Iterator<Item = Row<'_>> {
    let is_comment = |text: &str| match text.split_once(' ') {
        Some((mark, _)) => ["#", "%", "//"].contains(&mark),
        None => table.is_spaced() && ["#", "%", "//"].contains(&text),
    };
    table.rows().filter(move |row| !is_comment(row[0].text()))
}

impl<'a> Body<'a> {
    /// `None` if there are no numbers.
    pub fn of(table: &'a Table) -> Option<Self> {
        let mut rows = Vec::from_iter(uncommented(table));
        let last = *rows.iter().rfind(|row| has_numbers(row))?;
        // Such as `Year, 2020`.
        let may_be_title = |row: Row| {
            let numbers = row.iter().filter(|cell| cell.is_numeral()).count();
            numbers == 0 || !row[0].is_numeral() && 2 * numbers <= row.len() && row.len() != last.len()
        };
        let lead = rows.iter().take_while(|row| may_be_title(row)).count();
        let header = rows[..lead].iter().rposition(|row| row.len() > 1 && !has_numbers(row));
        let ends_titles = |&place: &usize| !has_numbers(rows[place]) || are_apart(rows[place], rows[place + 1]);
        let body = rows.split_off(header.or_else(|| (0..lead).rfind(ends_titles)).map_or(0, |place| place + 1));
        Some(Self { header: header.map(|place| rows[place]), rows: body })
    }
}
