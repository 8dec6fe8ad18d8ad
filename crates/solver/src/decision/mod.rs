//! The best play of a Markov decision process. The textbook is Puterman's *Markov Decision Processes* (Wiley, 1994).
//!
//! A *play* picks an action in each state, and may count the steps. A state's *value* is the objective from there under
//! the best play. Everything within this folder maximises, and the lowest is the highest of the negative.

mod average;
mod block;
mod class;
mod component;
mod evaluation;
mod failure;
mod given_play;
mod graph;
mod horizon;
mod play;
mod policy_iteration;
mod problem;
mod process;
mod pruning;
#[cfg(test)]
mod tests;
mod total;
mod values;

pub use given_play::value_of_play;
pub use play::{Direction, Objective, Play, best_play};
pub use process::{DecisionProcess, Rows, process_of};
