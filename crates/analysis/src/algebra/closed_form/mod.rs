//! The long run without a matrix, for one proc and at most one buff. `docs/theory.md` has the derivations.

mod approximations;
mod charges;
mod cycle;
mod independent;
mod levels;
mod one_at_a_time;
mod renewal;
mod single;
mod solution;

pub use approximations::Approximation;
pub(crate) use approximations::approximations;
pub(crate) use independent::Counts;
pub(crate) use single::{Attempts, Single, ruled_out};
pub(crate) use solution::ClosedForm;
pub(crate) use solution::closed_form;
