//! The long run, from runs that have warmed up.
//!
//! Each run is measured in two halves. If the later halves differ from the earlier ones, the pull still shows, and everything
//! starts again with longer runs. If a run's halves resemble each other more than other runs, the runs have gone separate
//! ways, and only more of them will help.

use std::sync::{Mutex, PoisonError};

use procchain_model::internal::{Event, Set, actions};

use super::effort::{Effort, Ending, Fault, Outlay, Rounds, STREAMS, Stream, growth};
use super::one_way::{OneWay, Progress, any_attempt};
use super::pool::{Estimate, Figures, Sums, Targets, measure};
use super::unseen::{UNSEEN_EVENTS, allow_for_unseen};
use crate::engine::{Observer, Run};
use crate::luck::{Cells, Regression, Tally, Windows};
use crate::scale::{longest_timer, settling_time, window_length, work_with_jumps};
use crate::script::Script;

/// Standard errors by which the halves of some figure must differ to count as drift. Many figures are tested.
const DRIFT: f64 = 4.2;

/// The longest that a run may be, in warm-ups. Longer runs resolve a fainter trace of the pull, so they get longer warm-ups.
const MAX_WARM_UPS: f64 = 128.0;

/// The fewest rolls in the first round: some hundredths of a second.
const LEAST_AT_FIRST: f64 = 2e6;

/// The runs of one stream in one round.
#[derive(Clone, Copy)]
struct Plan {
    runs: u64,
    warm_up: f64,
    length: f64,
    /// Whether the one run is that of the last round, carried on. Each start and end of a run adds noise of its own.
    carries_on: bool,
}

impl Plan {
    /// The time that all the streams together run for.
    fn time(&self) -> f64 {
        (STREAMS as u64 * self.runs) as f64 * (if self.carries_on { 0.0 } else { 1.5 * self.warm_up } + self.length)
    }
}

/// What each stream has measured since the last fresh start.
#[derive(Default)]
struct Pool {
    totals: Vec<Sums>,
    /// The later halves less the earlier.
    drifts: Vec<Sums>,
    progress: Progress,
    overdue: Set,
    /// For one stream.
    time: f64,
    runs: u64,
}

