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
//! - [`Chain::of`] builds the chain of any model. A state is what holds just after an instant.
//! - [`Blocks`] lays out the matrix of the plain model from a chance for each stack count.
//! - [`Process`] and [`explore()`] are for mechanics that the model language cannot express.

mod block;
mod chain;
mod error;
mod explore;
mod mechanics;
mod options;
mod part;
mod state;
mod time;

pub use block::{Blocks, Layout};
pub use chain::Chain;
pub use error::BuildError;
pub use explore::process::{Explored, Process, explore};
pub use options::Options;

/// Shared with the other procchain crates, which pin this one's version. Not part of the stable API.
#[doc(hidden)]
pub mod internal {
    pub use crate::block::{BlockMove, block_moves, block_size, blocks_of, is_plain, memoryless_chance};
    pub use crate::chain::{BuffView, StateView, view};
    pub use crate::explore::part_chain::{PartChain, chain_of_part};
    pub use crate::explore::rewards::{BuffEvents, Occupancy, ProcEvents, Profiles, Stretch, Tally};
    pub use crate::part::Part;
    pub use crate::time::ticks::Extras;
}
