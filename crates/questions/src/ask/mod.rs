//! One file for each question: its own flags, its call, and the look of its answer.
//!
//! Each question takes the options that all share already made, and returns an [`Answer`](crate::answer::Answer).

pub mod check;
pub mod compare;
pub mod fight;
pub mod fit;
pub mod formula;
pub mod gaps;
pub mod matrix;
pub mod mixing;
pub mod report;
pub mod sensitivity;
pub mod simulate;
pub mod solve;
pub mod sweep;
pub mod until;
pub mod versus;
