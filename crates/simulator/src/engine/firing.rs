//! One firing: every roll, and then their effects.

use procchain_model::Diagnostic;
use procchain_model::internal::{MAX_TICKS, SAME_MOMENT};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::draws::either_way;
use super::effects::{During, World};
use super::instants::Schedule;
use super::observer::Observer;
use super::state::State;
use crate::draw::Draw;
use crate::script::{Attempt, Firing};

/// Whether `chance` is from 0 to 1, but for rounding.
#[inline(always)]
fn is_valid(chance: f64) -> bool {
    (chance - 0.5).abs() <= 0.5 + 1e-12
}

impl World<'_> {
    #[inline(always)]
    pub fn fire<const TICK: bool>(&mut self, firing: &Firing, observer: &mut impl Observer) -> Result<(), Diagnostic> {
        let state = &mut self.state;
        let verdicts = &mut self.verdicts[..];
        let mut with_effects = 0;
        state.refresh();
        state.read_timers();
        let now = state.now;
        let first_flag = state.buffs.len();
        firing.absent.iter().for_each(|proc| state.registers[first_flag + proc] = 0.0);
        // A copy can stay in the processor's registers.
        let mut random = self.random.clone();
        for (place, attempt) in firing.attempts.iter().enumerate() {
            let proc = attempt.proc;
            let schedule = TICK.then(|| &self.instants.schedules[attempt.proc]);
            let outcome = match schedule {
                Some(schedule) if schedule.due - now > SAME_MOMENT => None,
                Some(Schedule { jump: Some(jump), .. }) => {
                    state.procs[proc].last_chance = jump.chance;
                    jump.expect(attempt, 1.0, state);
                    Some(true)
                }
                _ => state.attempt(attempt, firing.trigger, &mut random, observer)?,
            };
            state.registers[first_flag + proc] = f64::from(outcome == Some(true));
            if let Some(success) = outcome {
                if let Some(cooldown) = attempt.cooldown.filter(|_| success) {
                    state.procs[proc].cooldown = state.registers[cooldown as usize];
                    if !(0.0..=MAX_TICKS).contains(&state.procs[proc].cooldown) {
                        return Err(state.bad_cooldown(proc, firing.trigger));
                    }
                }
                state.procs[proc].record(now, success);
                observer.outcome(state, proc, success);
                verdicts[with_effects] = (place, success);
                with_effects += usize::from(!attempt.effects[usize::from(success)].is_empty());
            }
        }
        self.random = random;
        for index in 0..with_effects {
            let (place, success) = self.verdicts[index];
            self.run(
                &firing.attempts[place].effects[usize::from(success)],
                During { trigger: firing.trigger, on_max: &firing.on_max },
                observer,
            )?;
        }
        Ok(())
    }
}

impl State<'_> {
    /// Whether a due attempt succeeds, if it takes place.
    #[inline(always)]
    fn attempt(
        &mut self,
        attempt: &Attempt,
        trigger: Option<usize>,
        random: &mut Random,
        observer: &mut impl Observer,
    ) -> Result<Option<bool>, Diagnostic> {
        let proc = attempt.proc;
        if self.procs[proc].ready_at - self.now > SAME_MOMENT {
            return Ok(None);
        }
        if let Some(attempt_chance) = &attempt.attempt_chance {
            let chance = self.value(attempt_chance);
            let draw = Draw::Attempt(attempt.roller());
            let takes_place = if chance == 0.0 || chance == 1.0 {
                self.expect(draw, &either_way(chance), 1.0);
                chance == 1.0
            } else if is_valid(chance) {
                self.toss(draw, chance, random, observer)
            } else {
                return Err(self.bad_attempt_chance(proc, trigger));
            };
            if !takes_place {
                return Ok(None);
            }
        }
        let input = self.value(&attempt.input);
        if attempt.is_certain {
            return Ok(Some(input == 1.0));
        }
        let chance = self.procs[proc].chance(self.now, input);
        if !is_valid(chance) {
            return Err(self.bad_roll(proc, trigger));
        }
        self.procs[proc].last_chance = chance;
        Ok(Some(self.toss(Draw::Roll(attempt.roller()), chance, random, observer)))
    }
}
