//! What the writers add to a format, and the readers take back.

/// Comments that carry what Matrix Market itself cannot.
pub const MTX_COLUMNS: &str = "% column-stochastic: entry (i, j) is the probability of moving from state j to state i";
pub const MTX_START: &str = "% start state, counted from 0: ";

/// A comment in a `.srew` file, which holds one reward. The names that follow are those of the others, in
/// `STEM.NAME.srew`.
pub const SREW_OTHERS: &str = "# Other rewards:";
