//! A chain that is sure to be left, and the visits to its states until then.

use crate::columns::Columns;
use crate::error::SolveError;
use crate::long_run::long_run_of_columns;
use crate::methods::{Choice, visit};
use crate::options::{Method, Options};
use crate::sum::{Sum, accurate_sum};

/// The relative error to put up with where condensing would take long. The estimate of it is cautious, as it takes all
/// of a distribution's error to lie in one small share.
const TOLERANCE: f64 = 1e-7;

/// The work for better digits than those, which should not be felt.
const POLISHING_WORK: f64 = 1.5e8;

/// A chain whose columns may sum to less than 1: the rest leaves it for good.
pub(super) struct Substochastic {
    /// With one more state, the *outside*, which every exit leads to. Its own moves are set for each use.
    closed: Columns<f64>,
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
    /// `column` adds a state's moves to an empty list, and returns its exit, in any common scale. A state with neither
    /// is left at once. There are at most so many `transitions`, exits included.
    pub fn new(states: usize, transitions: usize, column: impl Fn(usize, &mut Vec<(u32, f64)>) -> f64) -> Self {
        let mut starts = Vec::with_capacity(states + 2);
        // With room for the outside to lead to every state.
        let mut entries = (Vec::with_capacity(transitions + states), Vec::with_capacity(transitions + states));
        let mut moves = Vec::new();
        for state in 0..states {
            starts.push(entries.0.len() as u32);
            let exit = column(state, &mut moves);
            let total = exit + accurate_sum(moves.iter().map(|step| step.1));
            let exit = (states as u32, if total > 0.0 { exit / total } else { 1.0 });
            let scaled = moves.drain(..).map(|(target, chance)| (target, chance / total));
            entries.extend(scaled.chain([exit]).filter(|step| step.1 > 0.0));
        }
        starts.extend([entries.0.len() as u32; 2]);
        Self { closed: Columns::new(starts, entries.0, entries.1) }
    }

    fn outside(&self) -> usize {
        self.closed.states() - 1
    }

    /// An upper bound on the transitions of a chain with the same moves, and an exit from each state.
    pub fn most_transitions(&self) -> usize {
        self.closed.transitions() + self.outside()
    }

    /// The transitions from `state` that stay within the chain.
    pub fn moves(&self, state: usize) -> impl Iterator<Item = (usize, &f64)> {
        self.closed.moves(state).filter(|step| step.0 != self.outside())
    }

    /// Each column lists the transitions into its state from within the chain.
    pub fn ways_in(&mut self) -> Columns<f64> {
        self.closed.replace_last([]);
        self.closed.transposed()
    }

    /// As a stochastic chain whose last state is the outside, which is never left.
    pub fn absorbing(&mut self) -> Columns<f64> {
        self.closed.replace_last([(self.outside() as u32, 1.0)]);
        self.closed.clone()
    }

    /// The sum of the visits that follow from `arrivals` at every state.
    ///
    /// Starting again from all of them would give each state a second way in, and so leave no countdown to fold. So
    /// what arrives at a state with one way in is first carried on, until it meets another way. States were found
    /// nearest first, so one pass does that.
    pub fn all_visits(&mut self, mut arrivals: Vec<f64>, options: &Options) -> Result<f64, SolveError> {
        self.closed.replace_last([]);
        let ways_in = self.closed.ways_in();
        let mut carried = Sum::default();
        arrivals.push(0.0);
        for state in (0..self.outside()).filter(|&state| ways_in[state] == 1) {
            let mass = std::mem::take(&mut arrivals[state]);
            if mass > 0.0 {
                carried.add(visit(&self.closed, state, mass, |target, flow| arrivals[target] += flow));
            }
        }
        arrivals.pop();
        if arrivals.iter().all(|&mass| mass == 0.0) {
            return Ok(carried.value());
        }
        Ok(carried.value() + accurate_sum(self.visits(&arrivals, |_| 1.0, options)?.counts))
    }

    /// The visits that follow from `arrivals` at each state. `share_that_matters` says how small a part of all the
    /// exits must still be accurate.
    ///
    /// If the chain starts again whenever it is left, its long run is in proportion to the visits. Condensing finds
    /// that without subtraction, so a mean of ten million steps costs no more digits or time than a mean of ten.
    pub fn visits(
        &mut self,
        arrivals: &[f64],
        share_that_matters: impl Fn(&[f64]) -> f64,
        options: &Options,
    ) -> Result<Visits, SolveError> {
        let total = accurate_sum(arrivals.iter().copied());
        let restarts =
            (0..).zip(arrivals).map(|(state, arrivals)| (state, arrivals / total)).filter(|start| start.1 > 0.0);
        self.closed.replace_last(restarts);
        let (chain, outside) = (&self.closed, self.outside());
        let solve = |options: &Options| {
            let solution = long_run_of_columns(chain, outside, options)?;
            let method = solution.method;
            let rounds = solution.distribution[outside];
            let counts: Vec<f64> =
                solution.distribution.into_iter().take(outside).map(|share| share / rounds * total).collect();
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
