//! The ways that a step can turn out, merged wherever they come to the same.

use procchain_model::internal::{Explain, Number, Set, Span, count, error_at};

use crate::error::BuildError;
use crate::state::Words;

/// The most ways that one step may turn out.
const MAX_OUTCOMES: usize = 65_536;

/// One way that the step has gone so far.
pub(crate) struct Outcome<S> {
    pub state: Words,
    pub chance: S,
    /// The procs that fired and will still be read.
    pub(super) pending: Set,
}

impl<S> Outcome<S> {
    /// The same so far, with another chance.
    pub(super) fn fork(&self, chance: S) -> Self {
        Self { state: Words::from_slice(&self.state), chance, pending: self.pending }
    }
}

/// Forgets all that is pending but `kept`, and merges the outcomes that are then alike.
pub(super) fn merge<S: Number>(outcomes: &mut Vec<Outcome<S>>, kept: Set) {
    outcomes.iter_mut().for_each(|outcome| outcome.pending = outcome.pending & kept);
    merge_alike(outcomes);
}

pub(super) fn merge_alike<S: Number>(outcomes: &mut Vec<Outcome<S>>) {
    outcomes.sort_unstable_by(|a, b| (&a.state[..], a.pending).cmp(&(&b.state[..], b.pending)));
    outcomes.dedup_by(|later, kept| {
        let alike = later.state.iter().eq(&kept.state) && later.pending == kept.pending;
        if alike {
            kept.chance += &later.chance;
        }
        alike
    });
    outcomes.retain(|outcome| !outcome.chance.is_zero());
}

/// For a list that is growing: merges it whenever it has doubled past the limit, and refuses it if that is not enough.
pub(super) fn keep_within_limit<S: Number>(outcomes: &mut Vec<Outcome<S>>, cause: &Span) -> Result<(), BuildError> {
    if outcomes.len() <= 2 * MAX_OUTCOMES {
        return Ok(());
    }
    merge_alike(outcomes);
    check_count(outcomes, cause)
}

/// Refuses more outcomes than the limit, and blames `cause`.
pub(super) fn check_count<S>(outcomes: &[Outcome<S>], cause: &Span) -> Result<(), BuildError> {
    if outcomes.len() <= MAX_OUTCOMES {
        return Ok(());
    }
    let message = format!("one instant has too many branches: more than the limit of {}", count(MAX_OUTCOMES));
    Err(BuildError::TooLarge(error_at(cause, message).label("the limit is passed here").help(
        "each proc, `OneOf` and `Between` multiplies the branches: let fewer of them affect each other, or give them different `offset`s",
    )))
}
