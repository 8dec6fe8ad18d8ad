//! Replications: runs from the pull that each go on until something has happened.

use super::doubt::Doubt;
use super::effort::{Ending, Fault, Outlay, Rounds, STREAMS, Stream, growth};
use super::forcing::{force, longest_forcing};
use super::sample::{Sample, Values};
use super::sightings::{Sighting, Sightings};
use super::unseen::Unseen;
use crate::engine::{Observer, Run};
use crate::scale::longest_timer;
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
    type Watcher: Observer;

    /// How many quantities it records. The first is its length.
    fn quantities(&self) -> usize;

    /// Which of those are the total of `gain` as a run counts it and as it falls, if it records them.
    fn totals_of(&self, _gain: usize) -> Option<[usize; 2]> {
        None
    }

    fn watcher(&self) -> Self::Watcher;

    /// Follows `run` until the time `horizon` at most, and records each quantity in `values` if it finishes.
    fn follow(
        &self,
        stream: &Stream,
        run: &mut Run,
        watcher: Self::Watcher,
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

    /// Follows forced replications from their release on, for what a rare turn of events could do to each quantity.
    fn test_far_states<'a>(
        &mut self,
        (script, replication): (&'a Script<'a>, &impl Replication),
        rounds: &mut Rounds,
        sightings: &mut Sightings,
    ) -> Result<FarStates<'a>, Fault> {
        let longest_forcing = longest_forcing(script, self.samples[0].largest() / 2.0 + 1.0);
        let forced = rounds.run_aside(STREAMS, |stream| {
            let mut run = Run::new(script, stream.seed(0));
            let mut watcher = replication.watcher();
            let mut values = vec![Values::default(); self.samples.len()];
            let mut sighting = Sighting::new(script);
            let mut outcome = Outcome::Finished;
            if !force(stream, &mut run, longest_forcing, &mut watcher)? {
                sighting.take_in(run.state());
                run.forget_figures();
                run.restart_clock();
                outcome = replication.follow(stream, &mut run, watcher, self.horizon, &mut values)?;
            }
            sighting.take_in(run.state());
            Ok((outcome, values, sighting))
        })?;
        forced.iter().for_each(|(.., sighting)| sightings.add_forced(sighting));
        if forced.iter().any(|(outcome, ..)| *outcome == Outcome::Unfinished) {
            self.outlay.doubts.push(Doubt::Trap(self.horizon));
        }
        let largest = |quantity: usize| {
            forced.iter().filter_map(|(_, values, _)| values[quantity].largest_size()).fold(0.0, f64::max)
        };
        let largest = (0..self.samples.len()).map(largest).collect();
        Ok(FarStates { largest, unseen: Unseen::new(script, sightings, longest_timer(script.rules)) })
    }

    /// A forced run shows how much longer or dearer the rest of a replication can be. Only a rare outcome can cut one
    /// short before it has begun.
    fn allow_for_outliers(
        &mut self,
        (script, replication): (&Script, &impl Replication),
        FarStates { largest, unseen }: &FarStates,
        sightings: &Sightings,
    ) {
        let has_rare_outcome = !sightings.rare().is_none();
        for (sample, largest) in self.samples.iter_mut().zip(largest) {
            let usual = sample.mean().value.abs();
            sample.outlier = (largest - usual).max(if has_rare_outcome { usual } else { 0.0 });
        }
        for gain in 0..script.rules.gains.len() {
            let totals = replication.totals_of(gain).into_iter().flatten();
            for (quantity, outlier) in totals.zip(unseen.of_payment(gain, sightings, has_rare_outcome)) {
                self.samples[quantity].outlier = self.samples[quantity].outlier.max(outlier);
            }
        }
    }
}

/// What the forced replications have shown.
struct FarStates<'a> {
    /// The most that each quantity came to after a release.
    largest: Vec<f64>,
    unseen: Unseen<'a>,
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
        vec![Sample::default(); replication.quantities()],
        rounds.most_at_first().min(effort.budget / 2.0) / (STREAMS as f64 * work),
    );
    let quantities = replications.samples.len();
    let mut runs = 1.0;
    let mut per_run = ROLLS_PER_RUN;
    let mut sightings = Sightings::new(script);
    let mut far_states = None;
    replications.outlay.ending = loop {
        let horizon = replications.horizon;
        let sample = |stream: &Stream| {
            let mut values = vec![Values::default(); quantities];
            let mut time = 0.0;
            let mut lost = 0.0;
            let mut sighting = Sighting::new(script);
            for index in 0..runs as u64 {
                let mut run = Run::new(script, stream.seed(index));
                let outcome = replication.follow(stream, &mut run, replication.watcher(), horizon, &mut values)?;
                lost += f64::from(outcome == Outcome::Lost);
                time += run.state().time();
                sighting.take_in(run.state());
            }
            Ok((values, time, lost, sighting))
        };
        let streams = match rounds.run(runs * STREAMS as f64 * per_run, 0.0, sample) {
            Err(Fault::OutOfTime) if replications.outlay.runs > 0 => break Ending::TimeLimit,
            streams => streams?,
        };
        let time: f64 = streams.iter().map(|stream| stream.1).sum();
        for (index, (values, .., sighting)) in streams.iter().enumerate() {
            replications.take_in(index, values);
            sightings.add_fair(index, sighting);
        }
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
        if finished > 0.0 && far_states.is_none() {
            match replications.test_far_states((script, replication), &mut rounds, &mut sightings) {
                Err(Fault::OutOfTime) => break Ending::TimeLimit,
                tested => far_states = Some(tested?),
            }
        }
        far_states.iter().for_each(|far| replications.allow_for_outliers((script, replication), far, &sightings));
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
