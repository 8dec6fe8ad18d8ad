//! Estimates, in the shape of the exact answers that they stand in for. The simulator crate has the method.

mod counts;
mod effort;
mod fight;
mod figures;
mod gaps;
mod long_run;
mod until;
mod warnings;

pub(crate) use counts::counts;
pub(crate) use fight::{fight, pooled_fights};
pub(crate) use gaps::gaps;
pub(crate) use long_run::long_run;
pub(crate) use until::{complete, until};
