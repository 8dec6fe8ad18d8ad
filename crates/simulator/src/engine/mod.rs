//! One run, from event to event.
//!
//! Times are floats counted from a recent *epoch*. Counted from the pull they would soon be too coarse to tell a tie.

mod amounts;
mod buff;
mod choices;
mod draws;
mod effects;
mod faults;
mod firing;
mod instants;
mod observer;
mod proc;
mod run;
mod state;
mod timers;

pub(crate) use observer::Observer;
pub(crate) use proc::{Counter, LiveProc, greater, lesser};
pub use run::Run;
pub(crate) use run::generator;
pub(crate) use state::{Span, State};
