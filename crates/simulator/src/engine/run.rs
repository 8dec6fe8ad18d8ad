//! From moment to moment.

use procchain_model::Diagnostic;
use procchain_model::internal::{Event, SAME_MOMENT, Set, endless_moment};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::effects::World;
use super::instants::Instants;
use super::observer::Observer;
use super::proc::lesser;
use super::state::State;
use super::timers::Timers;
use crate::script::Script;

/// The epoch moves up before times pass this, which keeps them good to about 1e-13.
const MAX_FROM_EPOCH: f64 = 1024.0;

/// Firings in one moment after which it is taken never to end. The last thousand show which are in the loop.
const MAX_FIRINGS: usize = 10_000_000;

pub(crate) fn generator(seed: [u64; 3]) -> Random {
    Random::seed_from_u64(seed.into_iter().fold(0, |mixed, word| Random::seed_from_u64(mixed ^ word).random()))
}

/// One sampled history from the pull.
pub struct Run<'a> {
    world: World<'a>,
}

impl<'a> Run<'a> {
    /// A run at the pull. Runs with different seeds are independent.
    pub fn new(script: &'a Script<'a>, seed: [u64; 3]) -> Self {
        let state = State::at_pull(script);
        let timers = Timers::at_pull(&state);
        let instants = Instants::at_pull(&state);
        let mut world = World {
            state,
            timers,
            instants,
            random: generator(seed),
            verdicts: vec![(0, false); script.rules.procs.len()],
        };
        // The pull is a moment even if nothing is due then.
        world.state.next_change = 0.0;
        Self { world }
    }

    /// A run with the same past and a future of its own. Any jump that is under way is drawn again.
    pub(crate) fn fork(&self, seed: [u64; 3]) -> Self {
        let mut world = World { random: generator(seed), ..self.world.clone() };
        world.instants.unscheduled = (0..world.state.procs.len()).collect();
        world.state.next_change = world.state.now;
        Self { world }
    }

    /// A generator for draws that are no part of the model.
    pub(crate) fn side_generator(&mut self) -> Random {
        Random::seed_from_u64(self.world.random.random())
    }

    /// What has been added up since the pull or since these were last cleared, in the order of the ledger.
    pub fn figures(&mut self) -> &mut [f64] {
        &mut self.world.state.figures
    }

    pub(crate) fn state(&mut self) -> &mut State<'a> {
        &mut self.world.state
    }

    /// A time of one to two times `least`, likeliest in the middle. Runs that keep a fixed rhythm would be cut at the
    /// same point of it, if they all warmed up for the same time.
    pub(crate) fn warm_up_time(&mut self, least: f64) -> f64 {
        let [a, b]: [f64; 2] = self.world.random.random();
        least * (1.0 + a.midpoint(b))
    }

    /// Runs for a random time of one to two times `least`, and forgets its figures.
    pub fn warm_up(&mut self, least: f64) -> Result<(), Diagnostic> {
        let time = self.warm_up_time(least);
        self.advance(time)?;
        self.forget_figures();
        Ok(())
    }

    /// Sets every figure to 0.
    pub fn forget_figures(&mut self) {
        // Fresh zeros take no memory until they are written, and most of a long stack distribution never is.
        self.world.state.figures = vec![0.0; self.world.state.figures.len()];
        self.world.state.forget_extremes();
    }

    /// Counts its time from the latest whole tick or second, as if the pull had been then.
    pub(crate) fn restart_clock(&mut self) {
        self.world.state.epoch -= self.world.state.time().floor();
    }

    /// Runs for `time`. What is due at its very end is left for the next call.
    pub fn advance(&mut self, time: f64) -> Result<(), Diagnostic> {
        self.watch(time, &mut ()).map(drop)
    }

    /// Runs for `time`, unless `observer` stops it sooner. Returns whether it did.
    pub(crate) fn watch<O: Observer>(&mut self, time: f64, observer: &mut O) -> Result<bool, Diagnostic> {
        if self.world.state.script.rules.tick().is_some() {
            self.advance_by::<true, O>(time, observer)
        } else {
            self.advance_by::<false, O>(time, observer)
        }
    }

    fn advance_by<const TICK: bool, O: Observer>(&mut self, time: f64, observer: &mut O) -> Result<bool, Diagnostic> {
        let world = &mut self.world;
        let mut end = world.state.now + time;
        let mut is_stopped = false;
        while !is_stopped {
            let due = if TICK { world.instants.next_due() } else { world.timers.next_due() };
            let mut next = lesser(due, world.state.next_change);
            if TICK && observer.needs_next_instant() {
                next = lesser(next, (world.state.now + SAME_MOMENT).floor() + 1.0);
            }
            if next >= end - SAME_MOMENT {
                break;
            }
            // An instant is a whole number, which a timer that ties with it may miss by rounding.
            if TICK && next + SAME_MOMENT >= due {
                next = due;
            }
            world.timers.show_wait(&mut world.state, next, true, observer);
            world.state.now = next;
            if next > MAX_FROM_EPOCH {
                let shift = next.floor();
                world.state.shift_epoch(shift);
                world.timers.shift_epoch(shift);
                world.instants.shift_epoch(shift);
                end -= shift;
            }
            if TICK { world.instant(next == due, observer) } else { world.moment(observer) }?;
            is_stopped = observer.moment_over(&world.state);
            world.state.changed = Set::default();
        }
        if !is_stopped {
            world.timers.show_wait(&mut world.state, end, false, observer);
            world.state.now = end;
        }
        let decided_until = world.state.now + if is_stopped { SAME_MOMENT } else { -SAME_MOMENT };
        world.state.book_all();
        for proc in 0..world.instants.schedules.len() {
            world.instants.book_failures(proc, decided_until, &mut world.state);
        }
        Ok(is_stopped)
    }
}

