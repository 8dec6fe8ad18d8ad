//! Results as tables, CSV, workbooks, SVG and HTML. It touches no files and no terminal.
//!
//! This crate serves procchain's own front ends, which pin its version. None of it is a stable API.

#[doc(hidden)]
pub mod csv;
#[doc(hidden)]
pub mod records;
#[doc(hidden)]
pub mod report;
#[doc(hidden)]
pub mod svg;
#[doc(hidden)]
pub mod text;
#[doc(hidden)]
pub mod workbook;
