//! What a fit is asked, and what it answers.

use std::ops::RangeInclusive;

use procchain_model::Model;
use procchain_model::internal::{Explain, error, short, significant};

use crate::common::count::Count;
use crate::common::error::Error;
use crate::common::frame::{Frame, Horizon};
use crate::compare::axis::{at_point, check_variable};
use crate::planner::{Answer, Query, Response};
use crate::results::averages::{Results, SolverReport};
use crate::results::figure::{Figure, Metric};
use crate::results::gaps::Gaps;
use crate::results::until::Until;

/// Which param to move, within which range, for which metric to meet the target.
pub(super) struct Problem<'a> {
    pub model: &'a Model,
    pub param: &'a str,
    pub range: [f64; 2],
    /// Whether the model takes only whole numbers for the param.
    pub is_whole: bool,
    pub metric: Metric,
    pub target: f64,
    pub query: Query,
    /// If the metric is a proc's rate and the target a count of it: that count.
    pub count: Option<&'a Count>,
}

/// A value of the param, with the metric there.
#[derive(Clone, Copy)]
pub(super) struct Point {
    pub x: f64,
    /// The metric less the target.
    pub miss: f64,
    /// The standard error of that; 0 if it is exact.
    pub error: f64,
    /// About how many states it took.
    pub states: usize,
}

/// Standard errors within which a point may be on either side of the target.
const UNDECIDED: f64 = 3.0;

impl Point {
    /// How far its noise may have moved it.
    pub fn noise(&self) -> f64 {
        UNDECIDED * self.error
    }

    /// Whether it may be on either side of the target.
    pub fn is_undecided(&self) -> bool {
        self.miss.abs() <= self.noise()
    }

    /// Whether the target lies between this and `other`.
    pub fn is_across_from(&self, other: &Self) -> bool {
        (self.miss < 0.0) != (other.miss < 0.0)
    }
}

/// What a search of the range comes to.
pub(super) enum Found {
    Met(Box<Fit>),
    /// No value that was tried meets the target.
    Missed {
        /// The one that comes nearest.
        nearest: f64,
        /// Why that will not do for a target.
        refusal: Error,
    },
}

/// The one of `points`, of which there are some, that is nearest to the target; the lowest of several.
pub(super) fn nearest(points: &[Point]) -> Point {
    let nearer = |best: Point, other: &Point| if other.miss.abs() < best.miss.abs() { *other } else { best };
    points.iter().fold(points[0], nearer)
}

/// Why part of a `scan` has no answer. An end at which the metric merely has no value, such as a wait at a chance of 0,
/// is no part worth a word.
pub(super) fn skipped(scan: &[Result<Point, Error>]) -> Option<Error> {
    let is_bare_end =
        |step: usize, error: &Error| (step == 0 || step + 1 == scan.len()) && matches!(error, Error::NoAnswer(_));
    let errors = scan.iter().enumerate().filter_map(|(step, point)| Some((step, point.as_ref().err()?)));
    errors.filter(|&(step, error)| !is_bare_end(step, error)).map(|(_, error)| error.clone()).next()
}

/// The `refusal` of a target, with the reason why part of the range was `skipped`.
pub(super) fn with_skipped(refusal: Error, skipped: Option<Error>) -> Error {
    match skipped {
        Some(skipped) => refusal.note(format!("part of the range was skipped: {}", skipped.diagnostic().message())),
        None => refusal,
    }
}

