//! The best play: what to do in each state, what that is worth, and how to say it.
//!
//! A *play* picks an *action* at each instant, which is one option for each choice. The solver finds it, as a table. A
//! *game* is that table with the names of its states and actions, and a *position* is a state and the steps taken.

mod aim;
mod answer;
mod game;
mod of_model;
mod of_process;
mod outcome;
mod rules;
mod timelines;
mod tree;
mod words;

pub use answer::{Best, Outcome};
pub use game::{Game, Move, Position};
pub(crate) use of_model::{best, check_every_play};
pub(crate) use of_process::best_of_process;
pub use words::{Advice, Habit};
