//! Metrics over a grid of params, or for each row of a sheet.

mod of_grid;
mod of_sheet;
mod question;

pub use of_grid::SweepAnswer;
pub use question::{COMMAND, Question};
