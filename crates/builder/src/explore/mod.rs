//! From states to a matrix with rewards, and the limits on that.

mod census;
mod earnings;
mod endless;
mod flows;
pub(crate) mod folded;
mod forecast;
pub(crate) mod gain_chain;
pub(crate) mod goal_chain;
mod goal_search;
mod goal_states;
mod goal_steps;
mod index;
pub(crate) mod instants;
mod limits;
pub(crate) mod moments;
mod other_ticks;
pub(crate) mod oversize;
pub(crate) mod part_chain;
pub(crate) mod process;
pub(crate) mod rewards;
mod room;
mod search;
mod state_set;
mod states;
mod templates;
