//! The values of a param that a count agrees with.
//!
//! At each value, the count has two *tails*: the chance of so many or fewer, and of so many or more. It *agrees* with
//! the value if neither is under the least tail that its confidence allows. The interval runs from the lowest such
//! value to the highest, and so holds the true one at least that often. For a flat chance it is Clopper and Pearson's.
//!
//! The two tails sum to 1 or more, so where one just reaches the least, the other is well above it. Each tail is
//! therefore followed alone. Where the mean count turns back, the values that agree can be several *stretches*.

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
use search::{Agreement, Method, search};

pub(super) struct Interval {
    pub ends: [End; 2],
    pub stretches: Vec<[End; 2]>,
    pub agrees_with_model: Option<bool>,
    pub estimate: Option<EstimateReport>,
    pub warnings: Vec<String>,
}

/// The interval of a `count` of the `proc` with that index, around the `fit` to it. `None` if no value agrees.
pub(super) fn interval(
    problem: &Problem,
    (proc, count): (usize, &Count),
    fit: &Fit,
    options: &Options,
) -> Result<Option<Interval>, Error> {
    let known = [&[fit.value], &fit.others[..]].concat();
    let search = |method: &mut dyn Method| search(problem, count, &known, method);
    let exactly = |options: &Options| search(&mut exact::Exact { problem, proc, count, options: options.quiet() });
    let found = match fit.results.estimate {
        Some(_) => None,
        None => attempt("interval", problem.model, options, exactly)?.exact(),
    };
    let (Agreement { stretches, with_model }, estimate) = match found {
        Some(agreement) => (agreement, None),
        None => {
            let mut estimated = estimated::Estimated::new(problem, proc, count, options);
            (search(&mut estimated)?, estimated.report)
        }
    };
    let Some((&[lowest, _], &[_, highest])) = stretches.first().zip(stretches.last()) else { return Ok(None) };
    let ends = [lowest, highest];
    let mut warnings = open_ends(problem, ends);
    if stretches.len() > 1 {
        let (param, several) = (problem.param, stretches.len());
        warnings.push(format!("the values of `{param}` that agree with the count lie in {several} separate stretches"));
    }
    warnings.extend(estimate.iter().flat_map(|estimate| estimate.warnings.clone()));
    Ok(Some(Interval { ends, stretches, agrees_with_model: with_model, estimate, warnings }))
}

fn open_ends(problem: &Problem, ends: [End; 2]) -> Vec<String> {
    let param = problem.param;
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
