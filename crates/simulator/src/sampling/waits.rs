//! The time between procs, and the wait for the first. Each has two quantities: its time, and its attempts with the
//! successful one.

use procchain_model::internal::Event;

use super::effort::{Effort, Ending, Fault, Rounds, STREAMS, Stream};
use super::sample::Values;
use super::trials::{FIRST_ROLLS, Trials, run_trials};
use crate::engine::{Observer, Run, State};
use crate::scale::{settling_time, work_with_jumps};
use crate::script::Script;

/// Gaps that a run must have on average, so that those cut off by its ends do not matter.
const GAPS_PER_RUN: f64 = 200.0;

/// Times the waits of one proc.
struct Stopwatch<'a> {
    proc: usize,
    /// The time and the attempts at the last proc, if there has been one.
    last: Option<[f64; 2]>,
    is_recording: bool,
    stops_at_first: bool,
    /// The time and the attempts of each wait.
    waits: &'a mut [Values],
}

impl Observer for Stopwatch<'_> {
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
                self.waits[0].push(now[0] - last[0]);
                self.waits[1].push_unkept(now[1] - last[1]);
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
pub fn gaps(script: &Script, proc: usize, effort: &Effort) -> Result<Trials, Fault> {
    let mut rounds = Rounds::new(effort, work_with_jumps(script, Stopwatch::JUMP_BELOW));
    let (per_length, settling) = (STREAMS as f64 * rounds.work_per_unit, settling_time(script.rules));
    let mut length = (FIRST_ROLLS / per_length).max(4.0 * settling).min(rounds.most_at_first() / per_length);
    let (mut waits, mut is_too_short) = (Trials::new(2, length), true);
    waits.outlay.ending = loop {
        let warm_up = settling.min(length).max(length / 16.0);
        let sample = |stream: &Stream| {
            let (mut run, mut values) = (Run::new(script, stream.seed(0)), vec![Values::default(); 2]);
            let mut stopwatch =
                Stopwatch { proc, last: None, is_recording: false, stops_at_first: false, waits: &mut values };
            let warm_up = run.warm_up_time(warm_up);
            stream.watch(&mut run, warm_up, &mut stopwatch)?;
            stopwatch.is_recording = true;
            stream.watch(&mut run, length, &mut stopwatch).map(|_| values)
        };
        let streams = match rounds.run((length + 1.5 * warm_up) * per_length, 0.0, sample) {
            Err(Fault::OutOfTime) if waits.outlay.runs > 0 => break Ending::TimeLimit,
            streams => streams?,
        };
        if is_too_short {
            waits = Trials::new(2, length);
        }
        streams.iter().enumerate().for_each(|(index, values)| waits.take_in(index, values));
        (waits.outlay.time, waits.outlay.runs) =
            (waits.outlay.time + length * STREAMS as f64, waits.outlay.runs + STREAMS as u64);
        is_too_short = waits.samples[0].count() < GAPS_PER_RUN * waits.outlay.runs as f64 / 2.0 || length < settling;
        let Some(growth) = (if is_too_short { Some(4.0) } else { waits.growth(effort.precision) }) else {
            break Ending::Precise;
        };
        match rounds.grant(waits.outlay.time * rounds.work_per_unit * growth).map(|rolls| rolls / per_length) {
            Ok(longer) if longer >= length => length = longer,
            Ok(_) if !is_too_short => {}
            _ => break rounds.tighter_limit(),
        }
    };
    if is_too_short && waits.samples[0].count() > 0.0 {
        waits.outlay.doubts.push("the runs were short beside the gaps, so long gaps may be missed".to_owned());
    }
    Ok(waits)
}

/// Samples the wait from the pull for the first proc of `proc`.
///
/// # Errors
/// As [`gaps`].
pub fn first_waits(script: &Script, proc: usize, effort: &Effort) -> Result<Trials, Fault> {
    let rounds = Rounds::new(effort, work_with_jumps(script, Stopwatch::JUMP_BELOW));
    run_trials(script, rounds, 2, |stream, run, horizon, waits| {
        let mut stopwatch = Stopwatch { proc, last: Some([0.0; 2]), is_recording: true, stops_at_first: true, waits };
        stream.watch(run, horizon, &mut stopwatch).map(|_| false)
    })
}
