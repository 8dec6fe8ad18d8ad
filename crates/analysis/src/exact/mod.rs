//! Exact answers from chains. Each refuses where a chain would be too large; none ever estimates.

pub(crate) mod after;
pub(crate) mod fight;
pub(crate) mod formula;
pub(crate) mod gaps;
pub(crate) mod long_run;
pub(crate) mod mixing;
pub(crate) mod tails;
pub(crate) mod until;
