//! What can go wrong with a matrix, and with solving it.

use crate::options::Method;

/// Why some numbers are not a column-stochastic matrix.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum MatrixError {
    #[error("a transition matrix is square and not empty, but this one is {rows} by {columns}")]
    #[non_exhaustive]
    Shape { rows: usize, columns: usize },
    #[error("there is no state {state} in a chain of {states} states, counted from 0")]
    #[non_exhaustive]
    NoSuchState { state: usize, states: usize },
    #[error("the move from state {from} to state {to} has probability {value}")]
    #[non_exhaustive]
    NotAProbability { from: usize, to: usize, value: f64 },
    #[error("the probabilities out of state {state} sum to {sum}, not 1")]
    #[non_exhaustive]
    Sum { state: usize, sum: f64 },
    #[error("state {state} has no action")]
    #[non_exhaustive]
    NoAction { state: usize },
    #[error("{size} {what} are past the limit of {limit}")]
    #[non_exhaustive]
    TooLarge { what: &'static str, size: usize, limit: usize },
}

/// Why there is no trustworthy answer.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum SolveError {
    #[error("there is no start state {start} in a chain of {states} states, counted from 0")]
    #[non_exhaustive]
    NoSuchStart { start: usize, states: usize },
    #[error("there is no state {goal} in a chain of {states} states, counted from 0")]
    #[non_exhaustive]
    NoSuchGoal { goal: usize, states: usize },
    #[error("the classes' common period is past the limit of {limit} steps for this chain")]
    #[non_exhaustive]
    PeriodTooLong { limit: usize },
    #[error("the steps asked for are past the limit of {limit} steps for this chain")]
    #[non_exhaustive]
    TooManySteps { limit: usize },
    #[error(
        "`{method}` did not converge in {iterations} iterations: its error may be {error_estimate:.1e}, and the \
         tolerance is {tolerance:.1e}"
    )]
    #[non_exhaustive]
    NotConverged { method: Method, iterations: u64, error_estimate: f64, tolerance: f64 },
    #[error("`{method}` cannot reach a tolerance of {tolerance:.1e} here: its error may be {error_estimate:.1e}")]
    #[non_exhaustive]
    Inaccurate { method: Method, error_estimate: f64, tolerance: f64 },
    #[error("`{method}` would take too much time or memory on a chain with {feedback_states} feedback states")]
    #[non_exhaustive]
    TooMuchWork { method: Method, feedback_states: usize },
    #[error("the answer of `{method}` failed its check: {fault}")]
    #[non_exhaustive]
    FailedCheck { method: Method, fault: &'static str },
    #[error("{what} is beyond the range of a float, so no way of solving can give it")]
    #[non_exhaustive]
    OutOfRange { what: &'static str },
    #[error("the objective does not fit the process: {fault}")]
    #[non_exhaustive]
    UnfitObjective { fault: &'static str },
    #[error("the steps to plan are past the limit of {limit} steps for this process")]
    #[non_exhaustive]
    HorizonTooLong { limit: usize },
    #[error("the cycles of this process would take too much time or memory to solve")]
    #[non_exhaustive]
    TooManyCycles,
    #[error("the best play that was found cannot be proved, since its waits are too long for the digits of a float")]
    #[non_exhaustive]
    Unproved,
}
