//! The long run of a model, in floats or in fractions.

mod periods;
mod questions;
mod sources;

pub use questions::{check, solve, solve_exactly};
