//! How to read a chain.

use procchain_model::{Diagnostic, Source};

/// Gives the file whose name is that of a `.tra` file with another ending, such as `.lab` or `1.srew`, if there is one.
pub type Beside<'a> = &'a dyn Fn(&str) -> Result<Option<Source>, Diagnostic>;

/// Which sum to 1: the moves out of a state are its row, or its column.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs, reason = "they say it themselves")]
pub enum Orientation {
    Rows,
    Columns,
}

/// Settings for [`read`](crate::read()). Start from the default and assign the fields you need.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The most states.
    pub max_states: usize,
    /// The start state, from 0. Without one, the file's first initial state, or else 0.
    pub start: Option<usize>,
    /// Without a `start`: whether to start evenly from all of the file's initial states. It must then have one.
    pub starts_from_all_initial: bool,
    /// Without one, that of the format, or else the one whose sums fit.
    pub orientation: Option<Orientation>,
    /// Whether to rescale the moves out of a state where their sum is within 1e-3 of 1.
    pub normalises: bool,
    /// Whether a state with no moves gets one to itself.
    pub loops_deadlocks: bool,
    /// Whether to keep the numbers as fractions too.
    pub exact: bool,
    /// For a table: whether its numbers are counts, to be divided by the sum of their row.
    pub counts: bool,
}

impl Default for ReadOptions {
    fn default() -> Self {
        let max_states = procchain_builder::Options::default().max_states;
        Self {
            max_states,
            start: None,
            starts_from_all_initial: false,
            orientation: None,
            normalises: false,
            loops_deadlocks: false,
            exact: false,
            counts: false,
        }
    }
}
