//! The long run, from runs that have warmed up.
//!
//! Each run is measured in two halves. If the later halves differ from the earlier ones, the pull still shows, and
//! everything starts again with longer runs. So it does if the tests of [`Settling`] ask for a longer warm-up. If a
//! run's halves resemble each other more than other runs, the runs have gone separate ways, and only more of them will
//! help.

use std::sync::{Mutex, PoisonError};

use procchain_model::internal::Set;
use rand::RngExt;

use super::doubt::Doubt;
use super::effort::{Effort, Ending, Fault, Outlay, Rounds, STREAMS, Stream, growth};
use super::excursion::medians;
use super::one_way::{OneWay, Progress};
use super::pool::{Estimate, Means, Sums, Targets, measure};
use super::settling::{Settling, WARM_UPS_PER_RUN};
use super::sightings::{Sighting, Sightings, UNSEEN_EVENTS};
use super::unseen::Unseen;
use crate::control_variates::{ControlSums, Controls, Regression, Windows};
use crate::engine::{Observer, Run, generator};
use crate::scale::{longest_timer, window_length, work_with_jumps};
use crate::script::Script;

/// Standard errors by which the halves of some figure must differ to count as drift. Many figures are tested.
const DRIFT: f64 = 4.2;

/// The longest that a run may be, in warm-ups. Longer runs resolve a fainter trace of the pull, so they get longer
/// warm-ups.
const MAX_WARM_UPS: f64 = 128.0;

/// The fewest rolls in the first round: some hundredths of a second.
const LEAST_AT_FIRST: f64 = 2e6;

/// The share of a budget to spend on precision, which controls make cheap. The rest is only for runs that need longer
/// to settle.
const SHARE_FOR_PRECISION: f64 = 0.4;

/// The rolls that runs may take to settle, however small their budget: a few tenths of a second. A doubt about an
/// ordinary model would cost the user more.
const LEAST_TO_SETTLE: f64 = 4e7;

/// By what share the lengths of the streams' runs differ. Were they all alike, and near a multiple of some rhythm, the
/// streams would all count the same beats, and their spread would hide what a run's ends cut off.
const UNEVENNESS: f64 = 0.25;

/// The runs of one stream in one round.
#[derive(Clone, Copy)]
struct Plan {
    runs: u64,
    warm_up: f64,
    length: f64,
    /// Whether the one run is that of the last round, carried on.
    carries_on: bool,
}

impl Plan {
    /// The time that all the streams together run for.
    fn time(&self) -> f64 {
        (STREAMS as u64 * self.runs) as f64 * (if self.carries_on { 0.0 } else { 1.5 * self.warm_up } + self.length)
    }

    /// As many fresh runs, long enough to take `time` in all. A warm-up takes one and a half times its least on
    /// average.
    fn stretched(self, time: f64) -> Self {
        let per_run = time / (STREAMS as u64 * self.runs) as f64;
        Self { warm_up: per_run / WARM_UPS_PER_RUN, length: per_run / 2.0, ..self }
    }

    /// Enough fresh runs like these to take `time` in all.
    fn repeated(self, time: f64) -> Self {
        Self { runs: (time / Self { runs: 1, ..self }.time()).ceil() as u64, ..self }
    }

    /// The same runs carried on for `time` in all, or else longer ones with a longer warm-up.
    fn continued(self, time: f64) -> Self {
        let length = time / STREAMS as f64;
        if self.runs == 1 && self.length + length <= MAX_WARM_UPS * self.warm_up {
            return Self { length, carries_on: true, ..self };
        }
        let length = length.max(self.length);
        Self { runs: 1, warm_up: self.warm_up.max(4.0 * length / MAX_WARM_UPS), length, carries_on: false }
    }
}

/// What each stream has measured since the last fresh start.
struct Pool<'a> {
    totals: Vec<Sums>,
    /// The later halves less the earlier.
    drifts: Vec<Sums>,
    sightings: Sightings<'a>,
    progress: Progress,
    /// For one stream.
    time: f64,
    runs: u64,
}

/// Estimates the long run until the errors of `targets` are small enough.
///
/// # Errors
/// If a value is out of range in a state that a run reaches, or there is no time for even a rough answer.
pub fn long_run(script: &Script, targets: &Targets, effort: &Effort) -> Result<Estimate, Fault> {
    settle(script, targets, effort).map(|settled| settled.estimate)
}

