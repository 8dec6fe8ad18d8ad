//! Markov chains in the files of other tools.

pub mod read;
pub mod write;
