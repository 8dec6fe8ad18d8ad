//! A fit to a target, exact if it can be.

use std::ops::RangeInclusive;

use procchain_model::Model;

use super::problem::{Fit, Found, Problem};
use super::{estimated, exact};
use crate::common::error::Error;
use crate::common::frame::Frame;
use crate::common::options::Options;

/// Where in its range the `variable` param makes the metric at the path of the `target` equal its value.
pub(crate) fn fit(
    model: &Model,
    variable: (&str, RangeInclusive<f64>),
    target: (&str, f64),
    frame: &Frame,
    options: &Options,
) -> Result<Fit, Error> {
    let problem = Problem::new(model, variable, target, frame)?;
    match solve(&problem, options) {
        Ok(Found::Met(fit)) => Ok(*fit),
        Err(fault @ Error::Invalid(_)) => Err(fault),
        Ok(Found::Missed { refusal, .. }) | Err(refusal) => Err(problem.metric.refusal(refusal, Some(problem.target))),
    }
}

pub(super) fn solve(problem: &Problem, options: &Options) -> Result<Found, Error> {
    let options = &options.clone().sharing_refusals();
    if needs_estimates(problem, options) { estimated::fit(problem, options) } else { exact::fit(problem, options) }
}

/// Whether the model lacks an exact answer at a value with no round ratio to anything, or else at an end of the range.
fn needs_estimates(problem: &Problem, options: &Options) -> bool {
    let [low, high] = problem.range;
    let lacks_answer = |x: f64| {
        let attempt = problem.ask(x, |model| problem.query_of(model)?.attempt(model, &options.quiet()));
        attempt.is_ok_and(|attempt| attempt.needs_estimate())
    };
    options.allows_estimate(problem.model)
        && [low + (high - low) * std::f64::consts::FRAC_1_PI, low, high].into_iter().any(lacks_answer)
}
