//! The time between procs, and the wait for the first. Each has two quantities: its time, and its attempts with the
//! successful one.

use procchain_model::internal::{Event, Reads, Set};

use super::doubt::Doubt;
use super::effort::{Effort, Ending, Fault, Rounds, STREAMS, Stream};
use super::long_run::settle;
use super::pool::Targets;
use super::replications::{FIRST_ROLLS, Outcome, Replication, Replications, run_replications};
use super::sample::{Sample, Values};
use crate::engine::{Observer, Run, State};
use crate::scale::work_with_jumps;
use crate::script::Script;

/// Gaps that a run must have on average, so that those cut off by its ends do not matter.
const GAPS_PER_RUN: f64 = 200.0;

/// A jump counts the attempts that it skips only later, and a wait needs them at its end. So none is made.
const NO_JUMPS: f64 = 0.0;

/// The time from the pull, and the attempts that `proc` has had.
fn reading(state: &State, proc: usize) -> [f64; 2] {
    let booked = state.figures[state.script.ledger.count(Event::Attempt(proc))];
    [state.time(), booked + state.procs[proc].attempts as f64]
}

/// Records the wait between two readings.
fn record(from: [f64; 2], to: [f64; 2], values: &mut [Values]) {
    values[0].push(to[0] - from[0]);
    values[1].push_unkept(to[1] - from[1]);
}

/// Times the gaps of one proc.
struct Stopwatch {
    proc: usize,
    /// The reading at the last proc, if there has been one.
    last: Option<[f64; 2]>,
    /// `None` during the warm-up.
    gaps: Option<[Values; 2]>,
}

impl Observer for Stopwatch {
    const JUMP_BELOW: f64 = NO_JUMPS;

    #[inline]
    fn outcome(&mut self, state: &State, proc: usize, success: bool) {
        if proc == self.proc && success {
            let now = reading(state, proc);
            if let (Some(last), Some(gaps)) = (self.last.replace(now), &mut self.gaps) {
                record(last, now, gaps);
            }
        }
    }
}

/// Samples the gaps between the procs of `proc` in the long run.
///
/// # Errors
/// If a value is out of range in a state that a run reaches, or there is no time for even a rough answer.
pub fn gaps(script: &Script, proc: usize, effort: &Effort) -> Result<Replications, Fault> {
    let mut rounds = Rounds::new(effort, work_with_jumps(script, NO_JUMPS));
    // A rough estimate of the long run finds out how long the pull shows.
    let settled = settle(script, &Targets::default(), &Effort { time_limit: effort.time_limit / 2, ..*effort })?;
    let mut blank = vec![Sample::default(); 2];
    blank[0].outlier = settled.longest_excursion;
    blank[1].outlier = settled.largest_excess[script.ledger.count(Event::Attempt(proc))];
    let burst = settled.largest_excess[script.ledger.count(Event::Success(proc))];
    blank.iter_mut().for_each(|sample| sample.allow_for_burst(burst));

    let per_length = STREAMS as f64 * rounds.work_per_unit;
    let mut length = (FIRST_ROLLS / per_length).max(2.0 * settled.warm_up).min(rounds.most_at_first() / per_length);
    let mut waits = Replications::new(blank.clone(), length);
    let mut is_too_short = true;
    waits.outlay.ending = loop {
        let warm_up = settled.warm_up.min(length).max(length / 16.0);
        let sample = |stream: &Stream| {
            let mut run = Run::new(script, stream.seed(1));
            let mut stopwatch = Stopwatch { proc, last: None, gaps: None };
            let warm_up = run.warm_up_time(warm_up);
            stream.watch(&mut run, warm_up, &mut stopwatch)?;
            stopwatch.gaps = Some(Default::default());
            stream.watch(&mut run, length, &mut stopwatch).map(|_| stopwatch.gaps.unwrap_or_default())
        };
        let streams = match rounds.run((length + 1.5 * warm_up) * per_length, 0.0, sample) {
            Err(Fault::OutOfTime) if waits.outlay.runs > 0 => break Ending::TimeLimit,
            streams => streams?,
        };
        if is_too_short {
            waits = Replications::new(blank.clone(), length);
        }
        streams.iter().enumerate().for_each(|(index, values)| waits.take_in(index, values));
        waits.outlay.time += length * STREAMS as f64;
        waits.outlay.runs += STREAMS as u64;
        let has_few_gaps = waits.samples[0].count() < GAPS_PER_RUN * waits.outlay.runs as f64 / 2.0;
        is_too_short = has_few_gaps || length < settled.warm_up;
        let Some(growth) = (if is_too_short { Some(4.0) } else { waits.growth(effort.precision) }) else {
            break Ending::Precise;
        };
        match rounds.grant(waits.outlay.time * rounds.work_per_unit * growth).map(|rolls| rolls / per_length) {
            Ok(longer) if longer >= length => length = longer,
            Ok(_) if !is_too_short => {}
            _ => break rounds.tighter_limit(),
        }
    };

    let long_run = settled.estimate.outlay;
    let upstream = script.rules.upstream(Reads::of_procs(Set::of(proc)));
    let doubts = &mut waits.outlay.doubts;
    doubts.extend(long_run.doubts.into_iter().filter(|doubt| doubt.reaches(upstream)));
    doubts.extend((!(settled.ending_buffs & upstream.buffs).is_empty()).then_some(Doubt::SeveralEndings));
    doubts.extend((is_too_short && waits.samples[0].count() > 0.0).then_some(Doubt::ShortRuns));
    waits.outlay.arrival = long_run.arrival;
    if long_run.ending == Ending::TimeLimit {
        waits.outlay.ending = Ending::TimeLimit;
    }
    Ok(waits)
}

/// Replications until the first proc, and what stops each of them.
#[derive(Clone, Copy)]
struct FirstProc {
    proc: usize,
    /// The reading at that proc, once it has come.
    reading: Option<[f64; 2]>,
}

impl Observer for FirstProc {
    const JUMP_BELOW: f64 = NO_JUMPS;

    #[inline]
    fn outcome(&mut self, state: &State, proc: usize, success: bool) {
        if proc == self.proc && success {
            self.reading.get_or_insert_with(|| reading(state, proc));
        }
    }

    #[inline]
    fn moment_over(&mut self, _: &State) -> bool {
        self.reading.is_some()
    }
}

impl Replication for FirstProc {
    type Watcher = Self;

    fn quantities(&self) -> usize {
        2
    }

    fn watcher(&self) -> Self {
        *self
    }

    fn follow(
        &self,
        stream: &Stream,
        run: &mut Run,
        mut watcher: Self,
        horizon: f64,
        values: &mut [Values],
    ) -> Result<Outcome, Fault> {
        stream.watch(run, horizon, &mut watcher)?;
        let Some(reading) = watcher.reading else { return Ok(Outcome::Unfinished) };
        record([0.0; 2], reading, values);
        Ok(Outcome::Finished)
    }
}

/// Samples the wait from the pull for the first proc of `proc`.
///
/// # Errors
/// As [`gaps`].
pub fn first_waits(script: &Script, proc: usize, effort: &Effort) -> Result<Replications, Fault> {
    run_replications(script, Rounds::new(effort, work_with_jumps(script, NO_JUMPS)), &FirstProc { proc, reading: None })
}
