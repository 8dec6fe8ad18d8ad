//! The sheets of an `.xlsx` or `.ods` file.

use std::io::Cursor;

use calamine::{Data, Ods, Reader, SheetType, SheetVisible, Xlsx};
use procchain_model::Diagnostic;
use procchain_model::internal::{Explain, error};

use super::size::{Archive, Damage, check_bytes, check_cells, expanded_ods, unpacked_bytes};
use super::table::{Cell, Table};

const ZIP: &[u8] = b"PK\x03\x04";

/// How an `.xls` file begins, and an `.xlsx` file that has a password.
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0";

/// Whether a file that has this `start` may be a workbook.
pub fn is_workbook(start: &[u8]) -> bool {
    start.starts_with(ZIP) || start.starts_with(COMPOUND_FILE)
}

/// A table for each sheet that is on show.
pub(super) fn read(name: &str, bytes: &[u8]) -> Result<Vec<Table>, Diagnostic> {
    if bytes.starts_with(COMPOUND_FILE) {
        return Err(error(format!("`{name}` is an old `.xls` workbook, or has a password"))
            .help("save it as `.xlsx` or CSV, with no password"));
    }
    tables(name, bytes).map_err(|damage| match damage.downcast::<Diagnostic>() {
        Ok(refusal) => *refusal,
        Err(damage) => error(format!("`{name}` is compressed as zip, but cannot be read as a workbook: {damage}"))
            .help("it may be cut short or damaged: save it again, as `.xlsx`, `.ods` or CSV"),
    })
}

fn tables(name: &str, bytes: &[u8]) -> Result<Vec<Table>, Damage> {
    let mut archive = Archive::new(Cursor::new(bytes))?;
    let [is_xlsx, is_ods] = ["xl/workbook.xml", "content.xml"].map(|part| archive.index_for_name(part).is_some());
    if !is_xlsx && !is_ods {
        let report = error(format!("`{name}` is compressed as zip, and is no `.xlsx` or `.ods` workbook"));
        return Err(report.help("unpack it first, or save it in one of those forms").into());
    }
    check_bytes(name, unpacked_bytes(&mut archive)?, "it unpacks")?;
    if is_xlsx {
        return of_xlsx(name, bytes);
    }
    let [cells, text] = expanded_ods(&mut archive)?;
    check_cells(name, cells)?;
    check_bytes(name, text, "it unpacks")?;
    of_ods(name, bytes)
}

fn shown_sheets<'a>(workbook: &impl Reader<Cursor<&'a [u8]>>) -> Vec<String> {
    let sheets = workbook.sheets_metadata().iter();
    let shown = sheets.filter(|sheet| sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible);
    shown.map(|sheet| sheet.name.clone()).collect()
}

/// A cell at a time, since a whole range would take memory for every empty cell up to the last.
fn of_xlsx(name: &str, bytes: &[u8]) -> Result<Vec<Table>, Damage> {
    let mut workbook = Xlsx::new(Cursor::new(bytes))?;
    // Many cells can share one long text, and many sheets one part of the archive.
    let (mut all_cells, mut all_text) = (0, 0);
    let mut tables = Vec::new();
    for sheet in shown_sheets(&workbook) {
        let mut reader = workbook.worksheet_cells_reader(&sheet)?;
        let mut cells = Vec::new();
        while let Some(found) = reader.next_cell_with_formula()? {
            let cell = match (Data::from(found.value), found.formula) {
                (Data::Empty, Some(formula)) => cell_of(found.pos, &Data::String(format!("={formula}"))),
                (value, _) => cell_of(found.pos, &value),
            };
            all_cells += 1;
            all_text += cell.as_ref().map_or(0, |cell| cell.text().len());
            check_cells(name, all_cells)?;
            check_bytes(name, all_text, "it unpacks")?;
            cells.extend(cell);
        }
        cells.sort_by_key(|cell| (cell.row, cell.column));
        tables.push(Table::new(name, Some(sheet), None, cells));
    }
    Ok(tables)
}

fn of_ods(name: &str, bytes: &[u8]) -> Result<Vec<Table>, Damage> {
    let mut workbook = Ods::new(Cursor::new(bytes))?;
    let sheets = shown_sheets(&workbook);
    let table = |sheet: String| {
        let range = workbook.worksheet_range(&sheet)?;
        let (top, left) = range.start().unwrap_or_default();
        let cell = |(row, column, value)| cell_of((top + row as u32, left + column as u32), value);
        Ok(Table::new(name, Some(sheet), None, range.used_cells().filter_map(cell).collect()))
    };
    sheets.into_iter().map(table).collect()
}

fn cell_of((row, column): (u32, u32), value: &Data) -> Option<Cell> {
    match value {
        Data::Float(number) => Some(Cell::of_number(row, column, *number)),
        Data::Int(number) => Some(Cell::of_number(row, column, *number as f64)),
        Data::DateTime(date) => {
            let (year, month, day, ..) = date.to_ymd_hms_milli();
            Some(Cell::of_date(row, column, &format!("{year}-{month:02}-{day:02}")))
        }
        Data::DateTimeIso(date) => Some(Cell::of_date(row, column, date)),
        other => Cell::of_text(row, column, &other.to_string()),
    }
}
