//! Which row of a matrix is its header, and which column its side. Either may be of numbers, as for states 0, 1 and 2.

use std::collections::{BTreeMap, HashSet};

use super::body::{Body, Row, cell_in, has_numbers};
use super::names::only_count;
use crate::spreadsheet::{Cell, Numeral, Table, is_total};

pub(super) struct Headings<'a> {
    /// The name above each column, without the corner. Empty if there is no header.
    pub top: BTreeMap<u32, &'a Cell>,
    /// The column of the rows' names.
    pub side: Option<u32>,
}

impl<'a> Headings<'a> {
    /// A header that has numbers is taken out of the rows of `body`.
    pub fn of(table: &Table, body: &mut Body<'a>) -> Self {
        let rows = Vec::from_iter(body.rows.iter().copied().filter(|row| has_numbers(row)));
        if let Some(headings) = Self::with_numbers_on_top(table, &rows) {
            body.rows.retain(|row| row[0].row > rows[0][0].row);
            return headings;
        }
        let side = side_of_words(&rows).or_else(|| side_of_numbers(body.header, &rows));
        let top = body.header.map(|header| aligned(table, header, &rows, side));
        Self { top: top.filter(|top| !is_title(table, body.header, top, &rows, side)).unwrap_or_default(), side }
    }

    /// If the first of `rows` names states, though with numbers.
    fn with_numbers_on_top(table: &Table, rows: &[Row<'a>]) -> Option<Self> {
        let (&first, below) = rows.split_first().filter(|(_, below)| !below.is_empty())?;
        let side = below.iter().map(|row| row[0].column).min();
        let top = aligned(table, first, below, side);
        let names = Vec::from_iter(top.values().copied().filter(|name| !is_total(name.text())));
        let at_side = keys_in(below, side);
        let are_distinct = HashSet::<String>::from_iter(names.iter().map(|name| name.key())).len() == names.len();
        let has_corner = top.len() < first.len() && first[0].is_numeral();
        // A name such as 0.5 is believed only if a row has it too.
        let is_name = |cell: &&Cell| !cell.is_numeral() || cell.whole().is_some() || at_side.contains(&cell.key());
        let shared = names.iter().filter(|name| at_side.contains(&name.key())).count();
        let matches_the_side = !has_corner && shared >= 2 && are_distinct && names.iter().all(is_name);
        // The first row of a symmetric matrix has the numbers of its first column too.
        let could_be_chances = !only_count(names.iter().copied())
            && WHOLES.iter().any(|&whole| sums_to(first, whole) && below.iter().any(|row| sums_to(row, whole)));
        if matches_the_side && !could_be_chances {
            return Some(Self { top, side });
        }
        // With no names to match, it must count the columns, and be one row too many.
        let side = side_of_words(below);
        let top = aligned(table, first, below, side);
        let is_spare = top.len() == below.len() && top.len() > 1 && (side.is_none() || first.len() == top.len());
        (is_spare && top.values().all(|name| name.whole().is_some()) && only_count(top.values().copied()))
            .then_some(Self { top, side })
    }
}

/// What the chances in a row sum to, as fractions or in percent.
const WHOLES: [f64; 2] = [1.0, 100.0];

/// Whether the numbers in `row` do, to the 1% that rounding may cost.
fn sums_to(row: Row, whole: f64) -> bool {
    let sum: f64 = row.iter().filter_map(|cell| Numeral::parse(cell.text())).map(|numeral| numeral.value).sum();
    (sum / whole - 1.0).abs() <= 0.01
}

fn keys_in(rows: &[Row], column: Option<u32>) -> HashSet<String> {
    rows.iter().filter_map(|row| Some(cell_in(row, column?)?.key())).collect()
}

/// The first column in which most rows have a word, with numbers to its right.
fn side_of_words(rows: &[Row]) -> Option<u32> {
    let mut words = BTreeMap::<u32, usize>::new();
    for row in rows {
        let before_a_number = &row[..row.iter().rposition(Cell::is_numeral).unwrap_or(0)];
        before_a_number
            .iter()
            .filter(|cell| !cell.is_numeral())
            .for_each(|cell| *words.entry(cell.column).or_default() += 1);
    }
    words.into_iter().find(|&(_, words)| 2 * words > rows.len()).map(|(column, _)| column)
}

/// The first column, if it only counts the rows, and is one too many or has no name of its own.
fn side_of_numbers(header: Option<Row>, rows: &[Row]) -> Option<u32> {
    let column = rows.first()?[0].column;
    let counts = rows.iter().all(|row| row[0].column == column && row[0].whole().is_some())
        && only_count(rows.iter().map(|row| &row[0]));
    let is_spare = rows.iter().any(|row| row[row.len() - 1].column.saturating_sub(column) as usize >= rows.len());
    let is_unnamed = header.is_some_and(|header| header[0].column > column);
    // Two rows that begin with 0 and 1 may be chances, beside their totals.
    let has_totals =
        header.is_some_and(|header| is_total(header[header.len() - 1].text()) && header.len() == rows.len() + 1);
    (counts && rows.len() > 1 && (is_unnamed || is_spare && !has_totals)).then_some(column)
}

/// The cells of `header` to the right of the `side`, by the columns of `rows` that they stand for. R and pandas leave out
/// the corner, and spaces may cut it into words.
fn aligned<'a>(table: &Table, header: Row<'a>, rows: &[Row], side: Option<u32>) -> BTreeMap<u32, &'a Cell> {
    let end = |row: Row| i64::from(row[row.len() - 1].column);
    let short_by = rows.iter().map(|row| end(row)).max().unwrap_or(0) - end(header);
    let lacks_corner =
        short_by == 1 && Some(header[0].column) == side && keys_in(rows, side).contains(&header[0].key());
    let shift = if table.is_spaced() || lacks_corner { short_by } else { 0 };
    let placed = header.iter().filter_map(|cell| Some((u32::try_from(i64::from(cell.column) + shift).ok()?, cell)));
    placed.filter(|&(column, _)| side.is_none_or(|side| column > side)).collect()
}

/// Whether `header`, which gives the names `top`, shares none with the side, and does not fit the columns either.
fn is_title(table: &Table, header: Option<Row>, top: &BTreeMap<u32, &Cell>, rows: &[Row], side: Option<u32>) -> bool {
    let at_side = keys_in(rows, side);
    let has_words_to_spare = table.is_spaced() && header.is_some_and(|header| header.len() > rows[0].len());
    let fits = top.len() >= rows.len().min(rows[0].len() - usize::from(side.is_some())) && !has_words_to_spare;
    !fits && !top.values().any(|name| at_side.contains(&name.key()))
}
