//! Replications: runs from the pull that each go on until something has happened.

use super::doubt::Doubt;
use super::effort::{Ending, Fault, Outlay, Rounds, STREAMS, Stream, growth};
use super::forcing::{force, longest_forcing};
use super::sample::{Sample, Values};
use crate::engine::{Observer, Run};
use crate::script::Script;

/// The rolls of the first round, and what setting up a run costs.
pub(super) const FIRST_ROLLS: f64 = 2e6;
const ROLLS_PER_RUN: f64 = 400.0;

/// A replication that has gone on this many times as long as any that finished is taken to go on for ever.
const PATIENCE: f64 = 16.0;

/// With fewer finished replications than this, their spread is itself too rough to go by.
const FEW_FINISHED: f64 = 50.0;

/// One kind of replication.
pub(super) trait Replication: Sync {
    /// What stops a run when its replication is over.
    type FightObserver: Observer;

    /// A blank sample of each quantity. The first is the length of a replication.
    fn samples(&self) -> Vec<Sample>;

    fn watcher(&self) -> Self::FightObserver;

    /// Follows `run` until the time `horizon` at most, and records each quantity in `values` if it finishes.
    fn follow(
        &self,
        stream: &Stream,
        run: &mut Run,
        watcher: Self::FightObserver,
        horizon: f64,
        values: &mut [Values],
    ) -> Result<Outcome, Fault>;
}

/// How a replication ended.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Outcome {
    Finished,
    /// It came to where it can never finish.
    Lost,
    /// It was given up at the horizon.
    Unfinished,
}

/// Sampled replications. Times are in ticks, or with triggers in seconds.
#[derive(Debug, Clone)]
pub struct Replications {
    /// Each quantity of the replications that finished. The first is their length.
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

impl Replications {
    pub(super) fn new(samples: Vec<Sample>, horizon: f64) -> Self {
        Self { samples, lost: 0.0, unfinished: 0.0, horizon, outlay: Outlay::new(0.0, 0, Ending::Precise) }
    }

    /// Whether the unfinished replications may merely be the longer ones, rather than endless.
    pub fn is_cut_short(&self) -> bool {
        self.unfinished > 0.0
            && (self.samples[0].count() == 0.0 || self.samples[0].largest() * PATIENCE / 2.0 > self.horizon)
    }

    pub(super) fn take_in(&mut self, stream: usize, values: &[Values]) {
        self.samples.iter_mut().zip(values).for_each(|(sample, values)| sample.add(stream, values));
    }

    /// How many times more replications their mean length needs for `precision`, if it needs more.
    pub(super) fn growth(&self, precision: f64) -> Option<f64> {
        let mean = self.samples[0].mean();
        let excess = if mean.value > 0.0 { mean.error / (10.0 * precision * mean.value) } else { 0.0 };
        let excess = if self.has_few_finished() { excess.max(2.0) } else { excess };
        (excess > 1.0).then(|| growth(excess * excess))
    }

    fn has_few_finished(&self) -> bool {
        (1.0..FEW_FINISHED).contains(&self.samples[0].count())
    }

