//! What a file holds.

use procchain_exchange::{Table, is_workbook};
use procchain_model::Source;
use procchain_model::internal::{MAX_MODEL_BYTES, in_one_line};
use procchain_render::csv;
use serde::Serialize;

use crate::input::{self, BareFile, Input};

#[derive(Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Opened {
    /// The text of a model or an item.
    Text(String),
    /// The name and the cells of each sheet that has numbers.
    Sheets(Vec<(String, String)>),
}

/// The file called `name`, or the reason why it cannot be opened.
pub fn open(name: &str, bytes: &[u8]) -> Result<Opened, String> {
    let alone = |source: &Source| Opened::Sheets(vec![(String::new(), source.text().to_owned())]);
    match input::read_from(name, bytes).map_err(|fault| in_one_line(&fault))? {
        Input::Model(source) => Ok(Opened::Text(source.text().to_owned())),
        Input::Bare(BareFile::Chain(source, _)) => Ok(alone(&source)),
        Input::Bare(BareFile::Table(_)) if !is_workbook(bytes) && !name.ends_with(".gz") => {
            Ok(alone(&Source::from_bytes(name, bytes)))
        }
        Input::Bare(BareFile::Table(spreadsheet)) => {
            let with_numbers =
                spreadsheet.tables().iter().filter(|table| table.rows().flatten().any(|cell| cell.is_numeral()));
            let sheets: Vec<_> = with_numbers
                .map(|table| Ok((table.sheet().unwrap_or_default().to_owned(), as_pasted(table)?)))
                .collect::<Result<_, String>>()?;
            if sheets.is_empty() { Err("it has no numbers".to_owned()) } else { Ok(Opened::Sheets(sheets)) }
        }
    }
}

/// As a spreadsheet program would copy it from A1, so that each cell keeps its address.
fn as_pasted(table: &Table) -> Result<String, String> {
    let (mut text, mut at) = (String::new(), [0, 0]);
    for cell in table.rows().flatten() {
        let [rows, columns] =
            if cell.row == at[0] { [0, cell.column - at[1]] } else { [cell.row - at[0], cell.column] };
        if text.len() + rows as usize + columns as usize > MAX_MODEL_BYTES {
            return Err("it is too large for this page, but the command line may take it".to_owned());
        }
        text += &("\n".repeat(rows as usize) + &"\t".repeat(columns as usize) + &csv::quoted(cell.text().to_owned()));
        at = [cell.row, cell.column];
    }
    Ok(text)
}
