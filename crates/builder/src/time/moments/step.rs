//! From one moment to the next, as the timers alone would have it.

use procchain_model::internal::{Rules, SAME_MOMENT};

use super::layout::Moments;
use super::seconds::Seconds;
use crate::error::BuildError;
use crate::mechanics::buff::{self, BuffMechanic};
use crate::mechanics::timescale::Timescale;
use crate::mechanics::trigger::TriggerMechanic;
use crate::mechanics::{Occasion, Phases, Situations};
use crate::state::Words;

/// Works out moments.
pub(super) struct Step<'a> {
    pub rules: &'a Rules<f64>,
    pub moments: &'a Moments,
    pub phases: Phases<'a, Seconds>,
    /// The interval of each trigger, by slot, at the state last given to [`Self::time_to_next_moment`]. It is
    /// infinite where it is not read: for a trigger that is paused, or is in the middle of a cast.
    pub intervals: Vec<f64>,
    known_intervals: Situations<'a, f64, Vec<Option<f64>>>,
}

impl<'a> Step<'a> {
    pub fn new(rules: &'a Rules<f64>, moments: &'a Moments) -> Self {
        let phases = Phases::new(rules, &moments.mechanics);
        Self {
            rules,
            moments,
            phases,
            intervals: Vec::new(),
            known_intervals: Situations::new(rules, &moments.mechanics, moments.mechanics.part.buffs()),
        }
    }

    /// Seconds from a state at rest until a trigger's timer is due, a stack runs out or a ramp steps.
    pub fn time_to_next_moment(&mut self, state: &[u64]) -> Result<f64, BuildError> {
        let mechanics = &self.moments.mechanics;
        let (situation, known) = self.known_intervals.at(mechanics, state, Occasion::default());
        known.resize(mechanics.triggers.len(), None);
        self.intervals.clear();
        for (trigger, known) in mechanics.triggers.iter().zip(known) {
            let is_read = !(mechanics.is_paused(trigger, state) || trigger.is_cast && trigger.left(state) > 0.0);
            self.intervals.push(match (self.rules.triggers()[trigger.index].every().filter(|_| is_read), *known) {
                (None, _) => f64::INFINITY,
                (Some(_), Some(interval)) => interval,
                (Some(every), None) => *known.insert(situation.interval(every)?),
            });
        }

        let mut soonest = self.running_timers(state).map(|(_, left, unit)| left * unit).fold(f64::INFINITY, f64::min);
        for buff in &mechanics.buffs {
            soonest = soonest.min(self.time_to_change(buff, state)?);
        }
        Ok(soonest)
    }

    /// Each timer that runs from a state at rest, with what is left on it and the seconds that 1 of that stands for.
    fn running_timers(&self, state: &[u64]) -> impl Iterator<Item = (&TriggerMechanic, f64, f64)> {
        let mechanics = &self.moments.mechanics;
        let timers = mechanics.triggers.iter().zip(&self.intervals);
        let running = timers.filter(|(trigger, _)| trigger.timer.is_used() && !mechanics.is_paused(trigger, state));
        running.map(|(trigger, &interval)| match trigger.left(state) {
            share if !trigger.is_cast => (trigger, share, interval),
            0.0 => (trigger, interval, 1.0),
            seconds => (trigger, seconds, 1.0),
        })
    }

    fn time_to_change(&self, buff: &BuffMechanic<Seconds>, state: &[u64]) -> Result<f64, BuildError> {
        let batches = buff.batches(state);
        let Some(first) = batches.first() else { return Ok(f64::INFINITY) };
        let to_end = Seconds.seconds(first.left);
        match &buff.timing {
            buff::Timing::Shared(timer) if let Some((every, _)) = timer.ramp => {
                let elapsed = Seconds.seconds(timer.elapsed(first.left));
                let every = Seconds.seconds(every);
                Ok(to_end.min((((elapsed + SAME_MOMENT) / every).floor() + 1.0) * every - elapsed))
            }
            _ => Ok(to_end),
        }
    }

    /// `state` after `seconds`, with a firing waiting on each trigger that is then due.
    pub fn wait(&self, state: &[u64], seconds: f64) -> Words {
        let mechanics = &self.moments.mechanics;
        let mut later = Words::from_slice(state);
        mechanics.buffs.iter().for_each(|buff| buff.age(&mut later, seconds));
        mechanics.procs.iter().for_each(|proc| proc.age(&mut later, seconds));
        for (trigger, left, unit) in self.running_timers(state) {
            let left = left - seconds / unit;
            if left * unit > SAME_MOMENT {
                trigger.set_left(&mut later, left);
            } else {
                trigger.fire(&mut later);
                trigger.restart(&mut later);
            }
        }
        later
    }

    /// Runs the first waiting firing, and then the Close if it is due. The outcomes are left in `phases`.
    pub fn act(&mut self, mut state: Words) -> Result<(), BuildError> {
        let Self { rules, moments, phases, .. } = self;
        let mechanics = &moments.mechanics;
        let firing = moments.first_waiting(&state).map(|slot| (slot, &mechanics.triggers[slot]));
        if let Some((_, trigger)) = firing {
            let waiting = trigger.waiting.get(&state);
            trigger.waiting.set(&mut state, waiting - 1);
        }
        phases.begin(&state);
        if let Some((slot, trigger)) = firing {
            phases.events[mechanics.firing_event(slot)] = 1.0;
            let is_due = |proc: usize| rules.procs[mechanics.procs[proc].index].triggers().contains(trigger.index);
            phases.roll(&state, Occasion { trigger: Some(trigger.index), options: &[] }, is_due)?;
        }
        if moments.is_open.get(&state) == 1 {
            let mut busy: Vec<_> =
                phases.outcomes.extract_if(.., |outcome| moments.first_waiting(&outcome.state).is_some()).collect();
            phases.close(Occasion::default())?;
            phases.outcomes.iter_mut().for_each(|outcome| moments.is_open.set(&mut outcome.state, 0));
            phases.outcomes.append(&mut busy);
        }
        // States that differ only in a paused timer are the same.
        for trigger in mechanics.triggers.iter().filter(|trigger| trigger.during.is_some()) {
            let paused = phases.outcomes.iter_mut().filter(|outcome| mechanics.is_paused(trigger, &outcome.state));
            paused.for_each(|outcome| trigger.set_left(&mut outcome.state, 0.0));
        }
        Ok(())
    }

    /// The slots of the part's `Random` triggers.
    pub fn random_triggers(&self) -> Vec<usize> {
        let triggers = &self.moments.mechanics.triggers;
        (0..triggers.len()).filter(|&slot| self.rules.triggers()[triggers[slot].index].is_random()).collect()
    }
}
