//! When one proc may attempt: its schedule and its cooldown.

use procchain_model::internal::{Number, Rules, Set, short};

use super::phases::Op;
use super::roll::RollMachine;
use crate::BuildError;
use crate::part::Part;
use crate::state::{Countdown, Field, Packer};

pub(crate) struct ProcMachine<S> {
    /// Its index in the model.
    pub index: usize,
    pub roll: RollMachine<S>,
    pub on_proc: Vec<Op>,
    pub on_miss: Vec<Op>,
    /// The procs that it reads.
    pub reads: Set,
    /// The procs that later ones read.
    pub read_later: Set,
    name: String,
    every: u64,
    offset: u64,
    /// Instants at which it still may not attempt.
    wait: Field,
    wait_after_proc: u64,
    wait_at_pull: u64,
    tick: S,
}

impl<S: Number> ProcMachine<S> {
    pub fn new(rules: &Rules<S>, index: usize, part: Part, packer: &mut Packer) -> Result<Self, BuildError> {
        let proc = &rules.procs[index];
        // The instant of the proc itself uses up one tick of the cooldown.
        let (wait_after_proc, wait_at_pull) =
            (proc.cooldown.ticks_rounded_up().saturating_sub(1), proc.pull_cooldown.ticks_rounded_up());
        let wait = packer.counter(wait_after_proc.max(wait_at_pull), format!("the cooldown of `{}`", proc.name));
        if wait.is_used() {
            packer.countdowns.push(Countdown { field: wait, per_tick: 1 });
        }
        let reads = |proc: usize| rules.read_by(&rules.procs[proc]).procs;
        Ok(Self {
            index,
            roll: RollMachine::new(rules, proc, packer)?,
            on_proc: Op::compile(rules, &proc.on_proc, part)?,
            on_miss: Op::compile(rules, &proc.on_miss, part)?,
            reads: reads(index),
            read_later: part
                .procs()
                .iter()
                .filter(|&later| later > index)
                .flat_map(|later| reads(later).iter())
                .collect(),
            name: proc.name.clone(),
            every: proc.every.whole_ticks(),
            offset: proc.offset.whole_ticks(),
            wait,
            wait_after_proc,
            wait_at_pull,
            tick: rules.tick.seconds.clone(),
        })
    }

    pub fn set_for_pull(&self, state: &mut [u64]) {
        self.wait.set(state, self.wait_at_pull);
        self.roll.set_for_pull(state);
    }

    pub fn may_attempt(&self, state: &[u64], phase: u64) -> bool {
        phase % self.every == self.offset && self.wait.get(state) == 0
    }

    /// Brings the memory up to the next instant. `success` is that of the attempt at this one, if any took place.
    pub fn advance(&self, state: &mut [u64], success: Option<bool>) {
        let wait = if success == Some(true) { self.wait_after_proc } else { self.wait.get(state).saturating_sub(1) };
        self.wait.set(state, wait);
        self.roll.advance(state, success);
    }
}

impl ProcMachine<f64> {
    pub fn label(&self, state: &[u64]) -> Option<String> {
        let wait = self.wait.get(state);
        let cooldown = (wait > 0).then(|| format!("ready in {} s", short((wait + 1) as f64 * self.tick)));
        let facts: Vec<String> = cooldown.into_iter().chain(self.roll.label(state)).collect();
        (!facts.is_empty()).then(|| format!("{} {}", self.name, facts.join(", ")))
    }

    pub fn add_variables(&self, state: &[u64], variables: &mut Vec<(String, u64)>) {
        let fields = [("wait", self.wait)].into_iter().chain(self.roll.fields()).filter(|(_, field)| field.is_used());
        variables.extend(fields.map(|(what, field)| (format!("{}_{what}", self.name), field.get(state))));
    }
}
