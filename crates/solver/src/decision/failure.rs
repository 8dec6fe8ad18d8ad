//! How a method that has given up is reported.

use crate::budget::OverBudget;
use crate::error::SolveError;
use crate::methods::Stopped;

pub(super) fn too_much_work(_: OverBudget) -> SolveError {
    SolveError::TooManyCycles
}

pub(super) fn stopped(why: Stopped) -> SolveError {
    match why {
        Stopped::OverBudget => SolveError::TooManyCycles,
        Stopped::OutOfRange => SolveError::OutOfRange { what: "the value of a play" },
    }
}
