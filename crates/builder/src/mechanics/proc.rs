//! What one proc remembers: its cooldown, and the memory of its roll.

use procchain_model::internal::{Rules, Set};

use super::roll::RollMechanic;
use super::timescale::{Duration, StateLayout, Timescale};
use crate::error::BuildError;
use crate::part::Part;
use crate::state::Field;

/// One proc's fields in a state: its cooldown, and its roll's memory.
pub(crate) struct ProcMechanic<T: Timescale> {
    /// Its index in the model.
    pub index: usize,
    pub roll: RollMechanic<T>,
    /// The procs that it reads.
    pub reads: Set,
    /// The procs that later ones read.
    pub read_later: Set,
    /// The time until it may attempt, up to `longest_wait`.
    pub wait: Field,
    pub longest_wait: Duration,
    pub scale: T,
    /// Where effects must wait for all the rolls: how the attempt went, from its roll until its effects have run.
    pub(super) verdict: Field,
    cooldown: Duration,
    pull_cooldown: Duration,
}

impl<T: Timescale> ProcMechanic<T> {
    pub fn new(
        rules: &Rules<T::Number>,
        index: usize,
        part: Part,
        defers_effects: bool,
        layout: &mut impl StateLayout<T>,
    ) -> Result<Self, BuildError> {
        let proc = &rules.procs[index];
        let scale = layout.cooldown_scale();
        let cooldown = scale.duration(&proc.cooldown);
        let pull_cooldown = scale.duration(&proc.pull_cooldown);
        let longest_wait = T::difference(cooldown, scale.lapse(T::AFTER_ROLL)).unwrap_or(0).max(pull_cooldown);
        let reads = |proc: usize| rules.read_by(&rules.procs[proc]).procs;
        Ok(Self {
            index,
            wait: layout.timer(longest_wait),
            roll: RollMechanic::new(rules, proc, layout)?,
            reads: reads(index),
            read_later: part
                .procs()
                .iter()
                .filter(|&later| later > index)
                .flat_map(|later| reads(later).iter())
                .collect(),
            verdict: layout.counter(if defers_effects { 2 } else { 0 }),
            longest_wait,
            scale,
            cooldown,
            pull_cooldown,
        })
    }

    pub fn set_for_pull(&self, state: &mut [u64]) {
        self.wait.set(state, self.pull_cooldown);
        self.roll.set_for_pull(state);
    }

    pub fn is_ready(&self, state: &[u64]) -> bool {
        self.wait.get(state) == 0
    }

    /// Takes `by` off the cooldown.
    pub fn hasten(&self, state: &mut [u64], by: Duration) {
        self.wait.set(state, T::difference(self.wait.get(state), by).unwrap_or(0));
    }

    /// Remembers the `success` of an attempt, if one took place, and then lets `lapse` pass.
    pub fn advance(&self, state: &mut [u64], success: Option<bool>, lapse: T::Lapse) {
        let wait = if success == Some(true) { self.cooldown } else { self.wait.get(state) };
        self.wait.set(state, T::difference(wait, self.scale.lapse(lapse)).unwrap_or(0));
        self.roll.advance(state, success, lapse);
    }
}
