//! The limits on a chain's size, and why a search for its states stops.

use procchain_model::internal::count;

use crate::error::BuildError;
use crate::options::Options;

/// How far past a limit a guess must be to refuse a chain without counting it.
pub(super) const SURE_MARGIN: f64 = 10.0;

/// Transitions between two looks at the limits that are not checked at every state.
pub(super) const BETWEEN_CHECKS: usize = 1 << 12;

/// A limit on a chain's size.
#[derive(Clone, Copy)]
pub(crate) enum Limit {
    States,
    /// Far too many states, by this estimate.
    EstimatedStates(f64),
    Transitions,
    /// Memory for very wide states.
    Words,
    /// The time or the memory for a trial, which has found so many states and no end to them.
    Trial(usize),
}

/// Why a search of states ended early.
pub(crate) enum Stop {
    Failed(BuildError),
    Passed(Limit),
}

/// Stops a search that has found `states`, each of `words` words, and `transitions`, if that is too many.
pub(super) fn check(states: usize, words: usize, transitions: usize, options: &Options) -> Result<(), Stop> {
    match () {
        () if states > options.state_limit() => Err(Stop::Passed(Limit::States)),
        () if states.saturating_mul(words) > options.entry_limit() / 2 => Err(Stop::Passed(Limit::Words)),
        () if transitions > options.transition_limit() => Err(Stop::Passed(Limit::Transitions)),
        () => Ok(()),
    }
}

/// In words, a trial that ended at so many `states` of this `kind`.
pub(super) fn end_of_trial(kind: &str, states: usize, options: &Options) -> String {
    let count_of_them = if options.has_whole_trial() { "a count" } else { "a brief count" };
    format!("too many {kind} to go on: {count_of_them} reached {}, with no end to them in sight", count(states))
}
