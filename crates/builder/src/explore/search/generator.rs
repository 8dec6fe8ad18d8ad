//! What a search asks of the thing that it explores.

use crate::error::BuildError;
use crate::work::Work;

/// Knows what can follow a state.
pub(crate) trait Generator {
    /// What to keep of a transition besides its target, such as its chance.
    type Move;

    /// What to keep of a state, such as its reward.
    type Note;

    /// Gives `arrive` each state that can follow `state`. For a search that goes likeliest first, that one must come
    /// first.
    fn step(&mut self, state: &[u64], arrive: impl FnMut(&[u64], Self::Move)) -> Result<Self::Note, BuildError>;

    /// All that its steps have taken.
    fn work(&self) -> Work;
}
