//! Questions about a procchain model: the long run, fights, gaps, what-ifs, fractions and formulas.
//!
//! ```
//! use procchain_analysis::{Model, Options, solve};
//!
//! let model = Model::parse(
//!     r#"(tick: 3,
//!         buffs: [(name: "buff", duration: 15)],
//!         procs: [(name: "hit", roll: Chance(0.1), on_proc: [Apply("buff")])])"#,
//! )?;
//! let results = solve(&model, &Options::default())?;
//! assert!((results.averages.buffs["buff"].uptime - 0.40951).abs() < 1e-15);
//! # Ok::<(), procchain_analysis::Error>(())
//! ```
//!
//! | question | function |
//! |---|---|
//! | What do I get in the long run? | [`solve`], or [`solve_exactly`] for fractions |
//! | What if there is no exact answer? | [`solve_or_estimate`], [`fight_or_estimate`], [`gaps_or_estimate`], [`until_or_estimate`] |
//! | Do other methods agree? | [`compare()`], [`closed_form()`], [`simulate()`] |
//! | What do I get in one fight, and was I unlucky? | [`fight()`], [`luck()`] |
//! | How long between procs? | [`gaps()`] |
//! | How many tries, or how much gold, until a goal? | [`until()`] |
//! | What if a param changes? | [`sweep()`], [`fit()`], [`sensitivity()`]; [`sweep_in`], [`fit_in_fight`], [`sensitivity_in_fight`] |
//! | Which item is better? | [`versus()`] |
//! | How fast is the start forgotten? | [`mixing()`] |
//! | And for a matrix with no model behind it? | [`solve_chain`], [`until_in_chain`], [`mixing_of_chain`], [`compare_chain`] |
//! | What is the algebra? | [`formula()`], [`symbolic_matrix`] |
//!
//! Results serialise to the JSON that the `procchain` command prints.

mod algebra;
mod bare;
mod choice;
mod common;
mod compare;
mod exact;
mod parts;
mod results;
mod sampled;

pub use algebra::closed_form::{Approximation, closed_form};
pub use algebra::formula::{Notation, formula, symbolic_matrix};
pub use bare::{
    ChainAnswer, ChainComparison, ChainResults, Shares, compare_chain, mixing_of_chain, solve_chain,
    solve_chain_exactly, until_in_chain,
};
pub use choice::{check_or_sample, fight_or_estimate, gaps_or_estimate, solve_or_estimate, until_or_estimate};
pub use common::error::Error;
pub use common::options::{EstimateOptions, Options, WhenToEstimate};
pub use compare::axis::Axis;
pub use compare::fit::{Fit, fit, fit_in_fight};
pub use compare::methods::{Answer, Comparison, compare};
pub use compare::sensitivity::{Sensitivity, SensitivityErrors, WideSlope, sensitivity, sensitivity_in_fight};
pub use compare::sweep::{Frame, Row, sweep, sweep_in};
pub use compare::versus::{Contest, Crossover, Standing, Versus, versus};
pub use exact::fight::fight;
pub use exact::gaps::gaps;
pub use exact::long_run::{check, distribution_exactly, solve, solve_exactly};
pub use exact::mixing::{Class, Mixing, mixing};
pub use exact::tails::{Luck, Observed, Seen, luck};
pub use exact::until::until;
pub use procchain_builder::Layout;
pub use procchain_exchange::BareChain;
pub use procchain_model::{Diagnostic, Model};
pub use procchain_solver::{Method, Progress, StochasticMatrix};
pub use results::averages::{
    Averages, BuffAverages, ChainSize, EstimateReport, GainAverages, ProcAverages, Results, SolverReport,
    TriggerAverages,
};
pub use results::gaps::{Gaps, Histogram, Wait, WaitErrors};
pub use results::until::{Curve, GainTotal, Goal, ProcTotals, Spread, Until};
pub use sampled::simulate::{Simulation, simulate};
