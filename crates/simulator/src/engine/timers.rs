//! The timers of the triggers, and the firings that wait.

use procchain_model::Diagnostic;
use procchain_model::internal::{MAX_WAITING, MIN_INTERVAL, SAME_MOMENT, Timing};
use rand::RngExt;
use rand_distr::Exp1;
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::observer::Observer;
use super::proc::lesser;
use super::state::State;

/// A timer that is due this close to the moment is off by rounding alone, and keeps its own beat.
const ROUNDING: f64 = 1e-11;

#[derive(Clone)]
struct Timer {
    trigger: usize,
    is_random: bool,
    due: f64,
    /// What rounding has left out of `due`. Without it, two timers would drift until their ties broke.
    lost: f64,
    interval: f64,
}

#[derive(Clone, Default)]
pub(super) struct Timers {
    timers: Vec<Timer>,
    /// The places among them of the `Random` ones.
    random: Vec<usize>,
    waiting: Vec<u32>,
    all_waiting: u32,
    /// Whether a `Random` trigger has yet to draw its next wait.
    must_draw: bool,
}

impl Timers {
    pub fn at_pull(state: &State) -> Self {
        let triggers = state.script.rules.triggers();
        let timer = |&(trigger, every): &(usize, u32)| {
            let offset =
                if let Timing::Even { offset, .. } = &triggers[trigger].timing { Some(offset.ticks) } else { None };
            let interval = state.registers[every as usize];
            Timer { trigger, is_random: offset.is_none(), due: offset.unwrap_or(f64::INFINITY), lost: 0.0, interval }
        };
        let timers: Vec<Timer> = state.script.intervals.iter().map(timer).collect();
        Self {
            random: (0..timers.len()).filter(|&place| timers[place].is_random).collect(),
            timers,
            waiting: vec![0; triggers.len()],
            all_waiting: 0,
            must_draw: true,
        }
    }

    #[inline(always)]
    pub fn next_due(&self) -> f64 {
        self.timers.iter().fold(f64::INFINITY, |soonest, timer| lesser(soonest, timer.due))
    }

    /// Shows `observer` the wait from now `until` the next moment, or until the end of the run if `is_moment` is false.
    #[inline(always)]
    pub fn show_wait(&self, state: &State, until: f64, is_moment: bool, observer: &mut impl Observer) {
        for timer in self.random.iter().map(|&place| &self.timers[place]) {
            let fires = is_moment && timer.due - until <= SAME_MOMENT;
            observer.wait(state, timer.trigger, f64::from(fires) - (until - state.now) / timer.interval);
        }
    }

    /// Gives each trigger that is due a waiting firing, and starts its next interval.
    #[inline(always)]
    pub fn queue_due(&mut self, now: f64) {
        for timer in self.timers.iter_mut().filter(|timer| timer.due - now <= SAME_MOMENT) {
            self.waiting[timer.trigger] += 1;
            self.all_waiting += 1;
            if timer.is_random {
                timer.due = f64::INFINITY;
                self.must_draw = true;
            } else if timer.due - now > ROUNDING {
                timer.due = now + timer.interval;
                timer.lost = 0.0;
            } else {
                let step = timer.interval + timer.lost;
                let before = timer.due;
                timer.due += step;
                timer.lost = step - (timer.due - before);
            }
        }
    }

    /// Takes the next firing off the queue.
    #[inline(always)]
    pub fn next_waiting(&mut self) -> Option<usize> {
        self.all_waiting = self.all_waiting.checked_sub(1)?;
        let trigger = self.waiting.iter().position(|&waiting| waiting > 0)?;
        self.waiting[trigger] -= 1;
        Some(trigger)
    }

    pub fn fire(&mut self, trigger: usize) {
        if self.waiting[trigger] < MAX_WAITING {
            self.waiting[trigger] += 1;
            self.all_waiting += 1;
        }
    }

    pub fn restart(&mut self, trigger: usize, now: f64) {
        for timer in self.timers.iter_mut().filter(|timer| timer.trigger == trigger) {
            timer.due = now + timer.interval;
            timer.lost = 0.0;
        }
    }

    /// Rescales what is left of each timer whose interval has changed.
    #[inline]
    pub fn follow_haste(&mut self, state: &State) -> Result<(), Diagnostic> {
        for (timer, &(_, every)) in self.timers.iter_mut().zip(&state.script.intervals) {
            let interval = state.registers[every as usize];
            if interval != timer.interval {
                if !(MIN_INTERVAL..f64::INFINITY).contains(&interval) {
                    return Err(state.bad_interval(timer.trigger));
                }
                timer.due = state.now + (timer.due - state.now) * (interval / timer.interval);
                timer.interval = interval;
                timer.lost = 0.0;
            }
        }
        Ok(())
    }

    /// Draws the next wait of each `Random` trigger that has just fired.
    #[inline(always)]
    pub fn draw_waits(&mut self, state: &State, random: &mut Random, observer: &mut impl Observer) {
        if std::mem::take(&mut self.must_draw) {
            for timer in self.timers.iter_mut().filter(|timer| timer.is_random && timer.due == f64::INFINITY) {
                let intervals: f64 = random.sample(Exp1);
                timer.due = state.now + observer.overrule_wait(timer.trigger, intervals * timer.interval);
            }
        }
    }

    pub fn shift_epoch(&mut self, by: f64) {
        self.timers.iter_mut().for_each(|timer| timer.due -= by);
    }
}