/// Estimates the long run until the errors of `targets` are small enough.
///
/// # Errors
/// If a value is out of range in a state that a run reaches, or there is no time for even a rough answer.
pub fn long_run(script: &Script, targets: &Targets, effort: &Effort) -> Result<Estimate, Fault> {
    let rules = script.rules;
    let mut rounds = Rounds::new(effort, work_with_jumps(script, Tally::JUMP_BELOW));
    let window = window_length(rules, rounds.work_per_unit);
    let most_time = rounds.most_at_first() / rounds.work_per_unit;
    let cells = Cells::new(script, most_time.min(effort.budget / rounds.work_per_unit) / window);
    let sampler = Sampler {
        script,
        cells: &cells,
        window,
        one_way: OneWay::new(rules),
        last_runs: [(); STREAMS].map(|()| Mutex::new(None)),
    };

    let (settling, mut doubts) = (settling_time(rules), Vec::new());
    let to_learn = 8.0 * (cells.cells + cells.marks) as f64 * window;
    let time = to_learn
        .max(LEAST_AT_FIRST.min(effort.budget) / rounds.work_per_unit)
        .max(4.0 * settling * STREAMS as f64)
        .min(most_time);
    let mut plan = Plan {
        runs: 1,
        warm_up: settling.min(time / STREAMS as f64),
        length: time / STREAMS as f64,
        carries_on: false,
    };
    let (mut pool, mut regression) = (Pool::default(), Regression::new(&cells, script.ledger.leading));
    // The latest plan of fresh runs, with the length that those have been carried on to.
    let mut fresh = plan;
    let (mut is_fresh_start, mut rolls_to_come) = (false, 0.0);
    let ending = loop {
        let learns = is_fresh_start || regression.wants_more();
        let streams = match rounds
            .run(plan.time() * rounds.work_per_unit, rolls_to_come, |stream| sampler.stream(stream, plan, learns))
        {
            Err(Fault::OutOfTime) if pool.runs > 0 => break Ending::TimeLimit,
            streams => streams?,
        };
        if is_fresh_start {
            (pool, regression) = (Pool::default(), Regression::new(&cells, script.ledger.leading));
        }
        regression.learn(pool.take_in(streams, plan));

        let verdict = pool.judge(script, &regression);
        let (worst, excess) = targets.worst(&verdict.figures, effort.precision).unwrap_or((0, 0.0));
        is_fresh_start = verdict.drifts || plan.warm_up < settling || matches!(pool.progress, Progress::Moving(_));
        if !is_fresh_start && excess <= 1.0 {
            break Ending::Precise;
        }
        let so_far = pool.time * STREAMS as f64;
        let needed = so_far * (excess * excess - 1.0);
        let wanted =
            if is_fresh_start { 4.0 * fresh.time() } else { so_far * growth(excess).min(regression.safe_growth()) };
        let time = match rounds.grant(wanted * rounds.work_per_unit).map(|rolls| rolls / rounds.work_per_unit) {
            // A fresh start is only worth it with longer runs.
            Ok(time) if is_fresh_start && time < 1.5 * fresh.time() => break rounds.tighter_limit(),
            Ok(time) => time,
            Err(ending) => break ending,
        };
        rolls_to_come = (needed - time).max(0.0) * rounds.work_per_unit;
        let length = time / STREAMS as f64;
        plan = if is_fresh_start {
            Plan { warm_up: length / fresh.runs as f64 / 3.0, length: length / fresh.runs as f64 / 2.0, ..fresh }
        } else if verdict.is_persistent(worst) || pool.progress == Progress::Stuck {
            Plan { runs: (time / Plan { runs: 1, ..fresh }.time()).ceil() as u64, ..fresh }
        } else if fresh.runs == 1 && fresh.length + length <= MAX_WARM_UPS * fresh.warm_up {
            Plan { length, carries_on: true, ..fresh }
        } else {
            let length = length.max(fresh.length);
            Plan { runs: 1, warm_up: fresh.warm_up.max(4.0 * length / MAX_WARM_UPS), length, carries_on: false }
        };
        fresh = if plan.carries_on { Plan { length: fresh.length + length, ..fresh } } else { plan };
    };

    let Verdict { mut figures, drift, .. } = pool.judge(script, &regression);
    if is_fresh_start {
        figures.errors.iter_mut().zip(&drift.means).for_each(|(error, drift)| *error = error.hypot(2.0 * drift));
        doubts.push(match pool.progress {
            Progress::Moving(buff) => format!(
                "`{}` had not yet got to where it stays for good, so the long run may be far from these figures",
                rules.buffs[buff].name
            ),
            _ => "the runs had not settled, so the pull may still show in these figures by more than their errors"
                .to_owned(),
        });
    }
    doubts.extend(pool.unseen_causes(script));
    let outlay = Outlay { time: pool.time * STREAMS as f64, runs: pool.runs * STREAMS as u64, ending, doubts };
    Ok(Estimate { figures, outlay })
}

struct Sampler<'a> {
    script: &'a Script<'a>,
    cells: &'a Cells,
    window: f64,
    one_way: OneWay,
    /// The latest run of each stream.
    last_runs: [Mutex<Option<Run<'a>>>; STREAMS],
}

#[derive(Default)]
struct Sampled {
    total: Sums,
    drift: Sums,
    windows: Windows,
    progress: Progress,
    /// The procs that did not fire, though they had a chance when a run ended.
    overdue: Set,
}

impl Sampler<'_> {
    fn stream(&self, stream: &Stream, plan: Plan, learns: bool) -> Result<Sampled, Fault> {
        let (mut sampled, mut tally) = (Sampled::default(), Tally::new(self.cells, f64::INFINITY));
        // Very long runs have longer windows, so that their number stays within bounds.
        let count =
            (plan.length / 2.0 / self.window).ceil().min((self.cells.cells + self.cells.marks + 100) as f64 / 4.0);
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
            let mut half = || {
                let windows = (learns && index < 4 && self.cells.cells > 0).then_some(&mut sampled.windows);
                measure(stream, run, &mut tally, (plan.length / 2.0, count as usize), windows)
            };
            let halves = [(-1.0, half()?), (1.0, half()?)];
            sampled.total.add(1.0, run.figures(), &[]);
            for (sign, half) in halves {
                sampled.total.add(1.0, &half.figures, &half.cells);
                sampled.drift.add(sign, &half.figures, &half.cells);
            }
            sampled.progress = sampled.progress.max(self.one_way.progress(run.state(), &one_way_stacks));
            let has_not_fired =
                |&proc: &usize| sampled.total.figures[self.script.ledger.count(Event::Success(proc))] == 0.0;
            for proc in (0..self.script.rules.procs.len()).filter(has_not_fired) {
                if any_attempt(run.state(), |other, chance| other == proc && chance > 0.0) {
                    sampled.overdue.insert(proc);
                }
            }
        }
        sampled.windows.centre();
        Ok(sampled)
    }
}

