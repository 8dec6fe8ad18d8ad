//! Turns a procchain model, or a step function of your own, into a labelled Markov chain.
//!
//! ```
//! use procchain_builder::{Chain, Options};
//! use procchain_model::Model;
//!
//! let model = Model::parse(
//!     r#"(tick: 3,
//!         buffs: [(name: "buff", duration: 15)],
//!         procs: [(name: "hit", roll: Chance(0.1), on_proc: [Apply("buff")])])"#,
//! )?;
//! let chain = Chain::of(&model, &Options::default())?;
//! assert_eq!(chain.label(0), "buff 1 (15 s left)");
//! assert_eq!(chain.to_csc().nrows(), 6);
//!
//! let solution = procchain_solver::long_run(chain.matrix(), chain.start(), &Default::default())?;
//! assert!((solution.distribution[5] - 0.9_f64.powi(5)).abs() < 1e-15);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! - [`Chain::of`] builds the chain of any model with a `tick`. A state is what holds just after an instant.
//! - [`Blocks`] lays out the matrix of the plain model from a chance for each stack count.
//! - [`Process`] and [`explore()`] are for mechanics that the model language cannot express.
//!
//! # Terms
//!
//! - A **part** is some buffs, procs and triggers, with all that they read or are changed by. It is a chain of its own.
//! - A **state** is all that the future of a part depends on: stacks, timers, cooldowns and the memory of each roll.
//! - A **step** leads from a state to one of several **outcomes**. With a `tick` it is one **instant**. With
//!   `triggers` it leads to the next **moment**, or to the next firing within one, and so has a length of its own.
//! - A **countdown** is a timer that does nothing but run down until it ends or is reset.
//! - A state's **timeline** is the stack counts over the step after it, in **segments** where stacks run out midway.
//! - An **event** is something counted as it happens, such as an application or an attempt.
//! - A state's **reward** is its timeline and the events expected in its step. Averages are rewards, weighted by the
//!   distribution over states.
//!
//! # Layers
//!
//! Each module imports only from those above it:
//!
//! | module | job |
//! |---|---|
//! | `state`, `part`, `chain`, `work` | Bit fields, the parts of a model, the labelled result, and the price of each step of building |
//! | `mechanics/` | What a buff, a roll and an effect do. They see time only through a `Timescale`. |
//! | `time/` | What comes next: `ticks/` has the instants, and `moments/` the triggers. |
//! | `refusals`, `options` | The searches that failed at other points of a sweep, and how large a chain may grow |
//! | `explore/` | From states to a matrix with rewards. `limits.rs` has the check that stops every search. |
//! | `block/` | The plain model's two layouts |
//! | `of_model` | The choice between those two |
//!
//! `explore/search/` is the one search for states. The long run, moments, gains, goals, choices and a `Process` each give it a `Generator` of steps, and check their
//! limits between its stretches. It either follows each countdown to its end, so that later passes read memory in order, or goes nearest first on all cores.
//!
//! `explore/templates.rs` reuses one step for all states that differ only in how far a countdown has to go or a bad-luck clock has run, and `mechanics/table.rs` keeps
//! the values of an expression that reads only small counters. `explore/folded.rs` stores only where each countdown begins, and
//! `explore/census.rs` counts states without storing them. Questions about a gain's total use `explore/gain_chain.rs` and `explore/goal_chain.rs`, for which
//! `mechanics/tally.rs` keeps apart outcomes that earned different amounts. With a tick, the builder is generic over its numbers,
//! which is all that `--exact`, `--symbolic` and `formula` need.

mod block;
mod chain;
mod error;
mod explore;
mod mechanics;
mod of_model;
mod options;
mod part;
mod refusals;
mod state;
mod time;
mod work;

pub use block::{Blocks, Layout};
pub use chain::Chain;
pub use error::BuildError;
pub use explore::process::{Explored, Process, explore};
pub use options::Options;

/// Shared with the other procchain crates, which pin this one's version. Not part of the stable API.
#[doc(hidden)]
pub mod internal {
    pub use crate::block::{BlockMove, block_moves, block_size};
    pub use crate::chain::{BuffView, StateView, view};
    pub use crate::explore::choice_process::{ChoiceProcess, Purpose, Reading};
    pub use crate::explore::folded::FoldedChain;
    pub use crate::explore::gain_chain::{GainChain, GainMove, Ranges};
    pub use crate::explore::goal_chain::{GainCap, GoalChain};
    pub use crate::explore::moments::MomentChain;
    pub use crate::explore::part_chain::{Labels, PartChain, chain_of_part, most_states};
    pub use crate::explore::rewards::{MeanRewards, Rewards};
    pub use crate::of_model::{blocks_of, columns_in};
    pub use crate::part::Part;
    pub use crate::refusals::Refusals;
    pub use crate::time::ticks::ExtraMemory;
    pub use crate::time::timeline::{Segment, Timeline};
}
