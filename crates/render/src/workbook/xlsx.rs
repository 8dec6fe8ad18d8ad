//! Sheets as an `.xlsx` file.

use procchain_analysis::Error;
use procchain_model::internal::{Explain, Setting, error, one_line};
use procchain_model::remedy;
use rust_xlsxwriter::{DocProperties, ExcelDateTime, Format, Formula, Workbook, Worksheet, XlsxError};

/// The narrowest and widest that a column is made, in characters: room for any number, and for a short sentence.
const WIDTHS: [usize; 2] = [14, 60];

/// A cell takes 32,767 units of UTF-16, and a character is at most two.
const MAX_TEXT: usize = 16_000;

/// The pale yellow that marks a cell to type in.
const INPUT_COLOUR: u32 = 0xFFF2CC;

pub(super) struct Sheet {
    pub name: &'static str,
    pub rows: Vec<Vec<Entry>>,
}

/// What one cell holds.
pub(super) enum Entry {
    Text(String),
    Heading(String),
    /// NaN leaves the cell empty.
    Number(f64),
    /// A number that heads a row or a column.
    Label(f64),
    /// A number that the reader is meant to change.
    Input(f64),
    /// With its value, which a viewer that does not calculate shows. NaN is an error.
    Formula(String, f64),
}

pub(super) fn to_xlsx(sheets: &[Sheet]) -> Result<Vec<u8>, Error> {
    workbook(sheets).map_err(|fault| {
        let report = match fault {
            XlsxError::RowColumnLimitError => error("this answer has too many rows or columns for a workbook"),
            other => error(format!("this answer cannot be written as a workbook: {other}")),
        };
        Error::TooLarge(report.help(remedy!["use ", Setting::Format.to("csv")]))
    })
}

fn workbook(sheets: &[Sheet]) -> Result<Vec<u8>, XlsxError> {
    let mut workbook = Workbook::new();
    // With a fixed date, the same answer is the same file.
    workbook.set_properties(&DocProperties::new().set_creation_datetime(&ExcelDateTime::from_ymd(2000, 1, 1)?));
    for sheet in sheets {
        fill(workbook.add_worksheet().set_name(sheet.name)?, &sheet.rows)?;
    }
    workbook.save_to_buffer()
}

fn fill(worksheet: &mut Worksheet, rows: &[Vec<Entry>]) -> Result<(), XlsxError> {
    let mut widths = Vec::new();
    // The worksheet refuses a row or a column past its last, long before either count could overflow.
    for (row, entries) in (0..).zip(rows) {
        widths.resize(widths.len().max(entries.len()), WIDTHS[0]);
        for ((column, entry), width) in (0..).zip(entries).zip(&mut widths) {
            write(worksheet, row, column, entry)?;
            if let Entry::Text(text) | Entry::Heading(text) = entry {
                *width = (text.chars().count() + 2).clamp(*width, WIDTHS[1]);
            }
        }
    }
    (0..).zip(widths).try_for_each(|(column, width)| worksheet.set_column_width(column, width as f64).map(drop))
}

fn write(worksheet: &mut Worksheet, row: u32, column: u16, entry: &Entry) -> Result<(), XlsxError> {
    let text = |text: &str| String::from_iter(one_line(text).chars().take(MAX_TEXT));
    let bold = || Format::new().set_bold();
    match entry {
        Entry::Text(words) => worksheet.write_string(row, column, text(words)),
        Entry::Heading(words) => worksheet.write_string_with_format(row, column, text(words), &bold()),
        Entry::Number(value) if !value.is_finite() => worksheet.write_blank(row, column, &Format::new()),
        Entry::Number(value) => worksheet.write_number(row, column, *value),
        Entry::Label(value) => worksheet.write_number_with_format(row, column, *value, &bold()),
        Entry::Input(value) => {
            worksheet.write_number_with_format(row, column, *value, &Format::new().set_background_color(INPUT_COLOUR))
        }
        Entry::Formula(formula, value) => {
            let result = if value.is_finite() { format!("{value:?}") } else { "#N/A".to_owned() };
            worksheet.write_formula(row, column, Formula::new(formula).set_result(result))
        }
    }
    .map(drop)
}

#[cfg(test)]
mod tests {
    use calamine::{Data, Reader, Xlsx};

    use super::*;

    #[test]
    fn another_library_reads_each_entry_as_what_it_is() {
        let entries = vec![
            Entry::Text("=1<2 & _x0041_ é\u{7}".to_owned()),
            Entry::Number(f64::NAN),
            Entry::Input(1e-300),
            Entry::Formula("C1*2".to_owned(), 2e-300),
        ];
        let bytes = to_xlsx(&[Sheet { name: "one", rows: vec![entries] }]).unwrap();
        let mut workbook = Xlsx::new(std::io::Cursor::new(bytes)).unwrap();
        let values = workbook.worksheet_range("one").unwrap();
        let expected =
            [Data::String("=1<2 & _x0041_ é ".to_owned()), Data::Empty, Data::Float(1e-300), Data::Float(2e-300)];
        assert_eq!(values.rows().next().unwrap(), expected);
        let formulas = workbook.worksheet_formula("one").unwrap();
        assert_eq!(Vec::from_iter(formulas.used_cells().map(|cell| cell.2.as_str())), ["C1*2"]);
    }

    #[test]
    fn a_row_past_the_last_column_is_refused() {
        let rows = vec![(0..100_000).map(|_| Entry::Number(f64::NAN)).collect()];
        let fault = to_xlsx(&[Sheet { name: "wide", rows }]).unwrap_err();
        assert!(fault.diagnostic().message().contains("too many rows or columns"));
    }
}
