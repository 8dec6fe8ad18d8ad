//! A chain that is sure to be left, and the visits to its states until then.

use crate::columns::Columns;
use crate::error::SolveError;
use crate::long_run::long_run_of_columns;
use crate::methods::Choice;
use crate::options::{Method, Options};
use crate::sum::accurate_sum;

/// The relative error to put up with where condensing would take long. The estimate of it is cautious, as it takes all
/// of a distribution's error to lie in one small share.
const TOLERANCE: f64 = 1e-7;

/// The work for better digits than those, which should not be felt.
const POLISHING_WORK: f64 = 1.5e8;

/// A chain whose columns may sum to less than 1: the rest leaves it for good.
pub(super) struct Substochastic {
    /// The transitions that stay within the chain.
    pub inner: Columns<f64>,
    /// The chance of leaving from each state.
    pub exits: Vec<f64>,
}

pub(super) struct Visits {
    /// The mean number of visits to each state.
    pub counts: Vec<f64>,
    pub method: Method,
    pub choices: Vec<Choice>,
    /// An estimate of the relative error of what matters.
    pub error: f64,
}

impl Substochastic {
    /// `column` gives a state's moves and its exit, in any common scale. A state with neither is left at once.
    pub fn new(states: usize, column: impl Fn(usize) -> (Vec<(u32, f64)>, f64)) -> Self {
        let mut exits = Vec::with_capacity(states);
        let inner = Columns::collect((0..states).map(|state| {
            let (mut moves, exit) = column(state);
            let total = exit + accurate_sum(moves.iter().map(|step| step.1));
            exits.push(if total > 0.0 { exit / total } else { 1.0 });
            moves.retain_mut(|(_, chance)| {
                *chance /= total;
                *chance > 0.0
            });
            moves
        }));
        Self { inner, exits }
    }

    /// As a stochastic chain with one more state, which every exit leads to and which has the moves `onward`.
    pub fn closed(&self, onward: Vec<(u32, f64)>) -> Columns<f64> {
        let outside = self.exits.len() as u32;
        let column = |(state, &exit): (usize, &f64)| {
            let moves = self.inner.moves(state).map(|(target, &chance)| (target as u32, chance));
            moves.chain((exit > 0.0).then_some((outside, exit))).collect()
        };
        Columns::collect(self.exits.iter().enumerate().map(column).chain([onward]))
    }

    /// The visits that follow from `arrivals` at each state. `share_that_matters` says how small a part of all the
    /// exits must still be accurate.
    ///
    /// If the chain starts again whenever it is left, its long run is in proportion to the visits. Condensing finds
    /// that without subtraction, so a mean of ten million steps costs no more digits or time than a mean of ten.
    pub fn visits(
        &self,
        arrivals: &[f64],
        share_that_matters: impl Fn(&[f64]) -> f64,
        options: &Options,
    ) -> Result<Visits, SolveError> {
        let total = accurate_sum(arrivals.iter().copied());
        let restarts =
            (0..).zip(arrivals).map(|(state, arrivals)| (state, arrivals / total)).filter(|start| start.1 > 0.0);
        let chain = self.closed(restarts.collect());
        let outside = self.exits.len();
        let solve = |options: &Options| {
            let solution = long_run_of_columns(&chain, outside, options)?;
            let method = solution.method;
            let rounds = solution.distribution[outside];
            let counts: Vec<f64> =
                solution.distribution[..outside].iter().map(|share| share / rounds * total).collect();
            let error = solution.error_estimate
                / if method == Method::Condense { 1.0 } else { rounds * share_that_matters(&counts) };
            if method == Method::Condense && !accurate_sum(counts.iter().copied()).is_finite() {
                return Err(SolveError::OutOfRange { what: "the mean wait, of over 1e308 steps," });
            }
            let error = if error.is_nan() { f64::INFINITY } else { error };
            Ok(Visits { counts, method, choices: solution.choices, error })
        };
        let found = solve(options)?;
        if found.error <= options.accepted() {
            return Ok(found);
        }
        let tolerance = options.tolerance.unwrap_or(TOLERANCE);
        let will_do = found.error <= tolerance;
        let budget = if will_do { options.budget.capped(POLISHING_WORK) } else { options.budget };
        let may_condense = matches!(options.method, Method::Auto | Method::Iterate);
        let condensed = may_condense.then(|| solve(&Options { method: Method::Condense, budget, ..options.clone() }));
        match condensed {
            Some(Ok(condensed)) => Ok(Visits { choices: in_place_of(found), ..condensed }),
            _ if will_do => Ok(found),
            _ => Err(SolveError::Inaccurate { method: found.method, error_estimate: found.error, tolerance }),
        }
    }
}

/// The choices that led to `rough` visits, and then to condensing instead.
fn in_place_of(rough: Visits) -> Vec<Choice> {
    let mut choices = rough.choices;
    for choice in choices.iter_mut().filter(|choice| choice.is_taken) {
        choice.is_taken = false;
        choice.reason = format!("the goal is so rare that its relative error may be {:.1e}", rough.error).into();
    }
    choices.push(Choice { method: Method::Condense, is_taken: true, reason: "it keeps every digit".into() });
    choices
}
