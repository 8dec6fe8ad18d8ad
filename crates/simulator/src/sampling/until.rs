//! Replications that go on until a goal is met.

use std::sync::{Mutex, PoisonError};

use procchain_model::internal::{Event, Finish};
use rustc_hash::FxHashMap;

use super::effort::{Effort, Fault, Rounds, Stream};
use super::reachability::may_reach;
use super::referee::Referee;
use super::replications::{Outcome, Replication, Replications, run_replications};
use super::sample::{Sample, Values};
use crate::engine::{Observer, Run, State};
use crate::scale::work_with_jumps;
use crate::script::Script;

/// The rolls after which a run is first looked at for whether it is lost. Each later look comes after four times as
/// many.
const FIRST_LOOK: f64 = 200.0;

/// The quantities of replications until a goal.
pub struct GoalSamples<'a> {
    /// The steps taken.
    pub steps: &'a Sample,
    /// The time of the deciding instant or moment.
    pub time: &'a Sample,
    /// The total of each gain, as it fell.
    pub gains: &'a [Sample],
    /// What has the mean of each gain, and no quantiles.
    pub gain_means: &'a [Sample],
    /// The count and the attempts of each proc in turn, which have no quantiles.
    pub procs: &'a [Sample],
}

impl<'a> GoalSamples<'a> {
    /// Names the quantities of the answer of [`until`].
    pub fn of(replications: &'a Replications, script: &Script) -> Self {
        let (gains, rest) = replications.samples[2..].split_at(script.rules.gains.len());
        let (mean_payments, procs) = rest.split_at(gains.len());
        // Mean payments are right over all replications. Among only those that finish, a draw may have fallen one way
        // more often.
        let all_finished = replications.lost + replications.unfinished == 0.0;
        let gain_means = if all_finished { mean_payments } else { gains };
        Self { time: &replications.samples[0], steps: &replications.samples[1], gains, gain_means, procs }
    }
}

/// Samples the way from the pull until `finish` is met, which it must not be before the pull.
///
/// # Errors
/// If a value is out of range in a state that a run reaches, or there is no time for even a rough answer.
pub fn until(script: &Script, finish: &Finish, effort: &Effort) -> Result<Replications, Fault> {
    let rounds = Rounds::new(effort, work_with_jumps(script, Referee::JUMP_BELOW));
    let replication =
        UntilGoal { script, finish, first_look: FIRST_LOOK / rounds.work_per_unit, lost_at: Mutex::default() };
    run_replications(script, rounds, &replication)
}

struct UntilGoal<'a> {
    script: &'a Script<'a>,
    finish: &'a Finish,
    first_look: f64,
    /// Whether the goal is lost, for the stacks at which that has been worked out.
    lost_at: Mutex<FxHashMap<Vec<u32>, bool>>,
}

impl UntilGoal<'_> {
    fn is_lost(&self, state: &State) -> bool {
        let rules = self.script.rules;
        // Taking every timed buff to be full only widens the bounds, and lets far more runs share one verdict.
        let buffs = state.buffs.iter().zip(&rules.buffs);
        let stacks = buffs.map(|(live, buff)| if buff.timer.is_some() { buff.max_stacks } else { live.stacks });
        let mut lost_at = self.lost_at.lock().unwrap_or_else(PoisonError::into_inner);
        *lost_at.entry(stacks.collect()).or_insert_with_key(|stacks| !may_reach(rules, self.finish, stacks))
    }

    /// Records a replication that finished at `time` with these `figures`, in the order of [`GoalSamples`].
    fn record(&self, time: f64, figures: &[f64], values: &mut [Values]) {
        let Script { rules, ledger, .. } = self.script;
        let firings = (0..rules.triggers().len()).map(|trigger| figures[ledger.count(Event::Firing(trigger))]);
        let steps = if rules.tick().is_some() { time + 1.0 } else { firings.sum() };
        let as_fell = (0..rules.gains.len()).map(|gain| figures[ledger.gain_as_fell(gain)]);
        let (kept, unkept) = values.split_at_mut(2 + rules.gains.len());
        kept.iter_mut().zip([time, steps].into_iter().chain(as_fell)).for_each(|(values, value)| values.push(value));

        let counts = (0..rules.procs.len()).flat_map(|proc| [Event::Success(proc), Event::Attempt(proc)]);
        let gain_means = (0..rules.gains.len()).map(|gain| ledger.gain(gain));
        for (values, figure) in unkept.iter_mut().zip(gain_means.chain(counts.map(|event| ledger.count(event)))) {
            values.push_unkept(figures[figure]);
        }
    }
}

impl<'a> Replication for UntilGoal<'a> {
    type Watcher = Referee<'a>;

    fn quantities(&self) -> usize {
        2 + 2 * self.script.rules.gains.len() + 2 * self.script.rules.procs.len()
    }

    fn totals_of(&self, gain: usize) -> Option<[usize; 2]> {
        Some([2 + self.script.rules.gains.len() + gain, 2 + gain])
    }

    fn watcher(&self) -> Referee<'a> {
        Referee::new(self.script.rules, self.finish)
    }

    fn follow(
        &self,
        stream: &Stream,
        run: &mut Run,
        mut referee: Referee<'a>,
        horizon: f64,
        values: &mut [Values],
    ) -> Result<Outcome, Fault> {
        let mut look = self.first_look;
        loop {
            let time_left = look.min(horizon) - run.state().time();
            match stream.watch(run, time_left, &mut referee)?.then(|| referee.time_met(run.state())).transpose()? {
                Some(time) => {
                    self.record(time, run.figures(), values);
                    return Ok(Outcome::Finished);
                }
                None if self.is_lost(run.state()) => return Ok(Outcome::Lost),
                None if look >= horizon => return Ok(Outcome::Unfinished),
                None => look *= 4.0,
            }
        }
    }
}
