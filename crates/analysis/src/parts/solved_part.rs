//! A part that has been solved.

use procchain_builder::internal::{Part, Timeline};

/// The probability of some of a solved part's timelines, by index.
pub(crate) type Weights<S> = Vec<(usize, S)>;

/// What the assembly needs of a part, whichever method solved it.
#[derive(Clone)]
pub(crate) struct SolvedPart<S> {
    pub part: Part,
    /// Those that can be reached.
    pub timelines: Vec<Timeline<S>>,
    /// A formula does not count gains.
    pub is_formula: bool,
}
