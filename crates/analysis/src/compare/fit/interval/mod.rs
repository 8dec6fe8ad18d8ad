//! The values of a param that a count agrees with.
//!
//! At each value, the count has two *tails*: the chance of so many or fewer, and of so many or more. It *agrees* with
//! the value if neither is under the least tail that its confidence allows. The interval runs from the lowest such
//! value to the highest, and so holds the true one at least that often. For a flat chance it is Clopper and Pearson's.
//!
//! The two tails sum to 1 or more, so where one just reaches the least, the other is well above it. Each tail is
//! therefore followed alone, and no stretch of agreement can hide between two points of the scan.

mod estimated;
mod exact;
mod search;

use procchain_model::internal::short;

use super::problem::{Fit, Problem};
use crate::common::count::Count;
use crate::common::error::Error;
use crate::common::options::Options;
use crate::planner::attempt;
use crate::results::averages::EstimateReport;
pub(super) use search::End;
use search::{Agreement, search};

pub(super) struct Interval {
    pub ends: [End; 2],
    pub estimate: Option<EstimateReport>,
    pub warnings: Vec<String>,
}

impl Interval {
    /// Whether `x` lies within it, if that is known.
    pub fn holds(&self, x: f64) -> Option<bool> {
        let is_within = |end: End, outwards: f64| match end {
            End::At { x: end, error } if (x - end).abs() < 3.0 * error => None,
            End::At { x: end, .. } => Some((x - end) * outwards <= 0.0),
            End::Beyond(last) => ((x - last) * outwards <= 0.0).then_some(true),
            End::Unknown => None,
        };
        match [is_within(self.ends[0], -1.0), is_within(self.ends[1], 1.0)] {
            [Some(false), _] | [_, Some(false)] => Some(false),
            [above_low, below_high] => above_low.and(below_high),
        }
    }
}

/// The interval of a `count` of the `proc` with that index, around the `fit` to it.
pub(super) fn interval(
    problem: &Problem,
    (proc, count): (usize, &Count),
    fit: &Fit,
    options: &Options,
) -> Result<Interval, Error> {
    let known = [&[fit.value], &fit.others[..]].concat();
    let exactly = |options: &Options| {
        search(problem, &known, &mut exact::Exact { problem, proc, count, options: options.quiet() })
    };
    let found = match fit.results.estimate {
        Some(_) => None,
        None => attempt("interval", problem.model, options, exactly)?.exact(),
    };
    let (Agreement { ends, has_gaps }, estimate) = match found {
        Some(agreement) => (agreement, None),
        None => {
            let mut estimated = estimated::Estimated::new(problem, proc, count, options);
            (search(problem, &known, &mut estimated)?, estimated.report)
        }
    };
    let ends = [0, 1].map(|side| closed_at_a_limit(problem, count, side, ends[side]));
    let mut warnings = open_ends(problem, ends);
    if has_gaps {
        warnings.push(format!("the count disagrees with some values of `{}` within its interval", problem.param));
    }
    warnings.extend(estimate.iter().flat_map(|estimate| estimate.warnings.clone()));
    Ok(Interval { ends, estimate, warnings })
}

/// An interval that reaches the end of the range on one `side` ends there, if the param can go no further.
fn closed_at_a_limit(problem: &Problem, count: &Count, side: usize, end: End) -> End {
    let [low, high] = problem.range;
    let step = if problem.is_whole { 1.0 } else { 1e-6 * (high - low) };
    let is_limit = |x: f64| {
        let is_no_rate = side == 0 && x == 0.0 && count.seen == 0;
        is_no_rate || problem.model.with_values(&[(problem.param, x + [-step, step][side])]).is_err()
    };
    match end {
        End::Beyond(x) if x == problem.allowed(problem.range[side]) && is_limit(x) => End::At { x, error: 0.0 },
        end => end,
    }
}

fn open_ends(problem: &Problem, ends: [End; 2]) -> Vec<String> {
    let param = problem.param;
    if let [End::Unknown, _] = ends {
        return vec![format!(
            "the count disagrees with this model and these attempts at every value of `{param}` that was tried: widen \
             the range"
        )];
    }
    let warning = |(side, end): (usize, End)| {
        let End::Beyond(x) = end else { return None };
        let (which, beyond) = [("lower", "below"), ("upper", "above")][side];
        let why = if x == problem.allowed(problem.range[side]) {
            "outside the range: widen that to see it"
        } else {
            "where the model has no answer"
        };
        Some(format!("the {which} end of the interval lies {beyond} {param}={}, {why}", short(x)))
    };
    ends.into_iter().enumerate().filter_map(warning).collect()
}
