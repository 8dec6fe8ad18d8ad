//! The cells of a text file or a workbook, whatever they mean.
//!
//! - A **spreadsheet** is a file of one or more **tables**: one for text, and one for each sheet of a workbook.
//! - A table keeps only its **cells** that are not empty. Each has the **address** that a spreadsheet program shows
//!   for it, such as `C3`.
//! - A **numeral** is a cell that can be read as a number.

mod delimited;
mod file;
mod numeral;
mod size;
mod table;
mod workbook;

pub use delimited::is_table;
pub use file::Spreadsheet;
pub(crate) use numeral::Numeral;
pub use size::MAX_SPREADSHEET_BYTES;
pub use table::{Cell, Table, column_letters, is_total};
pub use workbook::is_workbook;
