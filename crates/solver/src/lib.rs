//! Finite Markov chains: their [`long_run()`], their [`passage()`] to a goal and their [`mixing()`], each checked
//! before it is returned; and the [`best_play()`] of a Markov decision process.
//!
//! ```
//! use procchain_solver::{Options, StochasticMatrix, long_run};
//!
//! // (from, to, probability)
//! let moves = [(0, 0, 0.9), (0, 1, 0.1), (1, 0, 0.3), (1, 1, 0.7)];
//! let matrix = StochasticMatrix::from_transitions(2, moves)?;
//! let solution = long_run(&matrix, 0, &Options::default())?;
//! assert!((solution.distribution[0] - 0.75).abs() < 1e-15);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Terms
//!
//! - A matrix is **column-stochastic**: `P[i][j]` is the probability of moving from state `j` to state `i`.
//! - A **closed class** is a set of states that all reach each other and that is never left. All other states are
//!   **transient**. The **period** of a class is the greatest common divisor of the lengths of its cycles.
//! - The **long run** from a start state is the limit of the time average of its distribution. It always exists: it
//!   is the stationary distribution of each closed class, weighted by the chance of ending in that class.
//! - The **feedback states** of a class are a set without which it has no cycles but self-loops. A **sweep** visits
//!   the states once, in an order in which every other transition leads forward.

mod after;
mod ages;
mod arbitrary;
mod budget;
mod classes;
mod columns;
mod decision;
mod each_start;
mod error;
mod long_run;
mod matrix;
mod methods;
mod mixing;
mod options;
mod passage;
mod progress;
mod scalar;
mod squaring;
mod starts;
mod sum;
mod totals;
mod walk;
mod wide;

pub use classes::{ClosedClass, closed_classes};
pub use decision::{DecisionProcess, Direction, Objective, Play, best_play};
pub use error::{MatrixError, SolveError};
pub use long_run::{Solution, long_run};
pub use matrix::StochasticMatrix;
pub use mixing::{Mixing, mixing};
pub use options::{Method, Options};
pub use passage::{Passage, Steps, passage};
pub use progress::{Progress, Status};

/// Shared with the other procchain crates, which pin this one's version. Not part of the stable API.
#[doc(hidden)]
pub mod internal {
    pub use crate::after::{After, after};
    pub use crate::budget::{Budget, Cost, Outlook, OverBudget, price};
    pub use crate::classes::{check_start, closed_classes_from, closed_classes_of_columns, periods, unreached_classes};
    pub use crate::columns::{Columns, MAX_STATES};
    pub use crate::decision::{Rows, process_of, value_of_play};
    pub use crate::each_start::from_each_start;
    pub use crate::long_run::{exact_long_run, long_run_of_columns, long_run_with_ages};
    pub use crate::matrix::{SUM_TOLERANCE, columns_of, matrix_of, matrix_of_moves};
    pub use crate::methods::Choice;
    pub use crate::mixing::mixing_from;
    pub use crate::passage::{Extent, passage_from};
    pub use crate::scalar::Scalar;
    pub use crate::starts::{long_run_from, long_run_with_classes, through_one_start};
    pub use crate::sum::{Sum, accurate_sum};
    pub use crate::totals::{AddingMove, Depth, Distribution, Moves, Total};
    pub use crate::walk::{Walk, sd_beyond_rounding};
}