/// An estimate of the long run, with what it has shown of how runs must be laid out.
pub(super) struct Settled {
    pub estimate: Estimate,
    /// A warm-up that was long enough, or else the longest that was tried.
    pub warm_up: f64,
    /// The buffs that do not end up alike in every run.
    pub ending_buffs: Set,
    pub longest_excursion: f64,
    /// For each leading figure, the most that an excursion added to it.
    pub largest_excess: Vec<f64>,
}

pub(super) fn settle(script: &Script, targets: &Targets, effort: &Effort) -> Result<Settled, Fault> {
    let to_settle = Effort { budget: effort.budget.max(LEAST_TO_SETTLE), ..*effort };
    let mut rounds = Rounds::new(&to_settle, work_with_jumps(script, ControlSums::JUMP_BELOW));
    let work = rounds.work_per_unit;
    let window = window_length(script.rules, work);
    let most_time = rounds.most_at_first() / work;
    let controls = Controls::new(script, most_time.min(effort.budget / work) / window);
    let sampler = Sampler {
        script,
        controls: &controls,
        window,
        one_way: OneWay::new(script.rules),
        last_runs: [(); STREAMS].map(|()| Mutex::new(None)),
    };
    let mut settling = Settling::new(script, &rounds);

    let for_precision = SHARE_FOR_PRECISION * effort.budget;
    let to_learn = 5.0 * (controls.controls + controls.covariates) as f64 * window;
    let least_time = to_learn.max(LEAST_AT_FIRST.min(for_precision) / work);
    let length = (least_time / STREAMS as f64).max(4.0 * settling.warm_up).min(most_time / STREAMS as f64);
    settling.test_rhythms(&mut rounds, length)?;
    let mut plan = Plan { runs: 1, warm_up: settling.warm_up.min(length), length, carries_on: false };
    // The latest plan of fresh runs, with the length that those have been carried on to.
    let mut fresh = plan;
    let mut pool = Pool::new(script);
    let mut regression = Regression::new(&controls, script.ledger.leading);
    let mut is_fresh_start = false;
    let mut unseen = None;
    let mut rolls_to_come = 0.0;
    let ending = loop {
        let learns = is_fresh_start || regression.wants_more();
        let sample = |stream: &Stream| sampler.stream(stream, plan, learns);
        let streams = match rounds.run(plan.time() * work, rolls_to_come, sample) {
            Err(Fault::OutOfTime) if pool.runs > 0 => break Ending::TimeLimit,
            streams => streams?,
        };
        if is_fresh_start {
            pool = Pool::new(script);
            regression = Regression::new(&controls, script.ledger.leading);
        }
        let is_first_since_start = pool.runs == 0;
        regression.learn(pool.take_in(streams, plan));

        let mut verdict = pool.judge(script, &regression);
        let is_unsettled = |settling: &Settling| {
            verdict.drifts || plan.warm_up < settling.warm_up || matches!(pool.progress, Progress::Moving(_))
        };
        if is_first_since_start && !is_unsettled(&settling) {
            // Longer runs can show slower rhythms.
            let tested = if is_fresh_start { settling.test_rhythms(&mut rounds, plan.length) } else { Ok(()) };
            let medians = medians(script, &verdict.figures.means);
            let fork = |stream: &Stream| sampler.fork(stream);
            match tested.and_then(|()| settling.test_far_states(&mut rounds, plan.length, &medians, fork)) {
                Err(Fault::OutOfTime) => break Ending::TimeLimit,
                tested => tested?,
            }
            settling.sightings().for_each(|sighting| pool.sightings.add_forced(sighting));
            unseen = None;
        }
        is_fresh_start = is_unsettled(&settling);
        let unseen = unseen.get_or_insert_with(|| pool.unseen(script));
        pool.allow_for_unseen(script, unseen, &settling, &mut verdict.figures);
        let (worst, work_needed) = targets.worst(&verdict.figures, effort.precision).unwrap_or((0, 0.0));
        if !is_fresh_start && work_needed <= 1.0 {
            break Ending::Precise;
        }

        let so_far = pool.time * STREAMS as f64;
        let wanted = if is_fresh_start {
            // The margin keeps rounding from leaving the warm-up just short.
            (4.0 * fresh.time()).max(1.01 * WARM_UPS_PER_RUN * settling.warm_up * STREAMS as f64)
        } else if 1.1 * so_far * work > for_precision {
            break Ending::Budget;
        } else {
            (so_far * growth(work_needed).min(regression.safe_growth())).min(for_precision / work - so_far)
        };
        let time = match rounds.grant(wanted * work).map(|rolls| rolls / work) {
            // A fresh start is only worth it with longer runs.
            Ok(time) if is_fresh_start && time < 1.5 * fresh.time() => break rounds.tighter_limit(),
            Ok(time) => time,
            Err(ending) => break ending,
        };
        rolls_to_come = (so_far * (work_needed - 1.0) - time).max(0.0) * work;
        plan = if is_fresh_start {
            fresh.stretched(time)
        } else if verdict.is_persistent(worst)
            || pool.progress == Progress::Stuck
            || !settling.ending_buffs().is_empty()
        {
            fresh.repeated(time)
        } else {
            fresh.continued(time)
        };
        fresh = if plan.carries_on { Plan { length: fresh.length + plan.length, ..fresh } } else { plan };
    };

    let Verdict { mut figures, drift, .. } = pool.judge(script, &regression);
    pool.allow_for_unseen(script, &unseen.unwrap_or_else(|| pool.unseen(script)), &settling, &mut figures);
    settling.allow_for_sticky_states(&mut figures);
    let mut outlay = Outlay::new(pool.time * STREAMS as f64, pool.runs * STREAMS as u64, ending);
    outlay.doubts = settling.doubts().to_vec();
    outlay.arrival = settling.arrival(&figures);
    if is_fresh_start {
        figures.widen(&drift.means, 2.0);
        let doubt =
            if let Progress::Moving(buff) = pool.progress { Doubt::StillMoving(buff) } else { Doubt::Unsettled };
        outlay.doubts.push(doubt);
        outlay.arrival = outlay.arrival.max(pool.time / pool.runs as f64);
    }
    Ok(Settled {
        warm_up: fresh.warm_up,
        ending_buffs: settling.ending_buffs(),
        longest_excursion: settling.longest_excursion(),
        largest_excess: settling.largest_excess(&figures),
        estimate: Estimate::new(figures, outlay),
    })
}

