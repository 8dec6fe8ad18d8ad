//! Whether a search repeats one that was [refused](crate::refusals).
//!
//! Its *fingerprint* is a hash of all the outcomes along one path from the pull, which takes each outcome of a step
//! with even odds. Two chains with the same steps have the same path, whatever their chances.

use procchain_model::internal::{Finish, Number, Rules};

use super::index::hash_after;
use crate::error::BuildError;
use crate::options::Options;
use crate::part::Part;
use crate::refusals::{Search, Sought};
use crate::state::Words;
use crate::time::moments::{Moments, Stepper};
use crate::time::ticks::{Instants, Step};

/// The outcomes in a fingerprint, which take a few milliseconds.
const OUTCOMES: usize = 10_000;

/// What `run` gives, which searches these `instants`, with a `finish` only as far as that.
pub(super) fn of_instants<S: Number, T>(
    (rules, instants): (&Rules<S>, &Instants<S>),
    finish: Option<&Finish>,
    options: &Options,
    run: impl FnOnce() -> Result<T, BuildError>,
) -> Result<T, BuildError> {
    let Some(refusals) = &options.refusals else { return run() };
    let search = Search {
        sought: if finish.is_some() { Sought::StatesShortOfGoal } else { Sought::Instants(instants.extra) },
        part: instants.mechanics.part,
        shape: rules.shaping_values(finish),
        ranges: instants.factors.iter().map(|factor| factor.values).collect(),
        limits: limits_of(options),
    };
    let of_path = || {
        let mut step = Step::new(rules, instants);
        fingerprint(instants.before_pull(), |state| {
            Some(step.outcomes(state).ok()?.iter().map(|outcome| outcome.state.clone()).collect())
        })
    };
    refusals.or_else(search, of_path, run)
}

/// What `run` gives, which searches the moments of `part`.
pub(super) fn of_moments<T>(
    (rules, part): (&Rules<f64>, Part),
    options: &Options,
    run: impl FnOnce() -> Result<T, BuildError>,
) -> Result<T, BuildError> {
    let Some(refusals) = &options.refusals else { return run() };
    let shape = rules.shaping_values(None);
    let search = Search { sought: Sought::Moments, part, shape, ranges: Vec::new(), limits: limits_of(options) };
    let of_path = || {
        let moments = Moments::new(rules, part).ok()?;
        let mut stepper = Stepper::new(rules, &moments).ok()?;
        fingerprint(moments.at_pull.clone(), |state| {
            stepper.step_from(state).ok()?;
            Some(stepper.moves.iter().map(|(next, _)| next.clone()).collect())
        })
    };
    refusals.or_else(search, of_path, run)
}

fn limits_of(options: &Options) -> [f64; 3] {
    [options.state_limit() as f64, options.transition_limit() as f64, options.budget.under_cap(f64::INFINITY)]
}

/// `None` if a step on the path has a fault.
fn fingerprint(mut state: Words, mut outcomes_of: impl FnMut(&[u64]) -> Option<Vec<Words>>) -> Option<u64> {
    let mut hash = 0;
    let mut seen = 0;
    while seen < OUTCOMES {
        let mut outcomes = outcomes_of(&state).filter(|outcomes| !outcomes.is_empty())?;
        outcomes.sort_unstable();
        seen += outcomes.len();
        hash = outcomes.iter().fold(hash_after(hash, &[seen as u64]), |hash, outcome| hash_after(hash, outcome));
        state = outcomes.swap_remove((hash >> 32) as usize % outcomes.len());
    }
    Some(hash)
}
