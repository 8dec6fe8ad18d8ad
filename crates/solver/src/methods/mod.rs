//! The stationary distribution of an irreducible chain, by each method, and the choice among them.

mod bicgstab;
mod choice;
pub(crate) mod condense;
mod elimination;
mod gmres;
mod gth;
mod iterate;
mod junctions;
mod lu;
mod power;
mod problem;
mod shape;
mod sweep;

pub use choice::Choice;
pub(crate) use choice::{Attempts, only_sweeps};
pub(crate) use problem::Irreducible;
pub(crate) use sweep::visit;
