//! The limits on a spreadsheet. A workbook is measured before it is opened, since a small one can unpack to any size.

use std::error::Error;
use std::io::{self, BufReader, Cursor, Read};

use procchain_model::Diagnostic;
use procchain_model::internal::{Explain, count, error};
use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

/// The most text, and the most that a workbook may unpack to. A full matrix of 1,000 states fits in either.
pub const MAX_SPREADSHEET_BYTES: usize = 128 << 20;

/// Each takes some 60 bytes, so these are what a laptop can spare.
const MAX_CELLS: usize = 10_000_000;

/// Why a workbook cannot be read.
pub(super) type Damage = Box<dyn Error>;

pub(super) type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

fn too_large(name: &str, why: &str) -> Diagnostic {
    error(format!("`{name}` is too large: {why}"))
        .help("save only the table that you need; a larger chain can be a `.mtx` or `.tra` file")
}

pub(super) fn check_bytes(name: &str, bytes: usize, what: &str) -> Result<(), Diagnostic> {
    let why = || format!("{what} past the limit of {} MiB for a spreadsheet", MAX_SPREADSHEET_BYTES >> 20);
    if bytes <= MAX_SPREADSHEET_BYTES { Ok(()) } else { Err(too_large(name, &why())) }
}

pub(super) fn check_cells(name: &str, cells: usize) -> Result<(), Diagnostic> {
    let why = || format!("it is past the limit of {} cells", count(MAX_CELLS));
    if cells <= MAX_CELLS { Ok(()) } else { Err(too_large(name, &why())) }
}

/// Counted, since the sizes that an archive states may be false. The count stops just past the limit.
pub(super) fn unpacked_bytes(archive: &mut Archive) -> Result<usize, Damage> {
    (0..archive.len()).try_fold(0, |bytes, index| {
        let room = (MAX_SPREADSHEET_BYTES + 1).saturating_sub(bytes) as u64;
        Ok(bytes + io::copy(&mut archive.by_index(index)?.take(room), &mut io::sink())? as usize)
    })
}

/// The cells and the bytes that an `.ods` file comes to. One of its cells or rows can stand for a million like it, and
/// calamine fills in every cell up to the last that has a value.
pub(super) fn expanded_ods(archive: &mut Archive) -> Result<[usize; 2], Damage> {
    let mut reader = quick_xml::Reader::from_reader(BufReader::new(archive.by_name("content.xml")?));
    let mut buffer = Vec::new();
    // Floats, since the counts may be anything.
    let [mut cells, mut bytes, mut area, mut widest] = [0.0_f64; 4];
    let [mut rows, mut columns, mut rows_alike, mut copies] = [0.0; 4];
    loop {
        buffer.clear();
        let event = reader.read_event_into(&mut buffer)?;
        if let Event::Start(tag) | Event::Empty(tag) = &event {
            match tag.name().as_ref() {
                "table:table" => [cells, area, widest, rows] = [cells + area, 0.0, 0.0, 0.0],
                "table:table-row" => {
                    rows_alike = repeats(tag, "table:number-rows-repeated")?;
                    [rows, columns] = [rows + rows_alike, 0.0];
                }
                "table:table-cell" | "table:covered-table-cell" => {
                    let columns_alike = repeats(tag, "table:number-columns-repeated")?;
                    columns += columns_alike;
                    copies = 0.0;
                    if has_value(tag) {
                        widest = widest.max(columns);
                        [area, copies] = [rows * widest, rows_alike * columns_alike];
                    }
                }
                "text:s" => bytes += copies * repeats(tag, "text:c")?,
                _ => {}
            }
        }
        bytes += copies * text_bytes(&event);
        if event == Event::Eof {
            return Ok([(cells + area) as usize, bytes as usize]);
        }
    }
}

fn repeats(tag: &BytesStart, attribute: &str) -> Result<f64, Damage> {
    let Some(found) = tag.try_get_attribute(attribute)? else { return Ok(1.0) };
    Ok(found.value.parse::<u64>()? as f64)
}

fn has_value(tag: &BytesStart) -> bool {
    let mut keys = tag.attributes().flatten().map(|attribute| attribute.key);
    keys.any(|key| key.as_ref().starts_with("office:") || key.as_ref() == "table:formula")
}

/// What a copy of a cell keeps of `event`: its text, or a value or a formula in its tag.
fn text_bytes(event: &Event) -> f64 {
    let kept = |tag: &BytesStart| -> usize {
        let attributes = tag.attributes().flatten();
        let kept =
            attributes.filter(|found| found.key.as_ref().ends_with("value") || found.key.as_ref() == "table:formula");
        kept.map(|found| found.value.len()).sum()
    };
    match event {
        Event::Start(tag) | Event::Empty(tag) => kept(tag) as f64,
        Event::Text(text) => text.len() as f64,
        _ => 1.0,
    }
}
