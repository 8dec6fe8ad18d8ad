//! What one trigger remembers: its waiting firings, and its timer.

use procchain_model::internal::MAX_WAITING;

use crate::state::Field;

pub(crate) struct TriggerMechanic {
    /// Its index in the model.
    pub index: usize,
    pub waiting: Field,
    /// What is left of its interval. For an `Even` trigger that is a share, so that a change of speed changes no state.
    /// For a `Cast` it is seconds, and 0 while the interval has begun but has not been read. It is 0 while paused.
    pub timer: Field,
    pub is_cast: bool,
    /// The slot of the buff that must be up for its timer to run.
    pub during: Option<usize>,
}

impl TriggerMechanic {
    pub fn fire(&self, state: &mut [u64]) {
        self.waiting.set(state, (self.waiting.get(state) + 1).min(MAX_WAITING.into()));
    }

    pub fn restart(&self, state: &mut [u64]) {
        let has_share = self.timer.is_used() && !self.is_cast;
        self.set_left(state, f64::from(has_share));
    }

    pub fn left(&self, state: &[u64]) -> f64 {
        f64::from_bits(self.timer.get(state))
    }

    pub fn set_left(&self, state: &mut [u64], left: f64) {
        self.timer.set(state, left.to_bits());
    }
}
