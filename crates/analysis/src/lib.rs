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

mod answer;
mod averages;
mod axis;
mod bare;
mod closed_form;
mod compare;
mod details;
mod error;
mod estimate;
mod fight;
mod fit;
mod formula;
mod gaps;
mod goal;
mod long_run;
mod luck;
mod metric;
mod mixing;
mod options;
mod parallel;
mod parts;
mod probe;
mod quantile;
mod results;
mod rounding;
mod sensitivity;
mod simulate;
mod sweep;
mod until;
mod versus;
mod waits;

pub use answer::{check_or_sample, fight_or_estimate, gaps_or_estimate, solve_or_estimate, until_or_estimate};
pub use axis::Axis;
pub use bare::{
    ChainAnswer, ChainComparison, ChainResults, Shares, compare_chain, mixing_of_chain, solve_chain,
    solve_chain_exactly, until_in_chain,
};
pub use closed_form::{Approximation, closed_form};
pub use compare::{Answer, Comparison, compare};
pub use error::Error;
pub use fight::fight;
pub use fit::{Fit, fit, fit_in_fight};
pub use formula::{Notation, formula, symbolic_matrix};
pub use gaps::gaps;
pub use goal::{Curve, GainTotal, Goal, ProcTotals, Spread, Until};
pub use long_run::{check, distribution_exactly, solve, solve_exactly};
pub use luck::{Luck, Observed, Seen, luck};
pub use mixing::{Class, Mixing, mixing};
pub use options::{EstimateOptions, Options, WhenToEstimate};
pub use procchain_builder::Layout;
pub use procchain_exchange::BareChain;
pub use procchain_model::{Diagnostic, Model};
pub use procchain_solver::{Method, Progress, StochasticMatrix};
pub use results::{
    Averages, BuffAverages, ChainSize, EstimateReport, GainAverages, ProcAverages, Results, SolverReport,
    TriggerAverages,
};
pub use sensitivity::{Sensitivity, SensitivityErrors, WideSlope, sensitivity, sensitivity_in_fight};
pub use simulate::{Simulation, simulate};
pub use sweep::{Frame, Row, sweep, sweep_in};
pub use until::until;
pub use versus::{Contest, Crossover, Standing, Versus, versus};
pub use waits::{Gaps, Histogram, Wait, WaitErrors};
