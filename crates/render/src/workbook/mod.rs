//! Answers as spreadsheet workbooks. Text is always written as text, so nothing that a user typed can run.
//!
//! The file is written here, and not by `rust_xlsxwriter`, which takes the playground's download far past its limit.

mod sheets;
mod xlsx;
mod zip;

pub use sheets::{of_formula, of_ranking, of_sweep, of_versus};
