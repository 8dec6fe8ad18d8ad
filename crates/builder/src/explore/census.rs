//! Counts the states of a chain without storing it.

use procchain_model::internal::{Number, Rules};

use super::limits::{self, BETWEEN_CHECKS, Limit, Stop};
use super::state_set::StateSet;
use super::templates::{Templates, apply};
use crate::options::Options;
use crate::time::ticks::Instants;

/// The numbers of states and of transitions.
pub(super) fn count<S: Number>(rules: &Rules<S>, instants: &Instants<S>, options: &Options) -> Result<[f64; 2], Stop> {
    match instants.words {
        1 => count_with(rules, instants, options, &mut [0], &mut [0]),
        words => count_with(rules, instants, options, &mut vec![0; words], &mut vec![0; words]),
    }
}

/// The newest state goes first. That strays furthest from what has been seen, and so passes a limit soonest.
#[inline(always)]
fn count_with<S: Number>(
    rules: &Rules<S>,
    instants: &Instants<S>,
    options: &Options,
    state: &mut [u64],
    next: &mut [u64],
) -> Result<[f64; 2], Stop> {
    let mut templates = Templates::without_rewards(rules, instants);
    let words = state.len();
    let mut seen = StateSet::new(words);
    let mut pending = instants.before_pull().to_vec();
    seen.insert(&pending);
    let mut states = 1;
    let mut transitions = 0;
    let mut checkpoint = 0;
    while let Some(last) = pending.len().checked_sub(words) {
        state.copy_from_slice(&pending[last..]);
        pending.truncate(last);
        for (edits, _) in templates.moves(state).map_err(Stop::Failed)?.possible(words) {
            apply(edits, state, next);
            transitions += 1;
            if seen.insert(next) {
                pending.extend_from_slice(next);
                states += 1;
            }
        }
        if states > options.state_limit() {
            return Err(Stop::Passed(Limit::States));
        }
        if transitions >= checkpoint {
            limits::check(states, words, transitions, options)?;
            options.progress.report("states counted", states as u64, None);
            checkpoint = transitions + BETWEEN_CHECKS;
        }
    }
    Ok([states as f64, transitions as f64])
}
