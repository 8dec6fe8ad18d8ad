//! What one proc remembers: its cooldown, and the memory of its roll.

use procchain_model::internal::{Argument, Rules, Set};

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
    /// Whether the stacks and the occasion alone decide its chances.
    pub reads_only_stacks: bool,
    /// The procs that later ones read.
    pub read_later: Set,
    /// The time until it may attempt, up to `longest_wait`.
    pub wait: Field,
    pub longest_wait: Duration,
    pub scale: T,
    /// Where effects must wait for all the rolls: how the attempt went, from its roll until its effects have run.
    pub(super) verdict: Field,
    /// Whether `ready_in` reads its cooldown. That then stays as it stands until all the effects of an instant have
    /// run.
    pub is_read: bool,
    /// 0 if it varies.
    pub cooldown: Duration,
    pull_cooldown: Duration,
}

impl<T: Timescale> ProcMechanic<T> {
    pub fn new(
        rules: &Rules<T::Number>,
        index: usize,
        part: Part,
        defers_effects: bool,
        is_read: bool,
        layout: &mut impl StateLayout<T>,
    ) -> Result<Self, BuildError> {
        let proc = &rules.procs[index];
        let scale = layout.cooldown_scale(proc, is_read)?;
        let pull_cooldown = scale.duration(&proc.pull_cooldown);
        let (cooldown, longest) = match &proc.cooldown {
            Argument::Fixed(time) => (scale.duration(time), scale.duration(time)),
            Argument::Varying(_) => (0, scale.at_least(f64::MAX)),
        };
        let lapse_at_roll = if is_read { 0 } else { scale.lapse(T::AFTER_ROLL) };
        let longest_wait = T::difference(longest, lapse_at_roll).unwrap_or(0).max(pull_cooldown);
        let reads = |proc: usize| rules.read_by(&rules.procs[proc]).procs;
        Ok(Self {
            index,
            wait: layout.timer(longest_wait),
            roll: RollMechanic::new(rules, proc, layout)?,
            reads_only_stacks: reads(index).is_empty() && proc.timers().is_empty(),
            is_read,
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

    pub fn start_cooldown(&self, state: &mut [u64], cooldown: Duration) {
        let lapse = if self.is_read { 0 } else { self.scale.lapse(T::AFTER_ROLL) };
        self.wait.set(state, T::difference(cooldown, lapse).unwrap_or(0));
    }

    /// Remembers the `success` of an attempt, if one took place, and moves its memory on to the next instant. A success
    /// must then start the cooldown.
    pub fn after_roll(&self, state: &mut [u64], success: Option<bool>) {
        if !self.is_read {
            self.hasten(state, self.scale.lapse(T::AFTER_ROLL));
        }
        self.roll.advance(state, success, T::AFTER_ROLL);
    }

    /// Lets `lapse` pass with no attempt.
    pub fn age(&self, state: &mut [u64], lapse: T::Lapse) {
        self.hasten(state, self.scale.lapse(lapse));
        self.roll.advance(state, None, lapse);
    }
}
