//! Solves a chain in symbols, by the elimination of Grassmann, Taksar and Heyman. `docs/theory.md` explains it.
//!
//! A *node* is one state, or a countdown of states that differ only in the time left. To *eliminate* a node is to send
//! all that flowed into it straight on to where it would have gone next. Nothing is subtracted and nothing is chosen by
//! its size, so the same steps hold at any values of the params.

mod graph;
mod long_run;
mod reduce;
mod workings;

pub(crate) use graph::{Graph, LabelledChain};
pub(crate) use long_run::closed_class_shares;
pub(crate) use reduce::reduce;
pub(crate) use workings::{Workings, too_large};
