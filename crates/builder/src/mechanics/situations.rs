//! The stats at each combination of stack counts, worked out once.

use procchain_model::internal::{Number, Rules, Situation};
use rustc_hash::FxHashMap;

use super::members::Mechanics;
use super::timescale::Timescale;
use crate::state::Words;

/// Combinations of stack counts to remember before starting afresh.
const MAX_KEPT: usize = 1 << 16;

/// Each situation comes with `Notes`, for values that its user has worked out from its stacks.
pub(crate) struct Situations<'a, S, Notes = ()> {
    rules: &'a Rules<S>,
    known: FxHashMap<Words, (Situation<'a, S>, Notes)>,
}

impl<'a, S: Number, Notes: Default> Situations<'a, S, Notes> {
    pub fn new(rules: &'a Rules<S>) -> Self {
        Self { rules, known: FxHashMap::default() }
    }

    /// At the stack counts and timers of `state`, while `trigger` is firing.
    pub fn at<T: Timescale<Number = S>>(
        &mut self,
        mechanics: &Mechanics<T>,
        state: &[u64],
        trigger: Option<usize>,
    ) -> &mut (Situation<'a, S>, Notes) {
        if self.known.len() > MAX_KEPT {
            self.known.clear();
        }
        let mut key = mechanics.stack_key(state);
        key.extend(trigger.map(|trigger| trigger as u64));
        let known = self.known.entry(key).or_insert_with(|| {
            let mut situation = Situation::new(self.rules, mechanics.stacks(state));
            situation.trigger = trigger;
            (situation, Notes::default())
        });
        if !mechanics.timers_read.is_empty() {
            known.0.set_gauges(mechanics.timers(state));
        }
        known
    }
}
