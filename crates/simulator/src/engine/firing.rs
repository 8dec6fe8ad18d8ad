//! One firing: every roll, and then their effects.

use procchain_model::Diagnostic;
use procchain_model::internal::{Event, SAME_MOMENT};
use rand::RngExt;

use super::effects::{During, World};
use crate::script::{Attempt, Firing};

/// What rounding may add to a chance, or take off it.
const VALID_CHANCE: std::ops::RangeInclusive<f64> = -1e-12..=1.0 + 1e-12;

impl World<'_> {
    #[inline(always)]
    pub fn fire<const TICK: bool>(&mut self, firing: &Firing) -> Result<(), Diagnostic> {
        self.state.refresh();
        let (now, ledger, first_flag) = (self.state.now, &self.state.script.ledger, self.state.buffs.len());
        let mut any_flag = false;
        for (place, attempt) in firing.attempts.iter().enumerate() {
            let proc = attempt.proc;
            let success = if TICK && self.instants.schedules[proc].due - now > SAME_MOMENT {
                continue;
            } else if TICK && self.instants.schedules[proc].jump.is_some() {
                true
            } else if let Some(success) = self.attempt(attempt, firing.trigger)? {
                success
            } else {
                continue;
            };
            self.state.procs[proc].record(now, success);
            self.state.figures[ledger.count(Event::Attempt(proc))] += 1.0;
            if success {
                self.state.figures[ledger.count(Event::Success(proc))] += 1.0;
                if attempt.is_read {
                    (self.state.registers[first_flag + proc], any_flag) = (1.0, true);
                }
            }
            if !attempt.effects[usize::from(success)].is_empty() {
                self.verdicts.push((place, success));
            }
        }
        if any_flag {
            self.state.registers[first_flag..][..self.state.procs.len()].fill(0.0);
        }
        for index in 0..self.verdicts.len() {
            let (place, success) = self.verdicts[index];
            self.run(
                &firing.attempts[place].effects[usize::from(success)],
                During { trigger: firing.trigger, on_max: &firing.on_max },
            )?;
        }
        self.verdicts.clear();
        Ok(())
    }

    /// Whether a due attempt succeeds, if it takes place.
    #[inline(always)]
    fn attempt(&mut self, attempt: &Attempt, trigger: Option<usize>) -> Result<Option<bool>, Diagnostic> {
        let (state, proc) = (&mut self.state, attempt.proc);
        if state.procs[proc].ready_at - state.now > SAME_MOMENT {
            return Ok(None);
        }
        if let Some(attempt_chance) = &attempt.attempt_chance {
            let chance = state.value(attempt_chance);
            if !VALID_CHANCE.contains(&chance) {
                return Err(state.bad_attempt_chance(proc, trigger));
            }
            let takes_place = chance >= 1.0 || chance > 0.0 && self.random.random::<f64>() < chance;
            if !takes_place {
                return Ok(None);
            }
        }
        let input = state.value(&attempt.input);
        let chance = state.procs[proc].chance(state.now, input);
        if !VALID_CHANCE.contains(&chance) {
            return Err(state.bad_roll(proc, trigger));
        }
        let success = self.random.random::<f64>() < chance;
        Ok(Some(success))
    }
}
