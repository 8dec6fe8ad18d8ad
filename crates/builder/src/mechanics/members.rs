//! The buffs, procs and triggers of one part, and the events that are counted for them.

use procchain_model::internal::{Effect, Event, GainSite, Gauge, Reads, Rules};

use super::buff::BuffMechanic;
use super::proc::ProcMechanic;
use super::timescale::{StateLayout, Timescale};
use super::trigger::TriggerMechanic;
use crate::error::BuildError;
use crate::part::Part;
use crate::state::{Field, Words};

/// A part, laid out in the fields of a state. A *slot* is a place in one of these lists, not in the model.
pub(crate) struct Mechanics<T: Timescale> {
    pub part: Part,
    pub buffs: Vec<BuffMechanic<T>>,
    /// The slots of those that have a timer. Time does nothing to the others.
    pub timed: Vec<usize>,
    pub procs: Vec<ProcMechanic<T>>,
    /// Laid out by the kind of time that has them.
    pub triggers: Vec<TriggerMechanic>,
    /// The event of each `Gain` effect that depends on this part alone.
    pub(super) gains: Vec<Event>,
    /// Whether effects must wait for all the rolls, since a `Ready` or a `ready_in` meets the cooldowns that those
    /// begin.
    pub(super) defers_effects: bool,
    /// A proc, and the field that says whether it has just fired.
    pub watched: Option<(usize, Field)>,
    /// The buffs and procs whose timers are read within the part.
    pub timers_read: Reads,
    buffs_in_model: usize,
}

impl<T: Timescale> Mechanics<T> {
    pub fn new(rules: &Rules<T::Number>, part: Part, layout: &mut impl StateLayout<T>) -> Result<Self, BuildError> {
        let timers_read = part.timers_read(rules);
        let defers_effects = !timers_read.procs.is_empty()
            || rules
                .effects()
                .any(|effect| matches!(effect, Effect::Ready { proc, .. } if part.procs().contains(*proc)));
        let sites = rules.gain_sites.iter().enumerate().filter(|(_, site)| part.holds(site.depends_on));
        let gains = sites.map(|(site, &GainSite { gain, .. })| Event::Gain { gain, site }).collect();
        let buffs: Vec<_> =
            part.buffs().iter().map(|buff| BuffMechanic::new(rules, buff, layout)).collect::<Result<_, _>>()?;
        let procs = part
            .procs()
            .iter()
            .map(|proc| ProcMechanic::new(rules, proc, part, defers_effects, timers_read.procs.contains(proc), layout))
            .collect::<Result<_, _>>()?;
        Ok(Self {
            part,
            timed: (0..buffs.len()).filter(|&slot| buffs[slot].scale().is_some()).collect(),
            buffs,
            procs,
            triggers: Vec::new(),
            gains,
            defers_effects,
            watched: None,
            timers_read,
            buffs_in_model: rules.buffs.len(),
        })
    }

    pub fn set_for_pull(&self, state: &mut [u64]) {
        self.buffs.iter().for_each(|buff| buff.set_for_pull(state));
        self.procs.iter().for_each(|proc| proc.set_for_pull(state));
    }

    pub fn just_fired(&self, state: &[u64]) -> bool {
        self.watched.is_some_and(|(_, field)| field.get(state) == 1)
    }

    /// The stacks of each of the model's buffs; 0 for those outside the part.
    pub fn stacks(&self, state: &[u64]) -> Vec<u32> {
        let mut stacks = vec![0; self.buffs_in_model];
        self.read_stacks(state, &mut stacks);
        stacks
    }

    /// Sets those of the part's buffs.
    pub fn read_stacks(&self, state: &[u64], stacks: &mut [u32]) {
        self.buffs.iter().for_each(|buff| stacks[buff.index] = buff.stacks(state) as u32);
    }

    /// A short key that is equal for states with equal stack counts.
    pub fn stack_key(&self, state: &[u64]) -> Words {
        let key = |three: &[BuffMechanic<T>]| three.iter().fold(0, |key, buff| key << 21 | buff.stacks(state));
        self.buffs.chunks(3).map(key).collect()
    }

    /// What a step counts, in order.
    pub fn events(&self) -> Vec<Event> {
        let buffs = self.buffs.iter().flat_map(|buff| [Event::Applied(buff.index), Event::Maxed(buff.index)]);
        let procs = self.procs.iter().flat_map(|proc| [Event::Attempt(proc.index), Event::Success(proc.index)]);
        let triggers = self.triggers.iter().map(|trigger| Event::Firing(trigger.index));
        buffs.chain(procs).chain(triggers).chain(self.gains.iter().copied()).collect()
    }

    /// The seconds on each timer that is read.
    pub fn timers(&self, state: &[u64]) -> impl Iterator<Item = (Gauge, T::Number)> {
        let buffs = self.buffs.iter().filter(|buff| self.timers_read.buffs.contains(buff.index));
        let procs = self.procs.iter().filter(|proc| proc.is_read);
        let left = buffs.filter_map(|buff| Some((Gauge::Left(buff.index), buff.seconds_left(state)?)));
        left.chain(procs.map(|proc| (Gauge::ReadyIn(proc.index), proc.scale.seconds(proc.wait.get(state)))))
    }

    /// Whether `trigger` runs only during a buff that is down.
    pub fn is_paused(&self, trigger: &TriggerMechanic, state: &[u64]) -> bool {
        trigger.during.is_some_and(|slot| self.buffs[slot].stacks(state) == 0)
    }

    /// The place among the events of a buff's `Applied`, which its `Maxed` follows.
    pub fn applied_event(&self, slot: usize) -> usize {
        2 * slot
    }

    /// The place among the events of a proc's `Attempt`, which its `Success` follows.
    pub fn attempt_event(&self, slot: usize) -> usize {
        2 * (self.buffs.len() + slot)
    }

    /// The place among the events of a trigger's `Firing`.
    pub fn firing_event(&self, slot: usize) -> usize {
        self.attempt_event(self.procs.len()) + slot
    }

    /// The place among the events of `gain`, if it is counted.
    pub fn gain_event(&self, gain: Event) -> Option<usize> {
        Some(self.firing_event(self.triggers.len()) + self.gains.iter().position(|&other| other == gain)?)
    }
}
