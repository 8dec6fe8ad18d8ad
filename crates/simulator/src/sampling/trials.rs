//! Trials: runs from the pull that each go on until something has happened.

use super::effort::{Ending, Fault, Outlay, Rounds, STREAMS, Stream, growth};
use super::sample::{Sample, Values};
use crate::engine::Run;
use crate::script::Script;

/// The rolls of the first round, and what setting up a run costs.
pub(super) const FIRST_ROLLS: f64 = 2e6;
const ROLLS_PER_RUN: f64 = 400.0;

/// A trial that has gone on this many times as long as any that finished is taken to go on for ever.
const PATIENCE: f64 = 16.0;

/// Sampled trials. Times are in ticks, or with triggers in seconds.
#[derive(Debug, Clone)]
pub struct Trials {
    /// Each quantity of the trials that finished. The first is their length.
    pub samples: Vec<Sample>,
    /// How many came to where they could never finish.
    pub lost: f64,
    /// How many others had not finished after `horizon`.
    pub unfinished: f64,
    /// How long each was followed for, at least.
    pub horizon: f64,
    /// What went into them.
    pub outlay: Outlay,
}

impl Trials {
    pub(super) fn new(quantities: usize, horizon: f64) -> Self {
        let outlay = Outlay { time: 0.0, runs: 0, ending: Ending::Precise, doubts: Vec::new() };
        Self { samples: vec![Sample::default(); quantities], lost: 0.0, unfinished: 0.0, horizon, outlay }
    }

    /// Whether the unfinished trials may merely be the longer ones, rather than endless.
    pub fn is_cut_short(&self) -> bool {
        self.unfinished > 0.0
            && (self.samples[0].count() == 0.0 || self.samples[0].largest() * PATIENCE / 2.0 > self.horizon)
    }

    pub(super) fn take_in(&mut self, stream: usize, values: &[Values]) {
        self.samples.iter_mut().zip(values).for_each(|(sample, values)| sample.add(stream, values));
    }

    /// How many times more trials their mean length needs for `precision`, if it needs more.
    pub(super) fn growth(&self, precision: f64) -> Option<f64> {
        let mean = self.samples[0].mean();
        let excess = mean.error / (10.0 * precision * mean.value);
        (excess > 1.0).then(|| growth(excess))
    }
}

/// `trial` follows a run for at most a given time, and records each of its `quantities` if it finishes. It returns whether the run is
/// lost for good.
pub(super) fn run_trials(
    script: &Script,
    mut rounds: Rounds,
    quantities: usize,
    trial: impl Fn(&Stream, &mut Run, f64, &mut [Values]) -> Result<bool, Fault> + Sync,
) -> Result<Trials, Fault> {
    let (effort, work) = (rounds.effort, rounds.work_per_unit);
    // A first few runs may go on for as long as the first round can afford. They show how far the rest need be followed.
    let mut trials = Trials::new(quantities, rounds.most_at_first().min(effort.budget / 2.0) / (STREAMS as f64 * work));
    let (mut runs, mut per_run) = (1.0, ROLLS_PER_RUN);
    trials.outlay.ending = loop {
        let horizon = trials.horizon;
        let sample = |stream: &Stream| {
            let (mut values, mut time, mut lost) = (vec![Values::default(); quantities], 0.0, 0.0);
            for index in 0..runs as u64 {
                let mut run = Run::new(script, stream.seed(index));
                lost += f64::from(trial(stream, &mut run, horizon, &mut values)?);
                time += run.state().time();
            }
            Ok((values, time, lost))
        };
        let streams = match rounds.run(runs * STREAMS as f64 * per_run, 0.0, sample) {
            Err(Fault::OutOfTime) if trials.outlay.runs > 0 => break Ending::TimeLimit,
            streams => streams?,
        };
        let time: f64 = streams.iter().map(|stream| stream.1).sum();
        streams.iter().enumerate().for_each(|(index, stream)| trials.take_in(index, &stream.0));
        (trials.outlay.time, trials.outlay.runs) =
            (trials.outlay.time + time, trials.outlay.runs + runs as u64 * STREAMS as u64);
        let (all, finished) = (trials.outlay.runs as f64, trials.samples[0].count());
        trials.lost += streams.iter().map(|stream| stream.2).sum::<f64>();
        trials.unfinished = all - finished - trials.lost;

        per_run = time / (runs * STREAMS as f64) * work + ROLLS_PER_RUN;
        let spent = trials.outlay.time * work + all * ROLLS_PER_RUN;
        rounds.restate(spent);
        if trials.unfinished > 0.0 && finished >= 4.0 && rounds.count <= 2 {
            trials.horizon = horizon.min((4.0 * PATIENCE * trials.samples[0].largest()).max(1e3 / work));
            per_run = per_run.min(trials.horizon * work + ROLLS_PER_RUN);
        }
        let wanted = if all * per_run < FIRST_ROLLS {
            Some(2.0 * FIRST_ROLLS)
        } else {
            // The chance of finishing needs its precision too.
            let excess = (finished * (all - finished) / all).sqrt() / all / (10.0 * effort.precision);
            let for_chance = (excess > 1.0).then(|| growth(excess));
            trials
                .growth(effort.precision)
                .into_iter()
                .chain(for_chance)
                .reduce(f64::max)
                .map(|growth| all * per_run * growth)
        };
        match wanted.map(|wanted| rounds.grant(wanted)) {
            None => break Ending::Precise,
            Some(Ok(rolls)) => runs = (rolls / per_run / STREAMS as f64).ceil(),
            Some(Err(ending)) => break ending,
        }
    };
    Ok(trials)
}
