//! With a tick: the instant at which each proc is next attempted.
//!
//! A proc whose failures change nothing, and whose chance is small, *jumps*: the number of failures before its next
//! success is drawn at once, and drawn again if the stacks that it reads change first.

use procchain_model::internal::{Event, SAME_MOMENT, Set};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::draws::{self, either_way};
use super::proc::lesser;
use super::state::State;
use crate::draw::Draw;
use crate::script::Attempt;

#[derive(Clone)]
pub(super) struct Schedule {
    /// When it is next rolled; if it has jumped, when it succeeds.
    pub due: f64,
    pub jump: Option<Jump>,
    /// The first due instant that is neither decided nor within the cooldown.
    undecided: f64,
    every: f64,
}

/// The odds of each due instant that a proc jumps over.
#[derive(Clone, Copy)]
pub(super) struct Jump {
    /// The chance of a success.
    pub chance: f64,
    /// The chance of an attempt.
    takes_place: f64,
}

impl Jump {
    /// Books the draws of so many due `instants`.
    pub fn expect(self, attempt: &Attempt, instants: f64, state: &mut State) {
        state.expect(Draw::Attempt(attempt.roller()), &either_way(self.takes_place), instants);
        state.expect(Draw::Roll(attempt.roller()), &[self.takes_place - self.chance, self.chance], instants);
    }
}

#[derive(Clone, Default)]
pub(super) struct Instants {
    pub schedules: Vec<Schedule>,
    /// The procs that must be scheduled again at the end of this moment.
    pub unscheduled: Set,
}

impl Instants {
    pub fn at_pull(state: &State) -> Self {
        let rules = state.script.rules;
        let schedules = rules.procs.iter().filter(|_| rules.tick().is_some()).map(|proc| {
            let [every, offset] = proc.schedule().map(|ticks| ticks as f64);
            Schedule { due: offset, jump: None, undecided: offset, every }
        });
        Self { schedules: schedules.collect(), unscheduled: Set::default() }
    }

    #[inline(always)]
    pub fn next_due(&self) -> f64 {
        self.schedules.iter().fold(f64::INFINITY, |soonest, schedule| lesser(soonest, schedule.due))
    }

    /// Counts the attempts that `proc` jumped over before `time`, by their expected number, and what they pay.
    #[inline]
    pub fn book_failures(&mut self, proc: usize, time: f64, state: &mut State) {
        let schedule = &mut self.schedules[proc];
        if let Some(jump @ Jump { chance, takes_place }) = schedule.jump {
            let attempt = &state.script.firings[0].attempts[proc];
            let failed_attempt = (takes_place - chance) / (1.0 - chance);
            let failures = ((lesser(time, schedule.due) - schedule.undecided) / schedule.every).ceil().max(0.0);
            state.figures[state.script.ledger.count(Event::Attempt(proc))] += failures * failed_attempt;
            state.pay(&attempt.prepaid, failures * chance);
            jump.expect(attempt, failures, state);
            schedule.undecided += failures * schedule.every;
        }
    }

    /// At the end of a moment, schedules each proc that was due in it, or whose cooldown or jump it changed.
    #[inline]
    pub fn schedule(&mut self, state: &mut State, jump_below: f64, random: &mut Random) {
        let after_now = state.now + SAME_MOMENT;
        for (proc, attempt) in state.script.firings[0].attempts.iter().enumerate() {
            let Schedule { due, jump, .. } = self.schedules[proc];
            let is_disturbed =
                self.unscheduled.contains(proc) || jump.is_some() && !(state.changed & attempt.reads).is_empty();
            if due > after_now && !is_disturbed {
                continue;
            }
            self.book_failures(proc, after_now, state);
            let schedule = &mut self.schedules[proc];
            let ready_at = state.procs[proc].ready_at - SAME_MOMENT;
            if due <= after_now && ready_at <= due + schedule.every {
                schedule.undecided = due + schedule.every;
            } else {
                schedule.undecided +=
                    ((after_now.max(ready_at) - schedule.undecided) / schedule.every).ceil() * schedule.every;
            }
            schedule.due = schedule.undecided;
            schedule.jump = None;
            if attempt.can_jump {
                let takes_place = attempt.attempt_chance.as_ref().map_or(1.0, |chance| state.value(chance));
                let chance = if takes_place == 0.0 { 0.0 } else { takes_place * state.value(&attempt.input) };
                // Values out of range are left for the roll to refuse, if it is ever reached.
                let is_valid = (0.0..=1.0).contains(&takes_place) && (0.0..=takes_place).contains(&chance);
                if is_valid && chance < jump_below {
                    schedule.due += draws::failures(chance, random) * schedule.every;
                    schedule.jump = Some(Jump { chance, takes_place });
                }
            }
        }
        self.unscheduled = Set::default();
    }

    pub fn shift_epoch(&mut self, by: f64) {
        for schedule in &mut self.schedules {
            schedule.due -= by;
            schedule.undecided -= by;
        }
    }
}