/// A warm-up. It jumps no more than the measured runs do, since a jump that is under way carries on into them.
struct Unwatched;

impl Observer for Unwatched {
    const JUMP_BELOW: f64 = Tally::JUMP_BELOW;
}

struct Verdict {
    figures: Figures,
    drift: Figures,
    drifts: bool,
}

impl Verdict {
    /// Were the halves of a run independent, their sum would vary no more than their difference.
    fn is_persistent(&self, figure: usize) -> bool {
        self.drift.errors.get(figure).is_some_and(|&drift| self.figures.spread(figure) > 2.0 * drift)
    }
}

impl Pool {
    /// Returns the windows of each stream.
    fn take_in(&mut self, streams: Vec<Sampled>, plan: Plan) -> Vec<Windows> {
        self.totals.resize(STREAMS, Sums::default());
        self.drifts.resize(STREAMS, Sums::default());
        (self.time, self.runs) =
            (self.time + plan.runs as f64 * plan.length, self.runs + if plan.carries_on { 0 } else { plan.runs });
        let take = |(index, sampled): (usize, Sampled)| {
            self.totals[index].add(1.0, &sampled.total.figures, &sampled.total.cells);
            self.drifts[index].add(1.0, &sampled.drift.figures, &sampled.drift.cells);
            (self.progress, self.overdue) = (self.progress.max(sampled.progress), self.overdue | sampled.overdue);
            sampled.windows
        };
        streams.into_iter().enumerate().map(take).collect()
    }

    /// A bound on what was never seen allows for the event itself, but not for a lasting change that it might start.
    fn unseen_causes(&self, script: &Script) -> impl Iterator<Item = String> {
        let rules = script.rules;
        let read = rules.procs.iter().fold(script.read_by_intervals, |read, proc| read | rules.read_by(proc).buffs);
        let lingers = move |buff: usize| {
            read.contains(buff) || !rules.buffs[buff].on_expire().is_empty() || rules.buffs[buff].timer.is_none()
        };
        let is_unseen = |&proc: &usize| {
            self.totals.iter().all(|sums| sums.figures[script.ledger.count(Event::Success(proc))] == 0.0)
        };
        let procs = self.overdue.iter().filter(is_unseen).map(|proc| &rules.procs[proc]);
        procs.filter(move |proc| actions(&proc.on_proc).iter().any(|action| lingers(action.0))).map(|proc| {
            format!(
                "`{}` can fire but never did, and what it would start is in neither the figures nor their errors",
                proc.name
            )
        })
    }

    fn judge(&self, script: &Script, regression: &Regression) -> Verdict {
        let [mut figures, drift] =
            [&self.totals, &self.drifts].map(|sums| Figures::new(sums, regression, script.ledger.leading, self.time));
        allow_for_unseen(script, &self.totals, self.time, longest_timer(script.rules), &mut figures);
        let is_drift = |((drift, error), mean): ((&f64, &f64), &f64)| drift.abs() > DRIFT * error + 1e-9 * mean.abs();
        let drifts = drift.means.iter().zip(&drift.errors).zip(&figures.means).any(is_drift);
        if self.progress != Progress::Finished {
            // A whole run is then one event: a few more might have ended somewhere that none did.
            let (share, ledger) = (UNSEEN_EVENTS / (self.runs * STREAMS as u64) as f64, &script.ledger);
            let mut sizes: Vec<f64> = figures.means.iter().map(|mean| mean.abs()).collect();
            for buff in 0..script.rules.buffs.len() {
                ledger
                    .time_at(buff)
                    .chain([ledger.time_up(buff), ledger.stack_time(buff)])
                    .for_each(|figure| sizes[figure] = sizes[figure].max(1.0));
            }
            figures.errors.iter_mut().zip(sizes).for_each(|(error, size)| *error = error.hypot(share * size));
        }
        Verdict { figures, drift, drifts }
    }
}
