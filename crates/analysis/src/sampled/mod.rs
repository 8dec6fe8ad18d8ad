//! Answers from sampled runs: the plain simulation that checks a chain, and the estimates that stand in for one.

pub(crate) mod estimate;
pub(crate) mod sample_fight;
pub(crate) mod simulate;
