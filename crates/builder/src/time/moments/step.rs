//! From one moment to the next, as the timers alone would have it.

use procchain_model::internal::{Explain, Rules, SAME_MOMENT, Timing, error_at};

use super::layout::{MAX_SEPARATE_TIMERS, Moments};
use super::seconds::Seconds;
use crate::error::BuildError;
use crate::mechanics::buff::{self, BuffMechanic};
use crate::mechanics::timescale::Timescale;
use crate::mechanics::{Phases, Situations};
use crate::state::Words;

/// Works out moments.
pub(super) struct Step<'a> {
    pub rules: &'a Rules<f64>,
    pub moments: &'a Moments,
    pub phases: Phases<'a, Seconds>,
    /// The interval of each trigger, by slot, at the state last given to [`Self::time_to_next_moment`].
    pub intervals: Vec<f64>,
    known_intervals: Situations<'a, f64, Vec<f64>>,
}

impl<'a> Step<'a> {
    pub fn new(rules: &'a Rules<f64>, moments: &'a Moments) -> Self {
        let phases = Phases::new(rules, &moments.mechanics);
        Self { rules, moments, phases, intervals: Vec::new(), known_intervals: Situations::new(rules) }
    }

    /// Seconds from a state at rest until an `Even` trigger is due, a stack runs out or a ramp steps.
    pub fn time_to_next_moment(&mut self, state: &[u64]) -> Result<f64, BuildError> {
        let mechanics = &self.moments.mechanics;
        let (situation, intervals) = self.known_intervals.at(mechanics, state, None);
        for trigger in &mechanics.triggers[intervals.len()..] {
            let every = self.rules.triggers()[trigger.index].every();
            intervals.push(every.map_or(Ok(f64::INFINITY), |every| situation.interval(every))?);
        }
        self.intervals.clone_from(intervals);

        let timers = mechanics.triggers.iter().zip(&self.intervals).filter(|(trigger, _)| trigger.timer.is_used());
        let mut soonest =
            timers.map(|(trigger, interval)| trigger.share_left(state) * interval).fold(f64::INFINITY, f64::min);
        for buff in &mechanics.buffs {
            soonest = soonest.min(self.time_to_change(buff, state)?);
        }
        Ok(soonest)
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
        mechanics.procs.iter().for_each(|proc| proc.advance(&mut later, None, seconds));
        for (trigger, interval) in
            mechanics.triggers.iter().zip(&self.intervals).filter(|(trigger, _)| trigger.timer.is_used())
        {
            let share_left = trigger.share_left(state) - seconds / interval;
            if share_left * interval > SAME_MOMENT {
                trigger.set_share_left(&mut later, share_left);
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
            phases.roll(&state, Some(trigger.index), is_due)?;
        }
        if moments.is_open.get(&state) == 1 {
            let mut busy: Vec<_> =
                phases.outcomes.extract_if(.., |outcome| moments.first_waiting(&outcome.state).is_some()).collect();
            phases.close()?;
            phases.outcomes.iter_mut().for_each(|outcome| moments.is_open.set(&mut outcome.state, 0));
            phases.outcomes.append(&mut busy);
        }
        self.check_separate_timers()
    }

    fn check_separate_timers(&self) -> Result<(), BuildError> {
        for buff in self.moments.mechanics.buffs.iter().filter(|buff| buff.max_stacks > MAX_SEPARATE_TIMERS as u64) {
            if self.phases.outcomes.iter().any(|outcome| buff.batches(&outcome.state).len() > MAX_SEPARATE_TIMERS) {
                let buff = &self.rules.buffs[buff.index];
                let message = format!(
                    "there is no exact answer: `{}` can have over {MAX_SEPARATE_TIMERS} separate timers",
                    buff.name
                );
                return Err(BuildError::TooLarge(
                    error_at(&buff.span, message).label("each arrangement of them is a state"),
                ));
            }
        }
        Ok(())
    }

    /// The slots of the part's `Random` triggers.
    pub fn random_triggers(&self) -> Vec<usize> {
        let triggers = &self.moments.mechanics.triggers;
        (0..triggers.len())
            .filter(|&slot| matches!(self.rules.triggers()[triggers[slot].index].timing, Timing::Random { .. }))
            .collect()
    }
}
