//! Items in order of their worth, for the terminal and for a page.

mod board;
mod remarks;
mod table;

pub use board::{Leaderboard, with_level};
