//! The stationary distribution of an irreducible chain, by each method, and the choice among them.

mod bicgstab;
mod choice;
pub(crate) mod condense;
mod cost;
mod gmres;
mod gth;
mod iterate;
mod junctions;
mod lu;
mod power;
mod problem;
mod sweep;

pub(crate) use choice::{only_sweeps, solve, solve_weights};
pub(crate) use problem::Irreducible;
