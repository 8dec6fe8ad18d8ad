//! Fights, each a run from the pull.

use std::sync::{Mutex, PoisonError};

use procchain_model::internal::{Event, SAME_MOMENT};
use rand::RngExt;

use super::effort::{Effort, Ending, Fault, Outlay, Rounds, STREAMS, Stream, growth};
use super::excursion::{Excursion, largest_excess, medians};
use super::forcing::{force, longest_forcing};
use super::history::History;
use super::pool::{Estimate, Means, Sums, Targets, measure};
use super::sample::{Measured, Sample, Values};
use super::sightings::{Sighting, Sightings, UNSEEN_EVENTS};
use super::unseen::Unseen;
use crate::control_variates::{ControlSums, Controls, Regression, Windows};
use crate::draw::Draw;
use crate::engine::{Observer, Run, State, generator};
use crate::scale::{window_length, work_with_jumps};
use crate::script::Script;

/// Setting a run up costs about as much as this many rolls.
const ROLLS_PER_RUN: f64 = 300.0;

/// How fights differ from each other. These figures get no control variates, since their noise is what they are about.
#[derive(Debug, Clone, Default)]
pub struct FightDetails {
    /// The uptime of each buff.
    pub uptimes: Vec<Sample>,
    /// The count of each proc.
    pub counts: Vec<Sample>,
    /// The total of each gain.
    pub gains: Vec<Sample>,
    /// The average of each stat.
    pub stats: Vec<Sample>,
    /// For each buff, its mean stacks just after each multiple of the spacing.
    pub stacks_over_time: Vec<Vec<Measured>>,
}

/// The fights that an estimate is about.
#[derive(Debug, Clone, Copy)]
pub enum Fights<'a> {
    /// Those of one length, with their details.
    Detailed {
        /// In ticks, or with triggers in seconds.
        length: f64,
        /// The time between two samples of the stacks.
        spacing: f64,
    },
    /// Those of each of some lengths. A figure is the mean over the lengths of what each has for a unit of time.
    Averaged(&'a [f64]),
}

/// Estimates the figures of the `wanted` fights, until the errors of `targets` are small enough.
///
/// # Errors
/// If a value is out of range in a state that a run reaches, or there is no time for even a rough answer.
pub fn fights(
    script: &Script,
    wanted: Fights,
    targets: &Targets,
    effort: &Effort,
) -> Result<(Estimate, FightDetails), Fault> {
    let (lengths, spacing) = match &wanted {
        Fights::Detailed { length, spacing } => (std::slice::from_ref(length), Some(*spacing)),
        Fights::Averaged(lengths) => (*lengths, None),
    };
    let length = lengths.iter().sum::<f64>() / lengths.len() as f64;
    let rules = script.rules;
    let ledger = &script.ledger;
    let mut rounds = Rounds::new(effort, work_with_jumps(script, ControlSums::JUMP_BELOW));
    let per_fight = length * rounds.work_per_unit + ROLLS_PER_RUN;
    // Each stream has every length equally often, so that the lengths add no noise; unless the budget is too small.
    let has_room = (lengths.len() * STREAMS) as f64 * per_fight <= effort.budget;
    let together = if has_room { lengths.len() as f64 } else { 1.0 };
    let round_up = |fights: f64| (fights / together).ceil() * together;
    let windows = (length / (4.0 * window_length(rules, rounds.work_per_unit))).floor().clamp(1.0, 100.0);
    let controls = Controls::new(script, rounds.most_at_first().min(effort.budget) / per_fight * windows);
    let samples = spacing.map_or(0, |spacing| (length / spacing - SAME_MOMENT).ceil() as usize);
    let history = Mutex::new(History::new(rules.buffs.len(), samples, spacing));
    let sampler = Sampler { script, controls: &controls, lengths, length, windows: windows as usize, spacing, samples };

    let to_learn = 8.0 * (controls.controls + controls.covariates) as f64 / windows;
    let mut fights = round_up(to_learn.max(2e6_f64.min(effort.budget) / per_fight) / STREAMS as f64);
    let mut totals = vec![Sums::default(); STREAMS];
    let mut regression = Regression::new(&controls, ledger.leading);
    let mut spreads = vec![Sample::default(); sampler.followed().count()];
    let mut done = 0.0;
    let mut rolls_to_come = 0.0;
    let mut latest = None;
    let mut sightings = Sightings::new(script);
    let mut far_states = None;
    let ending = loop {
        let learns = regression.wants_more();
        let rolls = fights * STREAMS as f64 * per_fight;
        let streams =
            match rounds.run(rolls, rolls_to_come, |stream| sampler.stream(stream, fights as u64, learns, &history)) {
                Err(Fault::OutOfTime) if done > 0.0 => break Ending::TimeLimit,
                streams => streams?,
            };
        done += fights;
        let take_in = |(index, sampled): (usize, Sampled)| {
            totals[index].absorb(sampled.total);
            spreads.iter_mut().zip(&sampled.values).for_each(|(sample, values)| sample.add(index, values));
            sightings.add_fair(index, &sampled.sighting);
            sampled.windows
        };
        regression.learn(streams.into_iter().enumerate().map(take_in).collect());

        let figures = latest.insert(Means::new(&totals, &regression, ledger.leading, done * length));
        let (excursions, unseen) = match &mut far_states {
            Some(known) => known,
            unknown => unknown.insert(sampler.far_states(&mut rounds, figures, &mut sightings)?),
        };
        let mut events = unseen.events(figures, &sightings, done * length);
        events
            .iter_mut()
            .zip(largest_excess(script, excursions, figures))
            .for_each(|(own, other)| *own = own.hypot(other));
        figures.widen(&events, UNSEEN_EVENTS / (done * length * STREAMS as f64));
        let outliers = sampler.outliers(&events, unseen, &sightings);
        spreads.iter_mut().zip(outliers).for_each(|(sample, outlier)| sample.outlier = outlier);
        let work_needed = targets.worst(figures, effort.precision).map_or(0.0, |worst| worst.1);
        if work_needed <= 1.0 {
            break Ending::Precise;
        }
        let so_far = done * STREAMS as f64 * per_fight;
        match rounds.grant(so_far * growth(work_needed).min(regression.safe_growth())) {
            Ok(rolls) => {
                fights = round_up(rolls / per_fight / STREAMS as f64);
                rolls_to_come = (so_far * (work_needed - 1.0) - rolls).max(0.0);
            }
            Err(ending) => break ending,
        }
    };

    let runs = done * STREAMS as f64;
    let outlay = Outlay::new(runs * length, runs as u64, ending);
    let mut spreads = spreads.into_iter();
    let [uptimes, counts, gains, stats] = [rules.buffs.len(), rules.procs.len(), rules.gains.len(), rules.stats.len()]
        .map(|count| spreads.by_ref().take(count).collect());
    let stacks_over_time = history.into_inner().unwrap_or_else(PoisonError::into_inner).means();
    Ok((
        Estimate::new(latest.ok_or(Fault::OutOfTime)?, outlay),
        FightDetails { uptimes, counts, gains, stats, stacks_over_time },
    ))
}

