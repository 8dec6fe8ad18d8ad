//! Answers as spreadsheet workbooks. Text is always written as text, so nothing that a user typed can run.

mod sheets;
mod xlsx;

pub use sheets::{of_formula, of_matrix, of_ranking, of_records, of_sweep, of_versus};
