//! The timers of the triggers, and the firings that wait.

use procchain_model::Diagnostic;
use procchain_model::internal::{MAX_WAITING, MIN_INTERVAL, SAME_MOMENT, Timing};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::draws;
use super::observer::Observer;
use super::proc::lesser;
use super::state::State;
use crate::draw::Draw;
use crate::program::Register;

/// A timer that is due this close to the moment is off by rounding alone, and keeps its own beat.
const ROUNDING: f64 = 1e-11;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Even,
    Cast,
    Random,
}

#[derive(Clone)]
struct Timer {
    trigger: usize,
    kind: Kind,
    /// The buff that must be up for it to run.
    during: Option<usize>,
    /// Infinite while it is paused.
    due: f64,
    /// What rounding has left out of `due`. Without it, two timers would drift until their ties broke.
    lost: f64,
    /// Infinite while it is paused.
    interval: f64,
    /// Whether it is a cast that began at `due`, in this moment, and has yet to read its interval.
    has_just_begun: bool,
}

impl Timer {
    fn is_paused(&self) -> bool {
        self.interval == f64::INFINITY
    }

    fn begin(&mut self, now: f64) {
        self.due = now;
        self.lost = 0.0;
    }

    /// Moves `due` on by one interval.
    #[inline(always)]
    fn advance(&mut self) {
        let step = self.interval + self.lost;
        let before = self.due;
        self.due += step;
        self.lost = step - (self.due - before);
    }

    /// The interval that the register `every` has now.
    fn read(&self, every: Register, state: &State) -> Result<f64, Diagnostic> {
        let interval = state.registers[every as usize];
        if (MIN_INTERVAL..f64::INFINITY).contains(&interval) {
            Ok(interval)
        } else {
            Err(state.bad_interval(self.trigger))
        }
    }
}

#[derive(Clone, Default)]
pub(super) struct Timers {
    /// Whether any is a `Cast` or runs `during` a buff, and so needs a look at the end of every moment.
    pub follows_buffs: bool,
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
            let written = &triggers[trigger];
            let kind = match written.timing {
                Timing::Random { .. } => Kind::Random,
                Timing::Cast { .. } => Kind::Cast,
                Timing::Even { .. } | Timing::Never => Kind::Even,
            };
            // One that runs during a buff is started at the end of the pull, if that is up.
            let (due, interval) = match written.during {
                Some(_) => (f64::INFINITY, f64::INFINITY),
                None => {
                    (written.offset().map_or(f64::INFINITY, |offset| offset.ticks), state.registers[every as usize])
                }
            };
            Timer { trigger, kind, during: written.during, due, lost: 0.0, interval, has_just_begun: false }
        };
        let timers: Vec<Timer> = state.script.intervals.iter().map(timer).collect();
        Self {
            follows_buffs: timers.iter().any(|timer| timer.kind == Kind::Cast || timer.during.is_some()),
            random: (0..timers.len()).filter(|&place| timers[place].kind == Kind::Random).collect(),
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
    pub fn show_wait(&self, state: &mut State, until: f64, is_moment: bool, observer: &mut impl Observer) {
        for timer in self.random.iter().map(|&place| &self.timers[place]) {
            let fires = is_moment && timer.due - until <= SAME_MOMENT;
            let expected = (until - state.now) / timer.interval;
            state.expect(Draw::Wait(timer.trigger), &[expected], 1.0);
            observer.wait(state, timer.trigger, f64::from(fires) - expected);
        }
    }

    /// Gives each trigger that is due a waiting firing, and starts its next interval.
    #[inline(always)]
    pub fn queue_due(&mut self, now: f64) {
        for timer in self.timers.iter_mut().filter(|timer| timer.due - now <= SAME_MOMENT) {
            self.waiting[timer.trigger] += 1;
            self.all_waiting += 1;
            if timer.due - now > ROUNDING {
                timer.begin(now);
            }
            match timer.kind {
                Kind::Even => timer.advance(),
                Kind::Cast => timer.has_just_begun = true,
                Kind::Random => {
                    timer.due = f64::INFINITY;
                    self.must_draw = true;
                }
            }
        }
    }

    #[inline(always)]
    pub fn has_waiting(&self) -> bool {
        self.all_waiting > 0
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
        for timer in self.timers.iter_mut().filter(|timer| timer.trigger == trigger && !timer.is_paused()) {
            timer.begin(now);
            if timer.kind == Kind::Cast { timer.has_just_begun = true } else { timer.advance() }
        }
    }

    /// At the end of a moment: pauses each timer whose buff is down, and gives a whole interval to each whose buff has
    /// started, and to each cast that has begun.
    pub fn start_and_pause(&mut self, state: &mut State) -> Result<(), Diagnostic> {
        let started = std::mem::take(&mut state.started);
        for (timer, &(_, every)) in self.timers.iter_mut().zip(&state.script.intervals) {
            let has_just_begun = std::mem::take(&mut timer.has_just_begun);
            match timer.during {
                Some(buff) if state.buffs[buff].stacks == 0 => {
                    timer.due = f64::INFINITY;
                    timer.interval = f64::INFINITY;
                    continue;
                }
                Some(buff) if started.contains(buff) || timer.is_paused() => timer.begin(state.now),
                _ if has_just_begun => {}
                _ => continue,
            }
            timer.interval = timer.read(every, state)?;
            if timer.kind == Kind::Random {
                timer.due = f64::INFINITY;
                self.must_draw = true;
            } else {
                timer.advance();
            }
        }
        Ok(())
    }

    /// Rescales what is left of each timer whose interval has changed. A cast keeps the speed at which it began.
    #[inline]
    pub fn follow_haste(&mut self, state: &State) -> Result<(), Diagnostic> {
        for (timer, &(_, every)) in self.timers.iter_mut().zip(&state.script.intervals) {
            if state.registers[every as usize] != timer.interval && timer.kind != Kind::Cast && !timer.is_paused() {
                let interval = timer.read(every, state)?;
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
            let has_fired =
                |timer: &&mut Timer| timer.kind == Kind::Random && timer.due == f64::INFINITY && !timer.is_paused();
            for timer in self.timers.iter_mut().filter(has_fired) {
                timer.due = state.now + draws::wait(timer.trigger, timer.interval, random, observer);
            }
        }
    }

    pub fn shift_epoch(&mut self, by: f64) {
        self.timers.iter_mut().for_each(|timer| timer.due -= by);
    }
}