impl World<'_> {
    /// With a tick: an instant if a proc `is_due`, and else only a change that a timer makes.
    #[inline(always)]
    fn instant<O: Observer>(&mut self, is_due: bool, observer: &mut O) -> Result<(), Diagnostic> {
        // Effects run only at whole ticks. Those of a buff's end may read a choice although no proc is due.
        if !self.state.script.decisions.is_empty() && (self.state.now - self.state.now.round()).abs() <= SAME_MOMENT {
            self.state.make_choices()?;
        }
        if is_due {
            self.fire::<true>(&self.state.script.firings[0], observer)?;
        }
        if self.state.next_change - self.state.now <= SAME_MOMENT {
            self.close(observer)?;
        }
        self.follow_stacks()?;
        self.instants.schedule(&mut self.state, O::JUMP_BELOW, &mut self.random);
        Ok(())
    }

    #[inline(always)]
    fn moment(&mut self, observer: &mut impl Observer) -> Result<(), Diagnostic> {
        self.timers.queue_due(self.state.now);
        self.state.is_idle = !self.timers.has_waiting() && self.state.time() > 0.0;
        let script = self.state.script;
        let mut is_open = true;
        let mut firings = 0;
        loop {
            if let Some(trigger) = self.timers.next_waiting() {
                self.state.figures[script.ledger.count(Event::Firing(trigger))] += 1.0;
                observer.firing(&self.state, trigger);
                self.fire::<false>(&script.firings[trigger], observer)?;
                firings += 1;
                if firings > MAX_FIRINGS {
                    return Err(self.name_the_loop());
                }
            } else if std::mem::take(&mut is_open) && self.state.next_change - self.state.now <= SAME_MOMENT {
                self.close(observer)?;
            } else {
                break;
            }
        }
        self.follow_stacks()?;
        if self.timers.follows_buffs {
            self.timers.start_and_pause(&mut self.state)?;
        }
        if !(self.state.changed & script.read_by_intervals).is_empty() {
            self.timers.follow_haste(&self.state)?;
        }
        self.timers.draw_waits(&self.state, &mut self.random, observer);
        Ok(())
    }

    /// Brings the registers, the stats and the flows up to date with the stacks that this moment leaves.
    #[inline(always)]
    fn follow_stacks(&mut self) -> Result<(), Diagnostic> {
        let state = &mut self.state;
        state.refresh();
        let is_pull = state.now == 0.0;
        if (is_pull || !(state.changed & state.script.read_by_stats).is_empty()) && !state.book_stats() {
            return Err(state.bad_stat());
        }
        Ok(())
    }

    #[cold]
    fn name_the_loop(&mut self) -> Diagnostic {
        let script = self.state.script;
        let mut triggers = Set::default();
        self.state.procs.iter_mut().for_each(|proc| proc.attempts = 0);
        for _ in 0..1000 {
            let Some(trigger) = self.timers.next_waiting() else { break };
            triggers.insert(trigger);
            if let Err(error) = self.fire::<false>(&script.firings[trigger], &mut ()) {
                return error;
            }
        }
        let is_attempted = |proc: &usize| self.state.procs[*proc].attempts > 0;
        endless_moment(script.rules, triggers, (0..self.state.procs.len()).filter(is_attempted).collect())
    }
}
