//! Cells, and the messages that name them.

use std::cell::OnceCell;

use procchain_model::Diagnostic;
use procchain_model::internal::{Explain, error};

use super::numeral::{Numeral, doubtful_mark};

/// A cell that is not empty.
#[derive(Debug, Clone)]
pub struct Cell {
    /// From 0.
    pub row: u32,
    /// From 0.
    pub column: u32,
    text: Box<str>,
    kind: Kind,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Kind {
    Text,
    Numeral,
    /// A workbook holds it as a number, so its point is a decimal one.
    Stored,
    Date,
}

impl Cell {
    /// `None` if `text` is blank.
    pub(super) fn of_text(row: u32, column: u32, text: &str) -> Option<Self> {
        let text = text.trim();
        // Our own CSV files guard text in this way, lest it be run as a formula.
        let text = text.strip_prefix('\'').filter(|rest| rest.starts_with(['=', '+', '-', '@'])).unwrap_or(text);
        let kind = if Numeral::parse(text).is_some() { Kind::Numeral } else { Kind::Text };
        (!text.is_empty()).then(|| Self { row, column, text: text.into(), kind })
    }

    pub(super) fn of_number(row: u32, column: u32, value: f64) -> Self {
        let is_short = value == 0.0 || (1e-5..1e15).contains(&value.abs());
        let text = if is_short { format!("{value}") } else { format!("{value:e}") };
        Self { row, column, text: text.into(), kind: if value.is_finite() { Kind::Stored } else { Kind::Text } }
    }

    pub(super) fn of_date(row: u32, column: u32, text: &str) -> Self {
        Self { row, column, text: text.into(), kind: Kind::Date }
    }

    /// Without outer spaces.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Whether it can be read as a number.
    pub fn is_numeral(&self) -> bool {
        matches!(self.kind, Kind::Numeral | Kind::Stored)
    }

    /// Its value, if it is only digits.
    pub(crate) fn whole(&self) -> Option<u64> {
        self.text.parse().ok()
    }

    /// What it has in common with the same name in another letter case.
    pub(crate) fn key(&self) -> String {
        self.text.to_lowercase()
    }

    /// Such as `C3`.
    pub fn address(&self) -> String {
        format!("{}{}", column_letters(self.column), u64::from(self.row) + 1)
    }
}

/// `A` for 0, and `AA` for 26.
pub fn column_letters(column: u32) -> String {
    let first = (column / 26).checked_sub(1).map(column_letters).unwrap_or_default();
    format!("{first}{}", char::from(b'A' + (column % 26) as u8))
}

/// Whether `heading` says that its row or column only adds up the others.
pub fn is_total(heading: &str) -> bool {
    let lower = heading.to_lowercase();
    let words = lower.split(|character: char| character.is_whitespace() || "_:()".contains(character));
    let telling = words.filter(|word| !["", "row", "rows", "column", "columns", "col", "grand", "of"].contains(word));
    matches!(Vec::from_iter(telling)[..], ["total" | "totals" | "sum" | "sums" | "rowsum" | "colsum" | "σ" | "∑"])
}

/// What parts the cells of a text file.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Separator {
    Tab,
    Semicolon,
    Comma,
    Spaces,
}

/// A text file, or one sheet of a workbook.
#[derive(Debug, Clone)]
pub struct Table {
    file: String,
    sheet: Option<String>,
    /// `None` for a workbook.
    separator: Option<Separator>,
    /// Row by row, from the left.
    pub(super) cells: Vec<Cell>,
    /// In text, the cells of the longest row, with the empty ones.
    pub(crate) width: u32,
    /// Whether some cell shows the point, and the comma, to be a decimal mark.
    decimal_marks: OnceCell<[bool; 2]>,
}

impl Table {
    pub(super) fn new(file: &str, sheet: Option<String>, separator: Option<Separator>, cells: Vec<Cell>) -> Self {
        Self { file: file.to_owned(), sheet, separator, cells, width: 0, decimal_marks: OnceCell::new() }
    }

