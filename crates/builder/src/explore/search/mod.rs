//! The one search for the states that a start can reach. Every chain is built by it, but for a folded one.
//!
//! A *generator* knows what follows a state, and the search numbers the states and keeps the transitions. It goes on a
//! *stretch* at a time, and between two its caller looks at the limits.

mod generator;
mod shared;
mod steps;
#[cfg(test)]
mod tests;
mod walk;

pub(super) use generator::Generator;
pub(super) use shared::GENERATORS;
pub(super) use walk::{Found, Order, Search};
