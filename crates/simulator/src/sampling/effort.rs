//! How much work an estimate gets, and how that is dealt out in rounds.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use procchain_model::Diagnostic;
use rayon::prelude::*;
use web_time::Instant;

use super::doubt::Doubt;
use crate::engine::{Observer, Run};

/// With this many, two standard errors cover the truth 95% of the time, as they would for a normal distribution.
pub(super) const STREAMS: usize = 64;

/// Rolls that a run works through between two looks at the clock.
const ROLLS_PER_LOOK: f64 = 1e6;

/// Rolls a second on a slow core, for sizing the first round before any has been timed.
const CAUTIOUS_SPEED: f64 = 3e7;

/// How hard to try.
#[derive(Clone, Copy)]
pub struct Effort<'a> {
    /// Estimates with different seeds are independent.
    pub seed: u64,
    /// The standard error to reach for an uptime. Other figures aim for ten times this, relative to their size.
    pub precision: f64,
    /// The most rolls to work through. Unlike a time limit, it gives the same answer on every machine.
    pub budget: f64,
    /// The longest to take.
    pub time_limit: Duration,
    /// Is told the rolls done so far, and the rolls planned.
    pub report: &'a (dyn Fn(u64, u64) + Sync),
}

/// Why an estimate was not taken further.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    /// It has the precision asked for.
    Precise,
    /// Its budget is spent.
    Budget,
    /// Its time is up.
    TimeLimit,
}

/// What went into an estimate.
#[derive(Debug, Clone)]
pub struct Outlay {
    /// The time measured, in ticks or with triggers in seconds.
    pub time: f64,
    /// The runs from the pull that it was spread over.
    pub runs: u64,
    /// Why it was not more.
    pub ending: Ending,
    /// Reasons to doubt the standard errors.
    pub doubts: Vec<Doubt>,
    /// For the long run, about how long it takes to arrive; else 0.
    pub arrival: f64,
}

impl Outlay {
    /// One with nothing to doubt.
    pub(super) fn new(time: f64, runs: u64, ending: Ending) -> Self {
        Self { time, runs, ending, doubts: Vec::new(), arrival: 0.0 }
    }
}

/// Why there is no estimate.
#[derive(Debug, Clone)]
pub enum Fault {
    /// A value is out of range in a state that a run reached.
    Invalid(Diagnostic),
    /// The time ran out in the first round.
    OutOfTime,
}

impl From<Diagnostic> for Fault {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Invalid(diagnostic)
    }
}

/// By what share to grow an estimate that seems to need so many times its `work` so far. A long step falls short on
/// purpose: the error is itself uncertain, and shrinks faster than expected while the weights of the controls still
/// improve.
pub(super) fn growth(work: f64) -> f64 {
    let needed = work - 1.0;
    (0.7 * needed).max((1.2 * needed).min(0.4)).clamp(0.15, 8.0)
}

/// Keeps account of the rounds of one estimate.
pub(super) struct Rounds<'a> {
    pub effort: Effort<'a>,
    /// Rolls in a unit of a run's time.
    pub work_per_unit: f64,
    /// How many rounds have been run, and the rolls in them.
    pub count: u64,
    spent: f64,
    /// How many streams have been run, in rounds or aside. Each has its own seed.
    streams: u64,
    started: Instant,
}

impl<'a> Rounds<'a> {
    pub fn new(effort: &Effort<'a>, work_per_unit: f64) -> Self {
        Self { effort: *effort, work_per_unit, count: 0, spent: 0.0, streams: 0, started: Instant::now() }
    }

    /// The most rolls to plan for the first round.
    pub fn most_at_first(&self) -> f64 {
        CAUTIOUS_SPEED * self.effort.time_limit.as_secs_f64().clamp(0.1, 5.0)
    }

