//! The stationary distribution of an irreducible chain, by each method, and the choice among them.

mod bicgstab;
mod choice;
pub(crate) mod condense;
mod elimination;
mod factors;
mod gmres;
mod gth;
mod iterate;
mod junctions;
mod lu;
mod power;
mod problem;
mod shape;
mod sweep;

pub(crate) use bicgstab::solve as bicgstab;
pub use choice::Choice;
pub(crate) use choice::{Attempts, only_sweeps};
pub(crate) use factors::Factors;
pub(crate) use gmres::End;
pub(crate) use gth::Stopped;
pub(crate) use problem::Irreducible;
pub(crate) use sweep::visit;
