//! The value of a param at which a metric meets a target.

mod estimated;
mod exact;
mod narrow;
mod problem;

use std::ops::RangeInclusive;

use procchain_model::Model;
use procchain_model::internal::{Explain, error};

use crate::choice::Query;
use crate::common::error::Error;
use crate::common::frame::Frame;
use crate::common::options::Options;
use crate::compare::axis::check_variable;
pub use problem::Fit;
use problem::Problem;

/// Where in `range` the `param` makes the metric at `path` equal `target`.
pub(crate) fn fit(
    model: &Model,
    (param, range): (&str, RangeInclusive<f64>),
    (path, target): (&str, f64),
    frame: &Frame,
    options: &Options,
) -> Result<Fit, Error> {
    check_variable(model, param)?;
    let (low, high) = range.into_inner();
    if !(low < high && (high - low).is_finite() && target.is_finite()) {
        return Err(error("a fit needs a finite target, and LOW below HIGH by less than 1e308")
            .help("give a range like `p=0:1`")
            .into());
    }
    let (metric, query) = Query::for_path(model, frame, path)?;
    let accepts = |value: f64| model.with_values(&[(param, value)]).is_ok();
    let middle = low.midpoint(high).round();
    let is_whole = (low..=high).contains(&middle)
        && accepts(middle)
        && [-0.5, -0.001, 0.001, 0.5].iter().all(|part| !accepts(middle + part));
    let problem = Problem { model, param, range: [low, high], is_whole, metric, target, query };
    if needs_estimates(&problem, options) { estimated::fit(&problem, options) } else { exact::fit(&problem, options) }
}

/// Whether the model lacks an exact answer at a value with no round ratio to anything, or else at an end of the range.
fn needs_estimates(problem: &Problem, options: &Options) -> bool {
    let [low, high] = problem.range;
    let lacks_answer = |x: f64| {
        let attempt = problem.ask(x, |model| problem.query.attempt(model, &options.quiet()));
        attempt.is_ok_and(|attempt| attempt.needs_estimate())
    };
    options.allows_estimate(problem.model)
        && [low + (high - low) * std::f64::consts::FRAC_1_PI, low, high].into_iter().any(lacks_answer)
}
