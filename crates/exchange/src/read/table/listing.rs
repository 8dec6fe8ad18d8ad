//! The cells that hold chances, each with its two states.

use crate::spreadsheet::{Cell, Table};

pub(super) struct Listing<'a> {
    pub table: &'a Table,
    pub states: usize,
    /// One for each state, or none.
    pub names: Vec<String>,
    pub entries: Vec<Entry<'a>>,
    /// Whether it was a list of moves, which says itself which way they go.
    pub is_of_moves: bool,
    pub warnings: Vec<String>,
}

pub(super) struct Entry<'a> {
    /// The state of its row and that of its column; in a list of moves, from and to.
    pub states: [u32; 2],
    pub cell: &'a Cell,
}
