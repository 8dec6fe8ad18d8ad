//! The time between procs, and the wait for the first.

use procchain_model::internal::Event;

use super::effort::{Effort, Ending, Fault, Outlay, Rounds, STREAMS, Stream, growth};
use super::sample::{Sample, Values};
use crate::engine::{Observer, Run, State};
use crate::scale::{settling_time, work_with_jumps};
use crate::script::Script;

/// Gaps that a run must have on average, so that those cut off by its ends do not matter.
const GAPS_PER_RUN: f64 = 200.0;

/// The rolls of the first round, and what setting up a run costs.
const FIRST_ROLLS: f64 = 2e6;
const ROLLS_PER_RUN: f64 = 100.0;

/// Sampled waits. Times are in ticks, or with triggers in seconds.
#[derive(Debug, Clone)]
pub struct Waits {
    /// The length of each wait that ended.
    pub times: Sample,
    /// Its attempts, the successful one included.
    pub attempts: Sample,
    /// How many waits had not ended after `horizon`.
    pub unfinished: f64,
    /// How long each was followed for.
    pub horizon: f64,
    /// What went into them.
    pub outlay: Outlay,
}

impl Waits {
    fn new(horizon: f64) -> Self {
        let outlay = Outlay { time: 0.0, runs: 0, ending: Ending::Precise, doubts: Vec::new() };
        Self { times: Sample::default(), attempts: Sample::default(), unfinished: 0.0, horizon, outlay }
    }

    fn take_in(&mut self, streams: &[Stopwatch]) {
        for (index, stopwatch) in streams.iter().enumerate() {
            self.times.add(index, &stopwatch.times);
            self.attempts.add(index, &stopwatch.attempts);
        }
    }

    /// How many times more waits the mean needs for `precision`, if it needs more.
    fn growth(&self, precision: f64) -> Option<f64> {
        let mean = self.times.mean();
        let excess = mean.error / (10.0 * precision * mean.value);
        (excess > 1.0).then(|| growth(excess))
    }
}

/// Times the waits of one proc.
struct Stopwatch {
    proc: usize,
    /// The time and the attempts at the last proc, if there has been one.
    last: Option<[f64; 2]>,
    is_recording: bool,
    stops_at_first: bool,
    times: Values,
    attempts: Values,
}

impl Stopwatch {
    fn new(proc: usize, stops_at_first: bool) -> Self {
        Self {
            proc,
            last: None,
            is_recording: stops_at_first,
            stops_at_first,
            times: Values::default(),
            attempts: Values::default(),
        }
    }
}

impl Observer for Stopwatch {
    /// A jump counts the attempts that it skips only later, and a wait needs them at its end.
    const JUMP_BELOW: f64 = 0.0;

    #[inline]
    fn outcome(&mut self, state: &State, proc: usize, success: bool) {
        if proc == self.proc && success && (self.is_recording || !self.stops_at_first) {
            let now = [
                state.time(),
                state.figures[state.script.ledger.count(Event::Attempt(proc))] + state.procs[proc].attempts as f64,
            ];
            if let (Some(last), true) = (self.last.replace(now), self.is_recording) {
                self.times.push(now[0] - last[0]);
                self.attempts.push(now[1] - last[1]);
            }
            self.is_recording &= !self.stops_at_first;
        }
    }

    #[inline]
    fn moment_over(&mut self, _: &State) -> bool {
        self.stops_at_first && !self.is_recording
    }
}