struct Sampler<'a> {
    script: &'a Script<'a>,
    controls: &'a Controls,
    lengths: &'a [f64],
    /// Their mean.
    length: f64,
    /// In one fight.
    windows: usize,
    spacing: Option<f64>,
    samples: usize,
}

/// What one stream measured in one round.
struct Sampled {
    total: Sums,
    /// Those of each figure whose spread is wanted.
    values: Vec<Values>,
    sighting: Sighting,
    windows: Windows,
}

impl<'a> Sampler<'a> {
    /// The figures whose spread is wanted, each with what to divide it by.
    fn followed(&self) -> impl Iterator<Item = (usize, f64)> {
        let rules = self.script.rules;
        let ledger = &self.script.ledger;
        let uptimes = (0..rules.buffs.len()).map(|buff| (ledger.time_up(buff), self.length));
        let counts = (0..rules.procs.len()).map(|proc| (ledger.count(Event::Success(proc)), 1.0));
        let gains = (0..rules.gains.len()).map(|gain| (ledger.gain_as_fell(gain), 1.0));
        let stats = (0..rules.stats.len()).map(|stat| (ledger.stat(stat), self.length));
        uptimes.chain(counts).chain(gains).chain(stats).filter(|_| self.spacing.is_some())
    }

    /// For each of those, the most that one of the unseen `events` could add.
    fn outliers(&self, events: &[f64], unseen: &Unseen, sightings: &Sightings) -> Vec<f64> {
        let Script { rules, ledger, .. } = self.script;
        let uptimes = (0..rules.buffs.len()).map(|buff| events[ledger.time_up(buff)] / self.length);
        let counts = (0..rules.procs.len()).map(|proc| events[ledger.count(Event::Success(proc))]);
        let gains = (0..rules.gains.len())
            .map(|gain| events[ledger.gain(gain)].max(unseen.of_payment(gain, sightings, false)[1]));
        let stats = (0..rules.stats.len()).map(|stat| events[ledger.stat(stat)] / self.length);
        uptimes.chain(counts).chain(gains).chain(stats).collect()
    }