impl<'a> Problem<'a> {
    /// For the metric at `path`.
    pub fn new(
        model: &'a Model,
        (param, range): (&'a str, RangeInclusive<f64>),
        (path, target): (&str, f64),
        frame: &Frame,
    ) -> Result<Self, Error> {
        check_variable(model, param)?;
        let (low, high) = range.into_inner();
        if !(low < high && (high - low).is_finite() && target.is_finite()) {
            return Err(error("a fit needs a finite target, and LOW below HIGH by less than 1e308")
                .help("give a range like `p=0:1`")
                .into());
        }
        let (metric, query) = Query::for_path(model, frame, path)?;
        let query = query.with_whole_way();
        let accepts = |value: f64| model.with_values(&[(param, value)]).is_ok();
        let middle = low.midpoint(high).round();
        let is_whole = (low..=high).contains(&middle)
            && accepts(middle)
            && [-0.5, -0.001, 0.001, 0.5].iter().all(|part| !accepts(middle + part));
        Ok(Self { model, param, range: [low, high], is_whole, metric, target, query, count: None })
    }

    /// What is to meet the target, for a message.
    pub fn subject(&self) -> String {
        self.count.map_or_else(|| format!("`{}`", self.metric), |count| format!("the mean count of `{}`", count.proc))
    }

    /// The question to put to `model`, which has some value of the param.
    pub fn query_of(&self, model: &Model) -> Result<Query, Error> {
        let over_fight = |count: &Count| Ok(self.query.over(Horizon::Fight(count.seconds(model)?)));
        self.count.map_or_else(|| Ok(self.query.clone()), over_fight)
    }

    /// The figure that is to meet the target.
    fn figure(&self, response: &Response) -> Result<Figure, Error> {
        let figure = response.required(&self.metric)?;
        Ok(match (self.count, &response.answer) {
            (Some(count), Answer::Averages(fight)) => {
                figure.times(count.fights as f64 * fight.length.unwrap_or_default() / 60.0)
            }
            _ => figure,
        })
    }

    /// The point at `x`, where the question has this `response`.
    pub fn point(&self, x: f64, response: &Response) -> Result<Point, Error> {
        let Figure { value, error, .. } = self.figure(response)?;
        Ok(Point { x, miss: value - self.target, error: error.unwrap_or(0.0), states: response.states() })
    }

    /// The value of the param `step` steps of `steps` into the range.
    pub fn grid(&self, step: usize, steps: usize) -> f64 {
        let [low, high] = self.range;
        let x = if step == steps { high } else { low + (high - low) * step as f64 / steps as f64 };
        self.allowed(x)
    }

    /// `x`, or if the param must be whole, the nearest whole number in the range.
    pub fn allowed(&self, x: f64) -> f64 {
        let [low, high] = self.range;
        if self.is_whole { x.round().clamp(low.ceil(), high.floor()) } else { x }
    }

    /// The points met on the way from `start` towards a value that is `invalid`, in at most so many `halvings`.
    ///
    /// The search ends once the target is passed, or left far behind: a wait grows without bound as its chance nears 0,
    /// and so does its work.
    pub fn towards_edge(
        &self,
        start: Point,
        mut invalid: f64,
        halvings: usize,
        mut at: impl FnMut(f64) -> Result<Point, Error>,
    ) -> Vec<Point> {
        let mut points = Vec::new();
        for _ in 0..halvings {
            let middle = self.allowed(points.last().unwrap_or(&start).x.midpoint(invalid));
            match at(middle) {
                Ok(point) => {
                    points.push(point);
                    let is_far_behind = point.miss.abs() > 100.0 * start.miss.abs().max(self.target.abs());
                    if point.is_across_from(&start) || is_far_behind {
                        break;
                    }
                }
                Err(Error::TooLarge(_)) => break,
                Err(_) => invalid = middle,
            }
        }
        points
    }

    /// Each point of a `scan` of the whole range that has a neighbour with no answer, with that neighbour's value.
    pub fn edges(&self, scan: &[Result<Point, Error>]) -> Vec<(Point, f64)> {
        let steps = scan.len() - 1;
        let edge = |(step, pair): (usize, &[Result<Point, Error>])| match pair {
            [Ok(valid), Err(_)] => Some((*valid, self.grid(step + 1, steps))),
            [Err(_), Ok(valid)] => Some((*valid, self.grid(step, steps))),
            _ => None,
        };
        scan.windows(2).enumerate().filter_map(edge).collect()
    }

    /// Asks `question` of the model with the param at `x`.
    pub fn ask<T>(&self, x: f64, question: impl FnOnce(&Model) -> Result<T, Error>) -> Result<T, Error> {
        let values = [(self.param, x)];
        let answer = self.model.with_values(&values).map_err(Error::from).and_then(|model| question(&model));
        answer.map_err(|error| error.note(at_point(&values)))
    }

    /// The fit at `value`, where the question has this `response`.
    pub fn solution(&self, value: f64, response: Response) -> Result<Fit, Error> {
        let mut fit = Fit {
            value,
            standard_error: None,
            results: Results::without_averages(&self.model.with_values(&[(self.param, value)])?),
            gaps: None,
            until: None,
            miss: self.figure(&response)?.value - self.target,
            others: Vec::new(),
            skipped: None,
            warnings: response.warnings(&self.metric),
        };
        if let Some(estimate) = response.estimate() {
            fit.results.solver = SolverReport::ESTIMATE;
            fit.results.estimate = Some(estimate.clone());
        }
        if self.metric.quantity.is_quantile() {
            let which = if fit.results.estimate.is_some() { "only one of them" } else { "the lowest" };
            fit.warnings.push(format!(
                "a quantile moves in steps, so a range of values of `{}` can give this one, and the answer is {which}",
                self.param
            ));
        }
        match response.answer {
            Answer::Averages(results) => fit.results = *results,
            Answer::Gaps(gaps) => fit.gaps = Some(*gaps),
            Answer::Until(until) => fit.until = Some(*until),
        }
        Ok(fit)
    }

    /// For a target that none of the `points` passes. Each one's metric is `shown` so.
    pub fn out_of_reach(&self, points: &[Point], shown: impl Fn(&Point) -> String) -> Error {
        let mut by_value = points.to_vec();
        by_value.sort_by(|a, b| a.miss.total_cmp(&b.miss));
        let [lowest, highest] = [by_value[0], by_value[points.len() - 1]]
            .map(|end| format!("{} (at {}={})", shown(&end), self.param, short(significant(end.x, 6))));
        let message = format!(
            "the target {} seems out of reach: at the {} values that were tried, {} is from {lowest} to {highest}",
            short(self.target),
            points.len(),
            self.subject()
        );
        let other_way = match self.count {
            Some(_) => "check the length and the number of fights",
            None => "choose a target within these",
        };
        let report = error(message).help(format!("widen the range, or {other_way}"));
        Error::NoAnswer(report.help("if you expect a narrow peak, narrow the range around it"))
    }
}

/// A param's value that meets a target.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Fit {
    /// The lowest value found.
    pub value: f64,
    /// Its standard error, if the metric had to be estimated.
    pub standard_error: Option<f64>,
    /// The results there. For a metric of gaps or of a goal, these have the params but no averages.
    pub results: Results,
    /// For a metric of gaps: those gaps there.
    pub gaps: Option<Gaps>,
    /// For a metric of a goal: the way to it there.
    pub until: Option<Until>,
    /// The metric there less the target. It is more than rounding only where times that add up allow few digits,
    /// or the metric is an estimate, or no value gives a mean count that was asked for.
    pub miss: f64,
    /// Higher values that meet the target too.
    pub others: Vec<f64>,
    /// Why part of the range could not be searched, if it could not.
    pub skipped: Option<Error>,
    /// Reasons to doubt an estimate, and what else bears on how the value is read.
    pub warnings: Vec<String>,
}
