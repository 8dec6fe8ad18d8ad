//! The ways that a step can turn out, merged wherever they come to the same.

use procchain_model::internal::{Explain, Number, Set, Span, count, error_at};

use crate::error::BuildError;
use crate::state::{Words, copy_of};

/// One way that the step has gone so far.
pub(crate) struct Outcome<S> {
    pub state: Words,
    pub chance: S,
    /// The procs that fired and will still be read.
    pub(super) pending: Set,
}

impl<S> Outcome<S> {
    /// The same so far, with another chance.
    #[inline]
    pub(super) fn fork(&self, chance: S) -> Self {
        Self { state: copy_of(&self.state), chance, pending: self.pending }
    }
}

/// Forgets all that is pending but `kept`, and merges the outcomes that are then alike.
pub(super) fn merge<S: Number>(outcomes: &mut Vec<Outcome<S>>, kept: Set) {
    outcomes.iter_mut().for_each(|outcome| outcome.pending = outcome.pending & kept);
    merge_alike(outcomes);
}

pub(super) fn merge_alike<S: Number>(outcomes: &mut Vec<Outcome<S>>) {
    // The first word nearly always decides.
    let in_full = |a: &Outcome<S>, b: &Outcome<S>| (&a.state[..], a.pending).cmp(&(&b.state[..], b.pending));
    outcomes.sort_unstable_by(|a, b| a.state[0].cmp(&b.state[0]).then_with(|| in_full(a, b)));
    outcomes.dedup_by(|later, kept| {
        let alike = later.state.iter().eq(&kept.state) && later.pending == kept.pending;
        if alike {
            kept.chance += &later.chance;
        }
        alike
    });
    outcomes.retain(|outcome| !outcome.chance.is_zero());
}

/// The most ways that a step may turn out.
#[derive(Clone, Copy)]
pub(super) struct Branches(usize);

impl Branches {
    /// So many take a few milliseconds for each state.
    pub const USUAL: Self = Self(65_536);

    /// Where each value of a `Between` is an outcome: room for the widest gain that can be counted, a million units, on
    /// both sides of a roll.
    pub const WITH_DRAWN_GAINS: Self = Self(1 << 21);

    /// For a list that is growing: merges it whenever it has doubled past the limit, and refuses it if that is not
    /// enough.
    #[inline]
    pub fn keep<S: Number>(self, outcomes: &mut Vec<Outcome<S>>, cause: &Span) -> Result<(), BuildError> {
        if outcomes.len() <= 2 * self.0 {
            return Ok(());
        }
        merge_alike(outcomes);
        self.check(outcomes.len(), cause)
    }

    /// Refuses more `outcomes` than the limit, and blames `cause`.
    #[inline]
    pub fn check(self, outcomes: usize, cause: &Span) -> Result<(), BuildError> {
        if outcomes <= self.0 { Ok(()) } else { Err(self.refusal(cause)) }
    }

    #[cold]
    fn refusal(self, cause: &Span) -> BuildError {
        let message = format!("one instant has too many branches: more than the limit of {}", count(self.0));
        let help = "each proc, `OneOf` and `Between` multiplies the branches: let fewer of them affect each other, \
                    or give them different `offset`s";
        BuildError::TooLarge(error_at(cause, message).label("the limit is passed here").help(help))
    }
}
