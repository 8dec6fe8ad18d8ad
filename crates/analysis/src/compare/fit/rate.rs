//! A proc's rate from a count of it.

use std::ops::RangeInclusive;

use procchain_model::Model;

use super::interval::{End, interval};
use super::problem::{Fit, Problem};
use super::target::solve;
use crate::common::count::Count;
use crate::common::error::Error;
use crate::common::frame::{Frame, Horizon};
use crate::common::options::Options;
use crate::planner::{Query, Response};
use crate::results::averages::EstimateReport;
use crate::results::details::Details;
use crate::results::figure::Quantity;

/// What a count says of a param.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Rate {
    /// The value at which the mean count is what was seen, with the results of one fight there. For a count of 0 it is
    /// the low end of the range. Its warnings bear on the interval too.
    pub fit: Fit,
    /// The lowest and the highest value at which neither so many or more, nor so many or fewer, has a chance under
    /// (1 − confidence) / 2. An end is `None` if it lies beyond the values that were searched.
    pub interval: [Option<f64>; 2],
    /// If those chances were estimated: the standard error of each end.
    pub interval_errors: Option<[Option<f64>; 2]>,
    /// If those chances were estimated: what that took.
    pub interval_estimate: Option<EstimateReport>,
    /// Whether the count agrees with the value that the model itself gives the param. `None` if the search cannot tell.
    pub agrees_with_model: Option<bool>,
}

pub(crate) fn rate(
    model: &Model,
    variable: (&str, RangeInclusive<f64>),
    count: &Count,
    options: &Options,
) -> Result<Rate, Error> {
    let proc = count.check(model)?;
    let path = Quantity::ProcsPerMinute.of(&count.proc).to_string();
    let frame = Frame::from(Horizon::Fight(count.seconds(model)?));
    let problem = Problem { count: Some(count), ..Problem::new(model, variable, (&path, count.seen as f64), &frame)? };
    let mut fit = if count.seen == 0 {
        let lowest = problem.allowed(problem.range[0]);
        let there = problem.solution(lowest, whole_fight(&problem, count, lowest, options)?)?;
        // This value is given, and so misses nothing.
        Fit { miss: 0.0, ..there }
    } else {
        let found = solve(&problem, options)?;
        let there = problem.solution(found.value, whole_fight(&problem, count, found.value, options)?)?;
        Fit { results: there.results, ..found }
    };
    let found = interval(&problem, (proc, count), &fit, options)?;
    fit.warnings.extend(found.warnings.iter().cloned());
    let ends = found.ends.map(|end| if let End::At { x, error } = end { Some((x, error)) } else { None });
    Ok(Rate {
        fit,
        interval: ends.map(|end| Some(end?.0)),
        interval_errors: found.estimate.as_ref().map(|_| ends.map(|end| Some(end?.1))),
        agrees_with_model: model.param(problem.param).and_then(|own| found.holds(own)),
        interval_estimate: found.estimate,
    })
}

/// One fight with the param at `x`. Where its spreads are too much work, its averages will do.
fn whole_fight(problem: &Problem, count: &Count, x: f64, options: &Options) -> Result<Response, Error> {
    problem.ask(x, |model| {
        let horizon = Horizon::Fight(count.seconds(model)?);
        let with = |details| Query::Averages(horizon, details).answer(model, options);
        match with(Details::ALL) {
            Err(Error::TooLarge(_)) => with(Details::NONE),
            answer => answer,
        }
    })
}
