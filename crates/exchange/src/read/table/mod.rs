//! A chain in a table: a matrix, or a list of moves.
//!
//! - The **body** is the rows that are left once titles and comments are gone. Its **header** is the row of names above
//!   its numbers, and its **side** the column of names to their left.
//! - A **listing** says which states each cell leads between. It comes from the places and the names of cells, so a
//!   mistyped chance is reported, and never makes for another reading.
//! - The sums then tell which way round the chances are, and whether they are percentages.

mod body;
mod chances;
mod headings;
mod listing;
mod matrix;
mod moves;
mod names;
mod reader;
#[cfg(test)]
mod tests;
mod totals;

pub use reader::read_table;
