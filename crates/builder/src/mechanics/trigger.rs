//! What one trigger remembers: its waiting firings, and its timer.

use procchain_model::internal::MAX_WAITING;

use crate::state::Field;

pub(crate) struct TriggerMechanic {
    /// Its index in the model.
    pub index: usize,
    pub waiting: Field,
    /// For an `Even` trigger: the share of an interval that is left. A change of speed then changes no state.
    pub timer: Field,
}

impl TriggerMechanic {
    pub fn fire(&self, state: &mut [u64]) {
        self.waiting.set(state, (self.waiting.get(state) + 1).min(MAX_WAITING.into()));
    }

    pub fn restart(&self, state: &mut [u64]) {
        self.set_share_left(state, 1.0);
    }

    pub fn share_left(&self, state: &[u64]) -> f64 {
        f64::from_bits(self.timer.get(state))
    }

    pub fn set_share_left(&self, state: &mut [u64], share: f64) {
        self.timer.set(state, share.to_bits());
    }
}
