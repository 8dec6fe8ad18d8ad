//! What a buff, a roll and an effect do to a state, whatever the kind of time.

pub(crate) mod buff;
mod choices;
mod clock_stop;
mod condition;
mod effect;
pub(crate) mod independent;
mod members;
mod occasion;
mod outcome;
mod phases;
pub(crate) mod proc;
pub(crate) mod roll;
pub(crate) mod rppm;
mod runner;
mod situations;
mod table;
mod tally;
pub(crate) mod timescale;
pub(crate) mod trigger;

pub(crate) use choices::Chooser;
pub(crate) use condition::Condition;
pub(crate) use members::Mechanics;
pub(crate) use occasion::Occasion;
pub(crate) use outcome::Outcome;
pub(crate) use phases::{ForcedRoll, Phases};
pub(crate) use situations::Situations;
pub(crate) use tally::{Tallied, Tally};
