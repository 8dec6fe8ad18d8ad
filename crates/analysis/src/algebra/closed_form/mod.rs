//! The long run without a matrix, for one proc and at most one buff. `docs/theory.md` has the derivations.

mod approximations;
mod charges;
mod cycle;
mod independent;
mod law;
mod levels;
mod one_at_a_time;
mod renewal;
mod single;

pub use approximations::Approximation;
pub(crate) use approximations::approximations;
pub(crate) use law::Law;
pub(crate) use law::closed_form;
pub(crate) use single::{Attempts, Single, ruled_out};
