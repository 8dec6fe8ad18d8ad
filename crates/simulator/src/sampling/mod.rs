//! Estimates from many runs, with their standard errors.
//!
//! The work is split into 64 independent *streams* of runs, and an error comes from the spread between streams. Streams
//! grow in *rounds* until the errors are small enough. A run's seed depends only on its round, its stream and its place
//! there, so the number of cores changes nothing.
//!
#![doc = include_str!("safeguards.md")]

mod counts;
mod doubt;
mod effort;
mod excursion;
mod extremes;
mod fights;
mod forcing;
mod history;
mod long_run;
mod one_way;
mod pool;
mod reachability;
mod referee;
mod replications;
mod rhythms;
mod sample;
mod settling;
mod sightings;
mod timeline;
mod unseen;
mod until;
mod waits;

pub use counts::counts;
pub use doubt::Doubt;
pub use effort::{Effort, Ending, Fault, Outlay};
pub use fights::{FightDetails, Fights, fights};
pub use long_run::long_run;
pub use pool::{Estimate, Targets};
pub use reachability::may_reach;
pub use replications::Replications;
pub use sample::{Measured, Sample, error_of_chance};
pub use timeline::timeline;
pub use until::{GoalSamples, until};
pub use waits::{first_waits, gaps};