/// Samples the gaps between the procs of `proc` in the long run.
///
/// # Errors
/// If a value is out of range in a state that a run reaches, or there is no time for even a rough answer.
pub fn gaps(script: &Script, proc: usize, effort: &Effort) -> Result<Waits, Fault> {
    let mut rounds = Rounds::new(effort, work_with_jumps(script.rules, Stopwatch::JUMP_BELOW));
    let (per_length, settling) = (STREAMS as f64 * rounds.work_per_unit, settling_time(script.rules));
    let mut length = (FIRST_ROLLS / per_length).max(4.0 * settling).min(rounds.most_at_first() / per_length);
    let (mut waits, mut is_too_short) = (Waits::new(length), true);
    waits.outlay.ending = loop {
        let warm_up = settling.min(length).max(length / 16.0);
        let sample = |stream: &Stream| {
            let (mut run, mut stopwatch) = (Run::new(script, stream.seed(0)), Stopwatch::new(proc, false));
            let warm_up = run.warm_up_time(warm_up);
            stream.watch(&mut run, warm_up, &mut stopwatch)?;
            stopwatch.is_recording = true;
            stream.watch(&mut run, length, &mut stopwatch).map(|_| stopwatch)
        };
        let streams = match rounds.run((length + 1.5 * warm_up) * per_length, 0.0, sample) {
            Err(Fault::OutOfTime) if waits.outlay.runs > 0 => break Ending::TimeLimit,
            streams => streams?,
        };
        if is_too_short {
            waits = Waits::new(length);
        }
        waits.take_in(&streams);
        (waits.outlay.time, waits.outlay.runs) =
            (waits.outlay.time + length * STREAMS as f64, waits.outlay.runs + STREAMS as u64);
        is_too_short = waits.times.count() < GAPS_PER_RUN * waits.outlay.runs as f64 / 2.0 || length < settling;
        let Some(growth) = (if is_too_short { Some(4.0) } else { waits.growth(effort.precision) }) else {
            break Ending::Precise;
        };
        match rounds.grant(waits.outlay.time * rounds.work_per_unit * growth).map(|rolls| rolls / per_length) {
            Ok(longer) if longer >= length => length = longer,
            Ok(_) if !is_too_short => {}
            _ => break rounds.tighter_limit(),
        }
    };
    if is_too_short && waits.times.count() > 0.0 {
        waits.outlay.doubts.push("the runs were short beside the gaps, so long gaps may be missed".to_owned());
    }
    Ok(waits)
}

/// Samples the wait from the pull for the first proc of `proc`.
///
/// # Errors
/// As [`gaps`].
pub fn first_waits(script: &Script, proc: usize, effort: &Effort) -> Result<Waits, Fault> {
    let mut rounds = Rounds::new(effort, work_with_jumps(script.rules, Stopwatch::JUMP_BELOW));
    // A first few runs may go on for as long as the first round can afford. They show how far the rest need be followed.
    let mut waits =
        Waits::new(rounds.most_at_first().min(effort.budget / 4.0) / (STREAMS as f64 * rounds.work_per_unit));
    let mut runs = 1.0;
    waits.outlay.ending = loop {
        let horizon = waits.horizon;
        let sample = |stream: &Stream| {
            let (mut stopwatch, mut time) = (Stopwatch::new(proc, true), 0.0);
            for index in 0..runs as u64 {
                let mut run = Run::new(script, stream.seed(index));
                (stopwatch.last, stopwatch.is_recording) = (Some([0.0; 2]), true);
                stream.watch(&mut run, horizon, &mut stopwatch)?;
                time += run.state().time();
            }
            Ok((stopwatch, time))
        };
        let per_run =
            |waits: &Waits, work: f64| waits.outlay.time / waits.outlay.runs.max(1) as f64 * work + ROLLS_PER_RUN;
        let planned = runs * STREAMS as f64 * per_run(&waits, rounds.work_per_unit);
        let (streams, times): (Vec<_>, Vec<f64>) = match rounds.run(planned, 0.0, sample) {
            Err(Fault::OutOfTime) if waits.outlay.runs > 0 => break Ending::TimeLimit,
            streams => streams?.into_iter().unzip(),
        };
        waits.take_in(&streams);
        (waits.outlay.time, waits.outlay.runs) =
            (waits.outlay.time + times.iter().sum::<f64>(), waits.outlay.runs + runs as u64 * STREAMS as u64);
        waits.unfinished = waits.outlay.runs as f64 - waits.times.count();

        let per_run = per_run(&waits, rounds.work_per_unit);
        let so_far = waits.outlay.runs as f64 * per_run;
        rounds.restate(so_far);
        let wanted = if so_far < FIRST_ROLLS {
            Some(2.0 * FIRST_ROLLS)
        } else {
            waits.growth(effort.precision).map(|growth| so_far * growth)
        };
        match wanted.map(|wanted| rounds.grant(wanted)) {
            None => break Ending::Precise,
            Some(Ok(rolls)) => runs = (rolls / per_run / STREAMS as f64).ceil(),
            Some(Err(ending)) => break ending,
        }
    };
    Ok(waits)
}