    /// Some excursions from the `usual` figures, and what may be unseen given those. If the time runs out there are
    /// none, and anything is taken to be possible.
    fn far_states(
        &self,
        rounds: &mut Rounds,
        usual: &Means,
        sightings: &mut Sightings,
    ) -> Result<(Vec<Excursion>, Unseen<'a>), Fault> {
        let medians = medians(self.script, &usual.means);
        let excursions = match rounds.run_aside(STREAMS, |stream| self.excursion(stream, &medians)) {
            Err(Fault::OutOfTime) => Vec::new(),
            excursions => excursions?,
        };
        excursions.iter().for_each(|excursion| sightings.add_forced(&excursion.sighting));
        Ok((excursions, Unseen::new(self.script, sightings, self.length)))
    }

    /// The way home to the `medians` from a forced start of the fight.
    fn excursion(&self, stream: &Stream, medians: &[u32]) -> Result<Excursion, Fault> {
        let mut run = Run::new(self.script, stream.seed(0));
        force(stream, &mut run, longest_forcing(self.script, self.length / 2.0), &mut ())?;
        let time_left = self.length - run.state().time();
        Excursion::follow(stream, &mut run, medians, time_left)
    }

    /// The lengths of so many `fights` of one stream. They are a systematic sample: evenly spaced from a random
    /// start, which gives each length the same chance, and each its turn if there are enough.
    fn lengths_of(&self, stream: &Stream, fights: u64) -> impl Iterator<Item = f64> {
        let all = self.lengths.len();
        // Whole turns go through the lengths in order, so that the fights that are learnt from have them all.
        let stride = if (fights as usize).is_multiple_of(all) { 1.0 } else { all as f64 / fights as f64 };
        let start: f64 = generator(stream.seed(fights)).random();
        (0..fights).map(move |fight| self.lengths[((fight as f64 + start) * stride) as usize % all])
    }

    fn stream(&self, stream: &Stream, fights: u64, learns: bool, history: &Mutex<History>) -> Result<Sampled, Fault> {
        let mut sighting = Sighting::new(self.script);
        let mut total = Sums::default();
        let mut windows = Windows::default();
        let mut values = vec![Values::default(); self.followed().count()];
        let history_here = History::new(self.script.rules.buffs.len(), self.samples, self.spacing);
        let mut observer =
            FightObserver { control_sums: ControlSums::new(self.controls, self.length), history: history_here };
        // Enough to learn from, however many fights there are.
        let learnt_from = (self.controls.controls + self.controls.covariates + 100).div_ceil(2 * self.windows) as u64;
        for (index, length) in (0..fights).zip(self.lengths_of(stream, fights)) {
            observer.control_sums.end = length;
            let mut run = Run::new(self.script, stream.seed(index));
            observer.history.begin_fight();
            let is_learnt_from = learns && index < learnt_from;
            let learning = is_learnt_from.then_some(&mut windows);
            let fight = measure(stream, &mut run, &mut observer, (length, self.windows), learning)?;
            // As if it had the mean length. Else the regression would take the lengths for noise to explain.
            let scale = self.length / length;
            if is_learnt_from {
                windows.scale_last(self.windows, scale);
            }
            sighting.take_in(run.state());
            // The leading figures were taken out of the run, and the rest left in it.
            let figures = run.figures();
            figures[..fight.figures.len()].copy_from_slice(&fight.figures);
            total.add(scale, figures, &fight.controls);
            for (values, (figure, divisor)) in values.iter_mut().zip(self.followed()) {
                values.push(figures[figure] / divisor);
            }
        }
        windows.centre();
        history.lock().unwrap_or_else(PoisonError::into_inner).merge(&observer.history);
        Ok(Sampled { total, values, sighting, windows })
    }
}

struct FightObserver<'a> {
    control_sums: ControlSums<'a>,
    history: History,
}

impl<'a> AsMut<ControlSums<'a>> for FightObserver<'a> {
    fn as_mut(&mut self) -> &mut ControlSums<'a> {
        &mut self.control_sums
    }
}

impl Observer for FightObserver<'_> {
    const JUMP_BELOW: f64 = ControlSums::JUMP_BELOW;

    #[inline(always)]
    fn drawn(&mut self, state: &State, draw: Draw, chances: &[f64], outcome: usize) {
        self.control_sums.drawn(state, draw, chances, outcome);
    }

    #[inline(always)]
    fn wait(&mut self, state: &State, trigger: usize, innovation: f64) {
        self.control_sums.wait(state, trigger, innovation);
    }

    #[inline(always)]
    fn moment_over(&mut self, state: &State) -> bool {
        self.history.note(state);
        false
    }
}
