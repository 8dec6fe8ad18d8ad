//! Text whose cells are parted by tabs, semicolons, commas or spaces.

use procchain_model::internal::error;
use procchain_model::{Diagnostic, Source};

use super::numeral::Numeral;
use super::size::check_cells;
use super::table::{Cell, Separator, Table};

/// The lines that tell the separator. Any title is long over by then.
const SAMPLE_LINES: usize = 200;

/// The rarer that a mark is within a cell, the sooner it is tried.
const SEPARATORS: [Separator; 4] = [Separator::Tab, Separator::Semicolon, Separator::Comma, Separator::Spaces];

/// What every model has one of, even with a slip in it.
const SIGNS_OF_A_MODEL: [&str; 7] = ["Model(", "Item(", "procs:", "buffs:", "tick:", "triggers:", "roll:"];

/// Whether text with no telling name is a table of numbers, and not a model.
pub fn is_table(text: &str) -> bool {
    let rows = sample(text, separator_of(text));
    let has_numbers = |row: &&Vec<String>| row.len() > 1 && row.iter().any(|cell| Numeral::parse(cell).is_some());
    !text.trim_start().starts_with(['(', '{'])
        && !SIGNS_OF_A_MODEL.iter().any(|sign| text.contains(sign))
        && rows.iter().filter(has_numbers).count() > 1
}

pub(super) fn read(source: &Source) -> Result<Table, Diagnostic> {
    let separator = separator_of(source.text());
    let (mut cells, mut width) = (Vec::new(), 0);
    each_record(source.text(), separator, |row, record| {
        width = width.max(record.len() as u32);
        cells.extend((0..).zip(record).filter_map(|(column, text)| Cell::of_text(row, column, text)));
        check_cells(source.name(), cells.len())
    })?;
    let mut table = Table::new(source.name(), None, Some(separator), cells);
    table.width = width;
    Ok(table)
}

/// Gives `take` the row of each record that is not blank, as a spreadsheet program counts them, and its fields.
fn each_record(
    text: &str,
    separator: Separator,
    mut take: impl FnMut(u32, &[&str]) -> Result<(), Diagnostic>,
) -> Result<(), Diagnostic> {
    let (delimiter, text) = match separator {
        Separator::Tab => (b'\t', text),
        Separator::Semicolon => (b';', text),
        Separator::Comma => (b',', text),
        Separator::Spaces => (b' ', &*text.replace(['\t', '\u{a0}'], " ")),
    };
    let mut reader =
        csv::ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let (mut record, mut row) = (csv::StringRecord::new(), 0);
    while reader.read_record(&mut record).map_err(|fault| error(fault.to_string()))? {
        // The reader passes over empty lines without a word.
        let start = record.position().map_or(0, |position| position.byte() as usize);
        row += text.bytes().skip(start).take_while(|&byte| byte == b'\n').count() as u32;
        let fields = record.iter().filter(|field| separator != Separator::Spaces || !field.is_empty());
        take(row, &Vec::from_iter(fields.map(unquoted)))?;
        row += 1;
    }
    Ok(())
}

/// The reader leaves the quotes on a field that begins with a space, as in `"dry", "wet"`.
fn unquoted(field: &str) -> &str {
    let within = field.strip_prefix(' ').and_then(|rest| rest.trim().strip_prefix('"')?.strip_suffix('"'));
    within.unwrap_or(field)
}

/// The first rows that have a digit.
fn sample(text: &str, separator: Separator) -> Vec<Vec<String>> {
    let end = text.match_indices('\n').nth(SAMPLE_LINES).map_or(text.len(), |(end, _)| end);
    let mut rows = Vec::new();
    let keep = |_, record: &[&str]| {
        let has_digit = record.iter().any(|field| field.contains(|character: char| character.is_ascii_digit()));
        rows.extend(has_digit.then(|| Vec::from_iter(record.iter().map(|field| field.trim().to_owned()))));
        Ok(())
    };
    each_record(&text[..end], separator, keep).map_or_else(|_| Vec::new(), |()| rows)
}

/// The first that cuts most of the lines cleanly. It need not be the best: spaces cut titles and names too.
fn separator_of(text: &str) -> Separator {
    let clean = SEPARATORS.map(|separator| sample(text, separator).iter().filter(|row| is_cut_cleanly(row)).count());
    let most = clean.into_iter().max().unwrap_or(0);
    SEPARATORS.into_iter().zip(clean).find(|&(_, lines)| 2 * lines > most).map_or(Separator::Comma, |found| found.0)
}

/// Whether there are several cells, and none is made of pieces of others, as `7;0` is of `0,7;0,3`.
fn is_cut_cleanly(row: &[String]) -> bool {
    let is_torn = |cell: &String| {
        let is_of_numbers = cell.chars().all(|character| character.is_ascii_digit() || ".,;%/- \t".contains(character));
        let is_cut_at_a_decimal_comma = row.len() == 2 && cell.ends_with(" 0");
        is_cut_at_a_decimal_comma
            || is_of_numbers && cell.contains([',', ';', ' ', '\t']) && Numeral::parse(cell).is_none()
    };
    row.len() > 1 && !row.iter().any(is_torn)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_separator_is_told_from_marks_within_cells() {
        for (text, separator) in [
            ("0,7;0,3\n0,5;0,5", Separator::Semicolon),
            ("0,7 0,3\n0,5 0,5", Separator::Spaces),
            ("0,7\t0,3\n0,5\t0,5", Separator::Tab),
            ("0.7,\t0.3\n0.5,\t0.5", Separator::Comma),
            ("1,0\n0,1", Separator::Comma),
            ("Weather in 2020; by day, in Oslo\nState 1,0.7,0.3\nState 2,0.5,0.5", Separator::Comma),
            ("State 1\t0.7\t0.3\nState 2\t\t1", Separator::Tab),
            ("dry dry 0,7\ndry wet 0,3\nwet dry 1", Separator::Spaces),
        ] {
            assert_eq!(separator_of(text), separator, "{text}");
        }
    }

    #[test]
    fn a_cell_has_the_address_that_a_spreadsheet_would_show() {
        let table = read(&Source::new("", "\n\"two\nlines\",1\n\n\n,, \"b\",2\n")).unwrap();
        let cells = Vec::from_iter(table.cells.iter().map(|cell| format!("{} {}", cell.address(), cell.text())));
        assert_eq!(cells, ["A2 two\nlines", "B2 1", "C5 b", "D5 2"]);
    }
}
