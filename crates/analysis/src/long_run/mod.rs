//! The long run of a model, in floats or in fractions.

mod partial;
mod periods;
mod questions;
mod sources;

pub(crate) use partial::{Coverage, Partial};
pub use questions::{check, solve, solve_exactly};