    /// Follows forced replications, for what a rare turn of events could do to each quantity.
    fn test_far_states(
        &mut self,
        script: &Script,
        rounds: &mut Rounds,
        replication: &impl Replication,
    ) -> Result<(), Fault> {
        let longest_forcing = longest_forcing(script, self.samples[0].largest() / 2.0 + 1.0);
        let forced = rounds.run_aside(STREAMS, |stream| {
            let mut run = Run::new(script, stream.seed(0));
            let mut watcher = replication.watcher();
            let mut values = vec![Values::default(); self.samples.len()];
            if force(stream, &mut run, longest_forcing, &mut watcher)? {
                return Ok((Outcome::Finished, values));
            }
            run.forget_figures();
            replication.follow(stream, &mut run, watcher, self.horizon, &mut values).map(|outcome| (outcome, values))
        })?;
        for (quantity, sample) in self.samples.iter_mut().enumerate() {
            let mean = sample.mean().value;
            forced.iter().for_each(|(_, values)| sample.allow_for_outlier(values[quantity].furthest_from(mean)));
        }
        if forced.iter().any(|(outcome, _)| *outcome == Outcome::Unfinished) {
            self.outlay.doubts.push(Doubt::Trap(self.horizon));
        }
        Ok(())
    }
}

/// Makes replications until the mean of their length, and the chance that one finishes, are precise enough.
pub(super) fn run_replications(
    script: &Script,
    mut rounds: Rounds,
    replication: &impl Replication,
) -> Result<Replications, Fault> {
    let effort = rounds.effort;
    let work = rounds.work_per_unit;
    // A first few runs may go on for as long as the first round can afford. They show how far the rest need be
    // followed.
    let mut replications = Replications::new(
        replication.samples(),
        rounds.most_at_first().min(effort.budget / 2.0) / (STREAMS as f64 * work),
    );
    let quantities = replications.samples.len();
    let mut runs = 1.0;
    let mut per_run = ROLLS_PER_RUN;
    let mut is_tested = false;
    replications.outlay.ending = loop {
        let horizon = replications.horizon;
        let sample = |stream: &Stream| {
            let mut values = vec![Values::default(); quantities];
            let mut time = 0.0;
            let mut lost = 0.0;
            for index in 0..runs as u64 {
                let mut run = Run::new(script, stream.seed(index));
                let outcome = replication.follow(stream, &mut run, replication.watcher(), horizon, &mut values)?;
                lost += f64::from(outcome == Outcome::Lost);
                time += run.state().time();
            }
            Ok((values, time, lost))
        };
        let streams = match rounds.run(runs * STREAMS as f64 * per_run, 0.0, sample) {
            Err(Fault::OutOfTime) if replications.outlay.runs > 0 => break Ending::TimeLimit,
            streams => streams?,
        };
        let time: f64 = streams.iter().map(|stream| stream.1).sum();
        streams.iter().enumerate().for_each(|(index, stream)| replications.take_in(index, &stream.0));
        (replications.outlay.time, replications.outlay.runs) =
            (replications.outlay.time + time, replications.outlay.runs + runs as u64 * STREAMS as u64);
        let all = replications.outlay.runs as f64;
        let finished = replications.samples[0].count();
        replications.lost += streams.iter().map(|stream| stream.2).sum::<f64>();
        replications.unfinished = all - finished - replications.lost;

        per_run = time / (runs * STREAMS as f64) * work + ROLLS_PER_RUN;
        let spent = replications.outlay.time * work + all * ROLLS_PER_RUN;
        rounds.restate(spent);
        if replications.unfinished > 0.0 && finished >= 4.0 && rounds.count <= 2 {
            replications.horizon = horizon.min((4.0 * PATIENCE * replications.samples[0].largest()).max(1e3 / work));
            per_run = per_run.min(replications.horizon * work + ROLLS_PER_RUN);
        }
        if finished > 0.0 && !std::mem::replace(&mut is_tested, true) {
            match replications.test_far_states(script, &mut rounds, replication) {
                Err(Fault::OutOfTime) => break Ending::TimeLimit,
                tested => tested?,
            }
        }
        let wanted = if all * per_run < FIRST_ROLLS {
            Some(2.0 * FIRST_ROLLS)
        } else {
            // The chance of finishing needs its precision too.
            let excess = (finished * (all - finished) / all).sqrt() / all / (10.0 * effort.precision);
            let for_chance = (excess > 1.0).then(|| growth(excess * excess));
            replications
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
    if replications.unfinished > 0.0 {
        // Fair runs fell into the trap too, which the answer says in any case.
        replications.outlay.doubts.clear();
    }
    if replications.has_few_finished() {
        replications.outlay.doubts.push(Doubt::FewFinished(replications.samples[0].count() as u64));
    }
    Ok(replications)
}
