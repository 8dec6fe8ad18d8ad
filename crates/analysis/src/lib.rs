//! Questions about a procchain model: the long run, fights, gaps, what-ifs, fractions and formulas.
//!
//! [`Analysis`] has a method for each.
//!
//! ```
//! use procchain_analysis::{Analysis, Model};
//!
//! let model = Model::parse(
//!     r#"(tick: 3,
//!         buffs: [(name: "buff", duration: 15)],
//!         procs: [(name: "hit", roll: Chance(0.1), on_proc: [Apply("buff")])])"#,
//! )?;
//! let results = Analysis::of(&model).long_run()?;
//! assert!((results.averages.buffs["buff"].uptime - 0.40951).abs() < 1e-15);
//! # Ok::<(), procchain_analysis::Error>(())
//! ```
//!
//! | question | method |
//! |---|---|
//! | What do I get in the long run? | [`long_run`](Analysis::long_run), or as [`fractions`](Analysis::fractions) |
//! | What do I get in one fight, and was I unlucky? | [`fight`](Analysis::fight), [`luck`](Analysis::luck) |
//! | How long between procs? | [`gaps`](Analysis::gaps) |
//! | How many tries, or how much gold, until a goal? | [`until`](Analysis::until) |
//! | What should I do? | [`best`](Analysis::best) |
//! | What if a param changes? | [`sweep`](Analysis::sweep), [`fit`](Analysis::fit), [`sensitivity`](Analysis::sensitivity) |
//! | I saw 69 procs, so what is the rate? | [`rate`](Analysis::rate) |
//! | Which item is better? | [`rank`](Analysis::rank), [`versus`](Analysis::versus) |
//! | Where do I stand after 30 tries? | [`after`](Analysis::after) |
//! | How fast is the start forgotten? | [`mixing`](Analysis::mixing) |
//! | Do other methods agree? | [`compare`](Analysis::compare), [`closed_form`](Analysis::closed_form), [`simulate`](Analysis::simulate) |
//! | What is the algebra? | [`formula`](Analysis::formula), [`exact_formula`](Analysis::exact_formula), [`fitted_formula`](Analysis::fitted_formula), [`symbolic_matrix`](Analysis::symbolic_matrix) |
//!
//! An analysis of a [`BareChain`] has those that need no model.
//! Answers serialise to the JSON that the command line prints.
//!
//! # Layers
//!
//! Each imports only from those above it:
//!
//! | layer | job |
//! |---|---|
//! | `common/` | Errors, options, and what a question is about: a `Horizon` or a `Goal` |
//! | `results/` | The shapes of answers, and in `figure/` the name of each number in them |
//! | `parts/` | A model split into parts, and their figures put back together |
//! | `algebra/` | Closed forms; formulas, their printing and their cells; and the elimination, in an arithmetic that records its steps |
//! | `exact/` | Answers from chains: the long run, a fight, gaps, goals, mixing and exact formulas |
//! | `sampled/` | The plain simulation, and estimates |
//! | `planner/` | Closed form, folded chain, whole chain or estimate: the one place that chooses. Its reasons go to the `Plan` of `common/`. |
//! | `compare/` | Several methods, params or models: `compare`, `sweep`, `fit`, `sensitivity`, `versus`, `rank`, and in `polynomial/` fitted formulas |
//! | `bare` | The same questions of a bare chain |
//! | `best/` | The best play of a model or a bare process, and that as rules and words |
//! | `api/` | `Analysis`, and in `released.rs` the functions of earlier releases |

// The layers, each of which imports only from those before it: common, results, parts, algebra, exact, sampled,
// planner, compare, bare, best, api.
mod algebra;
mod api;
mod bare;
mod best;
mod common;
mod compare;
mod exact;
mod parts;
mod planner;
mod results;
mod sampled;

pub use api::*;

/// Shared with the other procchain crates, which pin this one's version. Not part of the stable API.
#[doc(hidden)]
pub mod internal {
    pub use crate::algebra::formula::Cell;
    pub use crate::best::{Game, Position};
    pub use crate::compare::axis::can_vary;
    pub use crate::compare::rank::{Score, Share, rank_from, try_share};
    pub use crate::compare::row::PortableRow;
    pub use crate::results::figure::{Figure, Figures, Metric, Owner, Quantity, Topic, Unit};
    pub use crate::sampled::sample_fight::{SampleFight, sample_fight};
}
