//! Sampled runs of a procchain model. It shares no stepping code with the chain builder, so each checks the other.
//!
//! This crate serves `procchain-analysis`, whose functions are the stable way in.
//!
//! # Terms
//!
//! - A **run** is one sampled history from the pull. Its times are in ticks, or with triggers in seconds.
//! - A **script** is a model compiled for runs: its expressions as a **program** over registers, and for each
//!   trigger the rolls and effects of one **firing**. With a tick, each instant is a firing.
//! - A **figure** is one number that a run adds up, such as the time that a buff is up. The **ledger** says where each
//!   stands in a flat list.
//! - A **draw** is a place where chance decides, between several **outcomes**. Its **innovation** is its outcome less
//!   its mean. An **estimate** is a mean over many runs, with most of their noise taken out by **control variates**,
//!   which are sums of innovations.

mod control_variates;
mod draw;
mod effect_writer;
mod engine;
mod ledger;
mod mean_payments;
mod ops;
mod program;
mod sampling;
mod scale;
mod script;
mod subjects;

/// Shared with the other procchain crates, which pin this one's version. Not part of the stable API.
#[doc(hidden)]
pub mod internal {
    pub use crate::engine::Run;
    pub use crate::ledger::Ledger;
    pub use crate::sampling::*;
    pub use crate::scale::{longest_timer, settling_time, work_per_unit};
    pub use crate::script::Script;
    pub use crate::subjects::Subject;
}
