//! A proc's rate from a count of it.

use std::ops::RangeInclusive;

use procchain_model::Model;
use procchain_model::internal::{Explain, error};

use super::interval::{End, interval};
use super::problem::{Fit, Found, Problem};
use super::target::solve;
use crate::common::count::Count;
use crate::common::error::Error;
use crate::common::frame::{Frame, Horizon};
use crate::common::options::Options;
use crate::planner::{Query, Question, Response};
use crate::results::averages::EstimateReport;
use crate::results::details::Details;
use crate::results::figure::Quantity;

/// What a count says of a param.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Rate {
    /// The value at which the mean count is what was seen, or else comes nearest to it, with the results of one fight
    /// there. Its warnings bear on the interval too.
    pub fit: Fit,
    /// The lowest and the highest value at which neither so many or more, nor so many or fewer, has a chance under
    /// (1 − confidence) / 2. An end is `None` if it lies beyond the values that were searched.
    pub interval: [Option<f64>; 2],
    /// The stretches of values that agree with the count, each as an interval. Mostly the interval is the only one.
    pub stretches: Vec<[Option<f64>; 2]>,
    /// If those chances were estimated: the standard error of each end.
    pub interval_errors: Option<[Option<f64>; 2]>,
    /// If those chances were estimated: what that took.
    pub interval_estimate: Option<EstimateReport>,
    /// Whether the count agrees with the value that the model itself gives the param. `None` if that cannot be told.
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
    let fight_at = |value: f64| problem.solution(value, whole_fight(&problem, count, value, options)?);
    let (mut fit, refusal) = match solve(&problem, options)? {
        Found::Met(found) => (Fit { results: fight_at(found.value)?.results, ..*found }, None),
        Found::Missed { nearest, refusal } => (fight_at(nearest)?, Some(refusal)),
    };
    let Some(found) = interval(&problem, (proc, count), &fit, options)? else {
        return Err(no_agreement(problem.param, refusal));
    };
    fit.warnings.extend(found.warnings);
    let value = |end: End| end.located().map(|(x, _)| x);
    Ok(Rate {
        fit,
        interval: found.ends.map(value),
        stretches: found.stretches.iter().map(|ends| ends.map(value)).collect(),
        interval_errors: found.estimate.as_ref().map(|_| found.ends.map(|end| end.located().map(|(_, error)| error))),
        agrees_with_model: found.agrees_with_model,
        interval_estimate: found.estimate,
    })
}

/// `refusal` says why no value gives the count as a mean, if none does.
fn no_agreement(param: &str, refusal: Option<Error>) -> Error {
    let message =
        format!("the count disagrees with this model and these attempts at every value of `{param}` that was tried");
    let report = refusal.iter().fold(error(message), |report, refusal| report.note(refusal.diagnostic().message()));
    Error::NoAnswer(report.help("widen the range, or check the length and the number of fights"))
}

/// One fight with the param at `x`. Where its spreads are too much work, its averages will do.
fn whole_fight(problem: &Problem, count: &Count, x: f64, options: &Options) -> Result<Response, Error> {
    problem.ask(x, |model| {
        let horizon = Horizon::Fight(count.seconds(model)?);
        let with = |details| Query::from(Question::Averages(horizon, details)).answer(model, options);
        match with(Details::ALL) {
            Err(Error::TooLarge(_)) => with(Details::NONE),
            answer => answer,
        }
    })
}
