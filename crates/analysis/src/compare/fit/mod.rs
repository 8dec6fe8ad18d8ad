//! The value of a param at which a metric meets a target.

mod estimated;
mod exact;
mod narrow;
mod problem;

use std::ops::RangeInclusive;

use procchain_model::Model;
use procchain_model::internal::{Explain, error, rules_of};

use crate::choice::{Groundwork, Horizon};
use crate::common::error::Error;
use crate::common::options::Options;
use crate::compare::axis::check_variable;
use crate::compare::metric::Metric;
use crate::exact::fight::length_in_ticks;
use crate::results::details::Details;
pub use problem::Fit;
use problem::Problem;

/// Finds where in `range` the `param` makes `metric`, a path such as `buffs.gaze.uptime`, equal `target`.
///
/// The range is scanned in 48 steps, and each crossing is then narrowed to rounding. Two crossings within one step are
/// found only if they lie by the scan's highest or lowest point. Where the options allow an estimate and one is needed, the scan
/// has 8 steps, and the lowest crossing is narrowed until the noise hides it.
///
/// ```
/// # use procchain_analysis::{Model, Options, fit};
/// let bash = Model::parse(r#"(params: {"c": 0.1}, tick: 1, procs: [(name: "bash", roll: Pity(step: "c"))])"#)?;
/// let found = fit(&bash, "c", 0.01..=0.5, "procs.bash.chance_per_attempt", 0.25, &Options::default())?;
/// assert!((found.value - 0.08474409185231699).abs() < 1e-14);
/// # Ok::<(), procchain_analysis::Error>(())
/// ```
///
/// # Errors
/// [`Error::NoAnswer`] if the target is out of reach, with the range that can be reached, or lies within a jump.
pub fn fit(
    model: &Model,
    param: &str,
    range: RangeInclusive<f64>,
    metric: &str,
    target: f64,
    options: &Options,
) -> Result<Fit, Error> {
    fit_over(None, model, (param, range), (metric, target), options)
}

/// As [`fit()`], for a metric of a fight of `length` seconds.
///
/// ```
/// # use procchain_analysis::{Model, Options, fit_in_fight};
/// let drop = Model::parse(r#"(params: {"p": 0.1}, tick: 1, procs: [(name: "drop", roll: Chance("p"))])"#)?;
/// // The chance at which half of all fights of ten tries see no drop.
/// let found = fit_in_fight(&drop, 10.0, "p", 0.0..=1.0, "procs.drop.count_distribution.0", 0.5, &Options::default())?;
/// assert!((found.value - (1.0 - 0.5_f64.powf(0.1))).abs() < 1e-14);
/// # Ok::<(), procchain_analysis::Error>(())
/// ```
///
/// # Errors
/// As [`fit()`].
pub fn fit_in_fight(
    model: &Model,
    length: f64,
    param: &str,
    range: RangeInclusive<f64>,
    metric: &str,
    target: f64,
    options: &Options,
) -> Result<Fit, Error> {
    length_in_ticks(length, rules_of(model))?;
    fit_over(Some(length), model, (param, range), (metric, target), options)
}

fn fit_over(
    length: Option<f64>,
    model: &Model,
    (param, range): (&str, RangeInclusive<f64>),
    (metric, target): (&str, f64),
    options: &Options,
) -> Result<Fit, Error> {
    check_variable(model, param)?;
    let (low, high) = range.into_inner();
    if !(low < high && (high - low).is_finite() && target.is_finite()) {
        return Err(error("a fit needs a finite target, and LOW below HIGH by less than 1e308")
            .help("give a range like `p=0:1`")
            .into());
    }
    let problem = Problem {
        model,
        param,
        range: [low, high],
        metric: Metric::new(model, metric, length.is_some())?,
        target,
        horizon: Horizon::new(length, Details::of_path(metric)),
    };
    if needs_estimates(&problem, options) { estimated::fit(&problem, options) } else { exact::fit(&problem, options) }
}

/// Whether the model lacks an exact answer at a value with no round ratio to anything, or else at an end of the range.
fn needs_estimates(problem: &Problem, options: &Options) -> bool {
    let [low, high] = problem.range;
    let lacks_answer = |x: f64| {
        matches!(
            problem.ask(x, |model| problem.horizon.begin(model, &options.quiet())),
            Ok(Groundwork::NeedsEstimate(_))
        )
    };
    options.allows_estimate(problem.model)
        && [low + (high - low) * std::f64::consts::FRAC_1_PI, low, high].into_iter().any(lacks_answer)
}