    /// The most rolls to plan for all the rounds together. It does not depend on the machine.
    pub fn most_in_all(&self) -> f64 {
        self.effort.budget.min(CAUTIOUS_SPEED * self.effort.time_limit.as_secs_f64().min(600.0))
    }

    /// Corrects the rolls spent so far, where runs end at times of their own.
    pub fn restate(&mut self, spent: f64) {
        self.spent = spent;
    }

    /// The rolls that the budget has left, and those that the time has.
    fn left(&self) -> [f64; 2] {
        let spare_time = self.effort.time_limit.as_secs_f64() / self.started.elapsed().as_secs_f64() - 1.0;
        [self.effort.budget - self.spent, 0.9 * self.spent * spare_time]
    }

    /// Whichever runs out first.
    pub fn tighter_limit(&self) -> Ending {
        let [in_budget, in_time] = self.left();
        if in_budget <= in_time.max(0.1 * self.spent) { Ending::Budget } else { Ending::TimeLimit }
    }

    /// Of `wanted` more rolls, as many as are left; or why too few are left to be worth a round.
    pub fn grant(&self, wanted: f64) -> Result<f64, Ending> {
        let granted = self.left().into_iter().fold(wanted, f64::min);
        if granted >= wanted.min(0.1 * self.spent) { Ok(granted) } else { Err(self.tighter_limit()) }
    }

    /// Runs `work` for each stream. It is some `rolls` in all, and about `rolls_to_come` may follow.
    pub fn run<T: Send>(
        &mut self,
        rolls: f64,
        rolls_to_come: f64,
        work: impl Fn(&Stream) -> Result<T, Fault> + Sync,
    ) -> Result<Vec<T>, Fault> {
        let planned = (self.spent + rolls + rolls_to_come).min(self.effort.budget).max(self.spent + rolls);
        let spent = self.spent;
        let report = self.effort.report;
        let done = AtomicU64::new(0);
        let results = self.run_aside(STREAMS, |stream| {
            let result = work(stream);
            let share = (done.fetch_add(1, Ordering::Relaxed) + 1) as f64 / STREAMS as f64;
            report((spent + share * rolls) as u64, planned as u64);
            result
        });
        self.count += 1;
        self.spent += rolls;
        results
    }

    /// Runs `work` for so many `streams`, as a test that is no round of the estimate.
    pub fn run_aside<T: Send>(
        &mut self,
        streams: usize,
        work: impl Fn(&Stream) -> Result<T, Fault> + Sync,
    ) -> Result<Vec<T>, Fault> {
        // Without the first round there is no answer at all, so it may run over.
        let limit =
            if self.count == 0 { self.effort.time_limit.max(Duration::from_secs(10)) } else { self.effort.time_limit };
        let stream = |index: usize| Stream {
            index,
            seed: [self.effort.seed, self.streams + index as u64],
            stride: ROLLS_PER_LOOK / self.work_per_unit,
            started: self.started,
            limit,
        };
        let results: Vec<_> = (0..streams).into_par_iter().with_max_len(1).map(|index| work(&stream(index))).collect();
        self.streams += streams as u64;
        results.into_iter().collect()
    }
}

/// One stream's share of a round.
pub(super) struct Stream {
    pub index: usize,
    seed: [u64; 2],
    /// How far a run goes between two looks at the clock.
    stride: f64,
    started: Instant,
    limit: Duration,
}

impl Stream {
    pub fn seed(&self, run: u64) -> [u64; 3] {
        [self.seed[0], self.seed[1], run]
    }

    /// Runs for `time`, unless `observer` stops it sooner. Returns whether it did.
    pub fn watch(&self, run: &mut Run, mut time: f64, observer: &mut impl Observer) -> Result<bool, Fault> {
        while time > 0.0 {
            if self.started.elapsed() > self.limit {
                return Err(Fault::OutOfTime);
            }
            if run.watch(time.min(self.stride), observer)? {
                return Ok(true);
            }
            time -= self.stride;
        }
        Ok(false)
    }
}
