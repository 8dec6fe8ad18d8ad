//! Sampled runs of a procchain model. It shares no stepping code with the chain builder, so each checks the other.
//!
//! This crate serves `procchain-analysis`, whose `simulate` is the stable way in.

mod buffs;
mod rolls;
mod run;

/// Shared with the other procchain crates, which pin this one's version. Not part of the stable API.
#[doc(hidden)]
pub mod internal {
    pub use crate::rolls::highest_jump_chance;
    pub use crate::run::Run;
}
