//! A file of tables, and the choice among them.

use procchain_model::internal::{Explain, Setting, error, list, source_of, suggest};
use procchain_model::{Diagnostic, remedy};

use super::size::check_bytes;
use super::table::Table;
use super::{delimited, workbook};

/// The cells of a text file, such as CSV, or of an `.xlsx` or `.ods` workbook.
#[derive(Debug, Clone)]
pub struct Spreadsheet {
    name: String,
    tables: Vec<Table>,
}

impl Spreadsheet {
    /// Tells a workbook from text by its first bytes. `name` is what errors call it.
    ///
    /// # Errors
    /// If it is damaged; or if it is, or unpacks to, over 128 MiB or 10,000,000 cells.
    pub fn read(name: &str, bytes: Vec<u8>) -> Result<Self, Diagnostic> {
        check_bytes(name, bytes.len(), "it is")?;
        let tables = match workbook::is_workbook(&bytes) {
            true => workbook::read(name, &bytes)?,
            false => vec![delimited::read(&source_of(name, bytes))?],
        };
        Ok(Self { name: name.to_owned(), tables })
    }

    /// What errors call it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// With only the sheet of this name, in any letter case.
    ///
    /// # Errors
    /// If it has none.
    pub fn only_sheet(mut self, name: &str) -> Result<Self, Diagnostic> {
        let sheets = Vec::from_iter(self.tables.iter().filter_map(|table| table.sheet()));
        let Some(place) = sheets.iter().position(|sheet| sheet.trim().to_lowercase() == name.trim().to_lowercase())
        else {
            return Err(error(format!("`{}` has no sheet `{name}`", self.name)).help(suggest(name, sheets, "sheets")));
        };
        self.tables = vec![self.tables.swap_remove(place)];
        Ok(self)
    }

    /// Each sheet that is on show, or the one table of a text file. Not part of the stable API.
    #[doc(hidden)]
    pub fn tables(&self) -> &[Table] {
        &self.tables
    }

    /// What `find` makes of the first table in which it finds anything, with a warning if others would do too. If none
    /// will, the error is about the fullest. Not part of the stable API.
    #[doc(hidden)]
    pub fn first<'a, T>(
        &'a self,
        find: impl Fn(&'a Table) -> Result<T, Diagnostic>,
    ) -> Result<(T, Option<String>), Diagnostic> {
        let mut found = self.tables.iter().filter_map(|table| Some((table, find(table).ok()?)));
        let Some((table, first)) = found.next() else {
            let fullest = self.tables.iter().rev().max_by_key(|table| table.cells.len());
            let fault = fullest.and_then(|table| find(table).err());
            let fault = fault.unwrap_or_else(|| error(format!("`{}` has no sheet on show", self.name)));
            return Err(match self.tables.len() {
                0 | 1 => fault,
                _ => fault.help(remedy!["if it is on another sheet, name that with ", Setting::Sheet]),
            });
        };
        let others = Vec::from_iter(found.filter_map(|(table, _)| table.sheet()));
        let sheet = table.sheet().filter(|_| !others.is_empty());
        Ok((first, sheet.map(|sheet| format!("the sheet `{sheet}` was read, and not {}", list(others)))))
    }
}
