//! The flags that name a sheet of params.

use std::path::PathBuf;

use clap::Args;
use procchain_analysis::{Error, Model};

use super::reading::ParamSheet;
use crate::input::read_spreadsheet;

#[derive(Args, Default)]
pub struct RowFlags {
    /// A table with a header (.csv, .xlsx, .ods), to answer for each row; a column that names a param sets it
    #[arg(long, value_name = "FILE")]
    pub rows: Option<PathBuf>,

    /// The sheet of that workbook [default: the first that names a param]
    #[arg(long, value_name = "NAME", requires = "rows")]
    sheet: Option<String>,
}

impl RowFlags {
    /// `None` if there is none.
    pub(crate) fn read(&self, model: &Model) -> Result<Option<ParamSheet>, Error> {
        let Some(path) = &self.rows else { return Ok(None) };
        let spreadsheet = self.sheet.iter().try_fold(read_spreadsheet(path)?, |all, sheet| all.only_sheet(sheet))?;
        Ok(Some(ParamSheet::read(&spreadsheet, model)?))
    }
}