/// Makes the runs of each round.
struct Sampler<'a> {
    script: &'a Script<'a>,
    controls: &'a Controls,
    window: f64,
    one_way: OneWay,
    /// The latest run of each stream. Its figures are those of the time for which it was last measured.
    last_runs: [Mutex<Option<Run<'a>>>; STREAMS],
}

/// What one stream measured in one round.
struct Sampled {
    total: Sums,
    drift: Sums,
    sighting: Sighting,
    windows: Windows,
    progress: Progress,
}

impl<'a> Sampler<'a> {
    fn stream(&self, stream: &Stream, plan: Plan, learns: bool) -> Result<Sampled, Fault> {
        let mut sampled = Sampled {
            total: Sums::default(),
            drift: Sums::default(),
            sighting: Sighting::new(self.script),
            windows: Windows::default(),
            progress: Progress::default(),
        };
        // It is the same in each round, so that a run which is carried on counts alike throughout.
        let stretch = 1.0 + UNEVENNESS * generator([0, 0, stream.index as u64]).random_range(-0.5..0.5);
        let mut control_sums = ControlSums::new(self.controls, f64::INFINITY);
        // Very long runs have longer windows, so that their number stays within bounds.
        let count = (plan.length / 2.0 / self.window)
            .ceil()
            .min((self.controls.controls + self.controls.covariates + 100) as f64 / 4.0);
        let mut last_run = self.last_runs[stream.index].lock().unwrap_or_else(PoisonError::into_inner);
        for index in 0..plan.runs {
            let run = match &mut *last_run {
                Some(run) if plan.carries_on => run,
                last_run => {
                    let run = last_run.insert(Run::new(self.script, stream.seed(index)));
                    let warm_up = run.warm_up_time(plan.warm_up);
                    stream.watch(run, warm_up, &mut Unwatched)?;
                    run
                }
            };
            run.forget_figures();
            let one_way_stacks = self.one_way.stacks(run.state());
            let covariates_before = control_sums.covariates(run.state());
            let mut half = || {
                let windows = (learns && index < 4 && self.controls.controls > 0).then_some(&mut sampled.windows);
                measure(stream, run, &mut control_sums, (stretch * plan.length / 2.0, count as usize), windows)
            };
            let halves = [(-1.0, half()?), (1.0, half()?)];
            let mut controls = vec![0.0; self.controls.controls];
            for (sign, half) in halves {
                // The leading figures were taken out of the run, and the rest left in it.
                run.figures().iter_mut().zip(&half.figures).for_each(|(sum, figure)| *sum += figure);
                controls.iter_mut().zip(&half.controls).for_each(|(sum, control)| *sum += control);
                sampled.drift.add(sign / stretch, &half.figures, &half.controls);
            }
            // Drift is tested without the covariates, which would hide it.
            let covariates = control_sums.covariates(run.state());
            controls.extend(covariates.iter().zip(covariates_before).map(|(after, before)| after - before));
            sampled.total.add(1.0 / stretch, run.figures(), &controls);
            sampled.sighting.take_in(run.state());
            sampled.progress = sampled.progress.max(self.one_way.progress(run.state(), &one_way_stacks));
        }
        sampled.windows.centre();
        Ok(sampled)
    }

