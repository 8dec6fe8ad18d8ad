//! Time in ticks: one step of the chain is one instant.
//!
//! A state holds the buffs as they are just after an instant, and the procs' memories as they will be at the next. So
//! the moment before the pull is an ordinary state, and memories that will read the same are the same.

mod grid;
mod instants;
mod labels;
mod layout;
mod size;

pub use instants::ExtraMemory;
pub(crate) use instants::{Instants, Step};
pub(crate) use size::MAX_CLOCKS;
