//! A step of the chain, with the `Random` triggers that may cut it short.
//!
//! A `Random` trigger can fire at any time, so the states are finite only if it does not matter when. That is so if
//! each outcome of a firing either changes nothing, or leaves no running timer as it was. Firings that change nothing
//! are then only counted, and the others end the step at a constant rate.

use procchain_model::internal::{Action, Effect, Expiry, Explain, Refresh, Rules, error_at};

use super::layout::Moments;
use super::step::Step;
use crate::error::BuildError;
use crate::state::Words;

/// Two shares of a wait at which to try a firing. They are irrational, so that no time in a model ties with them.
const PROBES: [f64; 2] = [0.381_966_011_250_105, std::f64::consts::FRAC_1_SQRT_2];

/// A chance that must not underflow to 0, since the states behind it still decide the long run.
const LEAST_CHANCE: f64 = 1e-300;

/// Works out the step after each state.
pub(crate) struct Stepper<'a> {
    /// The states that can follow, each with its chance. Some may be alike.
    pub moves: Vec<(Words, f64)>,
    /// The expected count of each event of the step.
    pub events: Vec<f64>,
    step: Step<'a>,
    random: Vec<usize>,
}

impl<'a> Stepper<'a> {
    pub fn new(rules: &'a Rules<f64>, moments: &'a Moments) -> Result<Self, BuildError> {
        let step = Step::new(rules, moments);
        let walk = Self { moves: Vec::new(), events: step.phases.events.clone(), random: step.random_triggers(), step };
        match walk.random.first() {
            Some(&slot) if reads_timers(rules, moments) => Err(walk.countless_states(slot)),
            _ => Ok(walk),
        }
    }

    /// Fills in `moves` and `events`, and returns the mean length of the step in seconds.
    pub fn step_from(&mut self, state: &[u64]) -> Result<f64, BuildError> {
        let moments = self.step.moments;
        self.moves.clear();
        self.events.fill(0.0);
        if moments.first_waiting(state).is_some() {
            self.add_moment(Words::from_slice(state), 1.0)?;
            return Ok(0.0);
        }
        let mut horizon = self.step.time_to_next_moment(state)?;
        if !self.random.is_empty() {
            // What a firing does changes when a cooldown ends, so the step stops there too.
            let waits = moments.mechanics.procs.iter().map(|proc| f64::from_bits(proc.wait.get(state)));
            horizon = waits.filter(|&wait| wait > 0.0).fold(horizon, f64::min);
        }
        for index in 0..self.random.len() {
            let slot = self.random[index];
            if !moments.mechanics.is_paused(&moments.mechanics.triggers[slot], state) {
                self.add_rates(state, slot, horizon)?;
            }
        }

        let leaving: f64 = self.moves.iter().map(|(_, rate)| rate).sum();
        let length = match horizon {
            _ if leaving > 0.0 => -(-leaving * horizon).exp_m1() / leaving,
            f64::INFINITY => {
                // Nothing will ever change again, so a step of any length will do.
                self.moves.push((Words::from_slice(state), 1.0));
                1.0
            }
            _ => horizon,
        };
        self.moves.iter_mut().map(|(_, rate)| rate).chain(&mut self.events).for_each(|rate| *rate *= length);
        if horizon.is_finite() {
            let mut later = self.step.wait(state, horizon);
            moments.is_open.set(&mut later, 1);
            self.add_moment(later, (-leaving * horizon).exp().max(LEAST_CHANCE))?;
        }
        Ok(length)
    }

    fn add_moment(&mut self, state: Words, chance: f64) -> Result<(), BuildError> {
        self.step.act(state)?;
        let phases = &mut self.step.phases;
        phases.finish();
        self.events.iter_mut().zip(&phases.events).for_each(|(total, count)| *total += chance * count);
        self.moves.extend(
            phases.outcomes.drain(..).map(|outcome| (outcome.state, (chance * outcome.chance).max(LEAST_CHANCE))),
        );
        Ok(())
    }

    /// Adds the moves and the events of one `Random` trigger, as rates a second.
    fn add_rates(&mut self, state: &[u64], slot: usize, horizon: f64) -> Result<(), BuildError> {
        let moments = self.step.moments;
        let mut changes_at = |share: f64| {
            let mut later = self.step.wait(state, share * if horizon.is_finite() { horizon } else { 1.0 });
            let unchanged = moments.key(&later);
            moments.mechanics.triggers[slot].fire(&mut later);
            moments.is_open.set(&mut later, 1);
            self.step.act(later)?;
            let outcomes = self.step.phases.finish().iter();
            let keyed = outcomes.map(|outcome| (moments.key(&outcome.state), outcome.state.clone(), outcome.chance));
            let mut changes: Vec<_> = keyed.filter(|change| change.0 != unchanged).collect();
            changes.sort_by(|a, b| a.0.cmp(&b.0));
            Ok::<_, BuildError>(changes)
        };
        let early = changes_at(PROBES[0])?;
        let late = changes_at(PROBES[1])?;
        if !early.iter().map(|change| &change.0).eq(late.iter().map(|change| &change.0)) {
            return Err(self.countless_states(slot));
        }
        let rate = 1.0 / self.step.intervals[slot];
        self.events.iter_mut().zip(&self.step.phases.events).for_each(|(total, count)| *total += rate * count);
        self.moves.extend(late.into_iter().map(|(_, state, chance)| (state, rate * chance)));
        Ok(())
    }

    fn countless_states(&self, slot: usize) -> BuildError {
        let trigger = &self.step.rules.triggers()[self.step.moments.mechanics.triggers[slot].index];
        let message = format!("there is no exact answer: `{}` can fire at any time while a timer runs", trigger.name);
        BuildError::TooLarge(
            error_at(&trigger.span, message).label("each time that can be left on the timer is a state"),
        )
    }
}

/// Whether what a firing does can depend on how far a timer has run, in a way that two probes could miss.
fn reads_timers(rules: &Rules<f64>, moments: &Moments) -> bool {
    let part = moments.mechanics.part;
    let mut timers = part.buffs().iter().filter_map(|buff| rules.buffs[buff].timer.as_ref());
    let adjusts = |effect: &Effect<f64>| match effect {
        Effect::On { buff, action: Action::Prolong(_) | Action::Shorten(_), .. } => part.buffs().contains(*buff),
        // Which stacks are nearest expiry depends on how far the others have run.
        Effect::On { buff, action: Action::Apply { seconds: Some(_), .. }, .. } => {
            part.buffs().contains(*buff)
                && rules.buffs[*buff].timer.as_ref().is_some_and(|timer| timer.expiry == Expiry::Independent)
        }
        Effect::Ready { proc, by: Some(_), .. } => part.procs().contains(*proc),
        _ => false,
    };
    timers.any(|timer| matches!(timer.refresh, Refresh::Extend | Refresh::Pandemic(_)))
        || part.procs().iter().any(|proc| rules.procs[proc].roll.as_rppm().is_some())
        || rules.effects().any(adjusts)
        || !moments.mechanics.timers_read.is_empty()
}