    /// Its name, if it is of a workbook.
    pub fn sheet(&self) -> Option<&str> {
        self.sheet.as_deref()
    }

    /// The rows that are not empty.
    pub fn rows(&self) -> impl Iterator<Item = &[Cell]> {
        self.cells.chunk_by(|a, b| a.row == b.row)
    }

    /// Whether spaces part its cells, so that none can be empty.
    pub(crate) fn is_spaced(&self) -> bool {
        self.separator == Some(Separator::Spaces)
    }

    /// Whether commas part its cells, so that one in a number would cut it in two.
    pub fn has_commas_between_cells(&self) -> bool {
        self.separator == Some(Separator::Comma)
    }

    /// An error that names the file and the sheet.
    pub fn fault(&self, message: impl Into<String>) -> Diagnostic {
        let sheet = self.sheet.as_ref().map(|sheet| format!(", sheet `{sheet}`")).unwrap_or_default();
        error(message).note(format!("in {}{sheet}", self.file))
    }

    /// For a cell that is well under 1,000 if it is right, so that any mark in it is a decimal one.
    pub(crate) fn small_numeral(&self, cell: &Cell) -> Result<Numeral, Diagnostic> {
        Numeral::parse(cell.text()).ok_or_else(|| {
            let help = match cell.text() {
                text if text.starts_with('=') => {
                    "open the file in a spreadsheet program and save it, so that its formulas have values"
                }
                _ if cell.kind == Kind::Date => "a spreadsheet takes `1/2` for a date: type `=1/2` or `0.5`",
                _ => "write a number such as `0.25`, `25%` or `1/4`, with no unit and no separator for thousands",
            };
            self.fault(format!("cell {} holds `{}`, which is not a number", cell.address(), cell.text())).help(help)
        })
    }

    /// For a cell of any size. One such as `1,250` is refused, unless other cells show what its mark means.
    pub(crate) fn numeral(&self, cell: &Cell) -> Result<Numeral, Diagnostic> {
        let is_doubtful = |mark: char| {
            let [has_points, has_commas] = *self.decimal_marks.get_or_init(|| ['.', ','].map(|mark| self.shows(mark)));
            match mark {
                ',' => !has_commas,
                _ => {
                    !has_points && (has_commas || matches!(self.separator, Some(Separator::Semicolon | Separator::Tab)))
                }
            }
        };
        match doubtful_mark(cell.text()).filter(|&mark| cell.kind != Kind::Stored && is_doubtful(mark)) {
            None => self.small_numeral(cell),
            Some(mark) => {
                let (address, text) = (cell.address(), cell.text());
                Err(self
                    .fault(format!("cell {address} holds `{text}`, whose `{mark}` may mark decimals or thousands"))
                    .help(format!("write `{}` for thousands, or `{text}0` for decimals", text.replace(mark, ""))))
            }
        }
    }

    /// The number in `cell`.
    ///
    /// # Errors
    /// If there is none, or it can be read in two ways.
    pub fn number(&self, cell: &Cell) -> Result<f64, Diagnostic> {
        self.numeral(cell).map(|numeral| numeral.value)
    }

    /// Whether some number has `mark` where it can only be a decimal one.
    fn shows(&self, mark: char) -> bool {
        let mut written = self.cells.iter().filter(|cell| cell.kind == Kind::Numeral);
        written.any(|cell| cell.text.contains(mark) && doubtful_mark(cell.text()).is_none())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_have_the_letters_that_a_spreadsheet_shows() {
        assert_eq!([0, 25, 26, 701, 702, 16_383].map(column_letters), ["A", "Z", "AA", "ZZ", "AAA", "XFD"]);
    }

    #[test]
    fn a_state_may_have_total_in_its_name() {
        assert_eq!(["Row total", "SUM:", "Σ", "Total loss", "Summer"].map(is_total), [true, true, true, false, false]);
    }
}