    /// A fork of the latest run of `stream`, and the median stacks that it has had.
    fn fork(&self, stream: &Stream) -> Option<(Run<'a>, Vec<u32>)> {
        let last_run = self.last_runs[stream.index].lock().unwrap_or_else(PoisonError::into_inner);
        let mut run = last_run.as_ref()?.fork(stream.seed(0));
        let medians = medians(self.script, run.figures());
        Some((run, medians))
    }
}

/// A warm-up. It jumps no more than the measured runs do, since a jump that is under way carries on into them.
struct Unwatched;

impl Observer for Unwatched {
    const JUMP_BELOW: f64 = ControlSums::JUMP_BELOW;
}

/// The figures so far, and whether the later halves of the runs differ from the earlier.
struct Verdict {
    figures: Means,
    drift: Means,
    drifts: bool,
}

impl Verdict {
    /// Were the halves of a run independent, their sum would vary no more than their difference.
    fn is_persistent(&self, figure: usize) -> bool {
        self.drift.errors.get(figure).is_some_and(|&drift| self.figures.spread(figure) > 2.0 * drift)
    }
}

impl<'a> Pool<'a> {
    fn new(script: &'a Script<'a>) -> Self {
        let [totals, drifts] = [(); 2].map(|()| vec![Sums::default(); STREAMS]);
        Self { totals, drifts, sightings: Sightings::new(script), progress: Progress::default(), time: 0.0, runs: 0 }
    }

    fn unseen(&self, script: &'a Script<'a>) -> Unseen<'a> {
        Unseen::new(script, &self.sightings, longest_timer(script.rules))
    }

    /// Returns the windows of each stream.
    fn take_in(&mut self, streams: Vec<Sampled>, plan: Plan) -> Vec<Windows> {
        self.time += plan.runs as f64 * plan.length;
        self.runs += if plan.carries_on { 0 } else { plan.runs };
        let take = |(index, sampled): (usize, Sampled)| {
            self.totals[index].absorb(sampled.total);
            self.drifts[index].absorb(sampled.drift);
            self.sightings.add_fair(index, &sampled.sighting);
            self.progress = self.progress.max(sampled.progress);
            sampled.windows
        };
        streams.into_iter().enumerate().map(take).collect()
    }

    /// The figures, with errors from the spread between streams alone.
    fn judge(&self, script: &Script, regression: &Regression) -> Verdict {
        let [figures, drift] =
            [&self.totals, &self.drifts].map(|sums| Means::new(sums, regression, script.ledger.leading, self.time));
        let is_drift = |((drift, error), mean): ((&f64, &f64), &f64)| drift.abs() > DRIFT * error + 1e-9 * mean.abs();
        let drifts = drift.means.iter().zip(&drift.errors).zip(&figures.means).any(is_drift);
        Verdict { figures, drift, drifts }
    }

    /// Widens the errors of `figures` for events, excursions and endings that the runs may have missed.
    fn allow_for_unseen(&self, script: &Script, unseen: &Unseen, settling: &Settling, figures: &mut Means) {
        let runs = (self.runs * STREAMS as u64) as f64;
        let time = self.time * STREAMS as f64;
        figures.widen(&unseen.events(figures, &self.sightings, self.time), UNSEEN_EVENTS / time);
        settling.allow_for_far_states(time, runs, figures);
        if self.progress != Progress::Finished {
            // A whole run is then one event: a few more might have ended somewhere that none did.
            let ledger = &script.ledger;
            let mut sizes: Vec<f64> = figures.means.iter().map(|mean| mean.abs()).collect();
            for buff in 0..script.rules.buffs.len() {
                for figure in ledger.time_at(buff).chain([ledger.time_up(buff), ledger.stack_time(buff)]) {
                    sizes[figure] = sizes[figure].max(1.0);
                }
            }
            figures.widen(&sizes, UNSEEN_EVENTS / runs);
        }
    }
}
