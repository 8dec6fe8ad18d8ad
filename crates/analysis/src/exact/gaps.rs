//! The time between procs, and the wait for the first.

use procchain_builder::internal::PartChain;
use procchain_model::internal::{Event, Explain, Referral, count, error, short};
use procchain_model::{Model, remedy};
use procchain_solver::internal::{
    Cost, Outlook, Sum, accurate_sum, closed_classes_of_columns, long_run_with_ages, price,
};

use crate::common::error::{Error, position_of};
use crate::common::options::Options;
use crate::common::plan::fits;
use crate::common::quantile::quantile;
use crate::results::gaps::{Gaps, WAIT_QUANTILES, Wait};

/// The longest wait to follow, in ticks. Its chances take 160 MB.
const MAX_TICKS: usize = 20_000_000;

/// The chance of a longer wait at which the sums stop, and at which the list does.
const NEGLIGIBLE: f64 = 1e-18;
const UNLISTED: f64 = 1e-13;

/// Follows the chances forward to the next proc: from the long run just after one, and from the pull.
pub(crate) fn gaps(model: &Model, proc: &str, options: &Options) -> Result<Gaps, Error> {
    let index = position_of("proc", proc, model.proc_names())?;
    let chain = PartChain::watching(model, index, false, &options.builder)?;
    let just_fired = &chain.just_fired;
    let mut never_fires = vec![false; just_fired.len()];
    for class in closed_classes_of_columns(&chain.columns, 0) {
        if !class.states.iter().any(|&state| just_fired[state]) {
            class.states.iter().for_each(|&state| never_fires[state] = true);
        }
    }
    let task = options.task("gaps", model).of_part(model, chain.part);
    task.took("whole chain", fits(chain.columns.states(), chain.columns.transitions()));
    let solution = long_run_with_ages(&chain.columns, 0, &chain.ages, &options.solver)?;
    task.solved_by(&solution.choices);
    let long_run = solution.distribution;
    let share_that_fires = accurate_sum(
        long_run.iter().zip(&never_fires).filter(|(_, never_fires)| !**never_fires).map(|(&share, _)| share),
    );
    let after_proc: Vec<_> =
        long_run.into_iter().enumerate().filter(|&(state, share)| just_fired[state] && share > 0.0).collect();
    let per_tick = accurate_sum(after_proc.iter().map(|&(_, share)| share));
    let solver = WaitSolver { chain: &chain, proc: index, tick: model.tick(), never_fires, options };

    let between = if after_proc.is_empty() {
        solver.summarise(Vec::new(), 0.0, Some("in the long run this proc never fires".to_owned()))
    } else if share_that_fires / per_tick > MAX_TICKS as f64 / 10.0 {
        return Err(too_long());
    } else {
        let waiting = after_proc.iter().map(|&(state, share)| (state, share / per_tick)).collect();
        solver.wait(waiting, vec![0.0], share_that_fires / per_tick)?
    };
    // Kac's formula gives the mean another way, which would show a rare, very long gap that the sums had missed.
    if between.mean.is_some_and(|mean| (mean / model.tick() * per_tick / share_that_fires - 1.0).abs() > 1e-8) {
        return Err(Error::NoAnswer(error(
            "the gaps do not add up to the proc rate: some are too rare and too long to follow",
        )));
    }
    Ok(Gaps {
        proc: proc.to_owned(),
        tick: model.tick(),
        between,
        first: solver.wait(vec![(0, 1.0)], Vec::new(), 0.0)?,
        solver: None,
        standard_errors: None,
        estimate: None,
    })
}

fn too_long() -> Error {
    let report =
        error(format!("this proc's waits run past the limit of {} ticks, or the limit on work", count(MAX_TICKS)));
    Error::TooLarge(
        report
            .help("use a coarser `tick`")
            .help(remedy!["the mean gap is also 60 / `per_minute` from ", Referral::LongRun]),
    )
}

/// About the least that a wait with this `mean` must still be followed, where a chance is `left` after so many `ticks`.
/// One that has begun to fall as a geometric wait would is taken to go on so; any other lasts at least its mean.
fn ticks_to_come(ticks: f64, left: f64, mean: f64) -> f64 {
    let is_geometric =
        (mean / 1000.0..mean / 2.0).contains(&ticks) && (0.7..1.4).contains(&(-left.ln() * mean / ticks));
    if is_geometric { mean * (left / NEGLIGIBLE).ln() } else { (mean - ticks).max(0.0) }
}

/// Carries chances forward, a tick at a time, until the proc fires.
struct WaitSolver<'a> {
    chain: &'a PartChain<f64>,
    proc: usize,
    tick: f64,
    /// States in closed classes where the proc never fires.
    never_fires: Vec<bool>,
    options: &'a Options,
}

impl WaitSolver<'_> {
    /// Follows the chances `waiting`, by state, to the next proc. `chances` are those of the waits already ruled out,
    /// and `mean` is its mean in ticks, or 0 if that is not known.
    fn wait(&self, mut waiting: Vec<(usize, f64)>, mut chances: Vec<f64>, mean: f64) -> Result<Wait, Error> {
        let mut attempts = Sum::default();
        let mut never = 0.0;
        let mut work = 0.0;
        // Few states are occupied at once in a long countdown, so only those are visited.
        let mut arriving = vec![0.0; self.chain.just_fired.len()];
        let mut reached = Vec::new();
        loop {
            let left: f64 = waiting.iter().map(|&(_, chance)| chance).sum();
            if left <= NEGLIGIBLE {
                break;
            }
            // Most states have two transitions.
            let per_tick = 2.0 * price::STEP * waiting.len() as f64;
            work += per_tick;
            let whole = Cost::of_work(work + per_tick * ticks_to_come(chances.len() as f64, left, mean));
            let is_over_budget = self.options.budget().check(Cost::of_work(work), Outlook::Forecast(whole)).is_err();
            if chances.len() > MAX_TICKS || is_over_budget {
                return Err(too_long());
            }
            if chances.len().is_multiple_of(256) {
                self.options.progress().report("ticks of waiting", chances.len() as u64, None);
            }
            let mut ending = 0.0;
            for (state, chance) in waiting.drain(..).filter(|&(_, chance)| chance > 1e-40) {
                attempts.add(chance * self.chain.rewards.expected_after(state, Event::Attempt(self.proc)));
                for (target, step) in self.chain.columns.moves(state) {
                    if self.chain.just_fired[target] {
                        ending += chance * step;
                    } else if self.never_fires[target] {
                        never += chance * step;
                    } else {
                        reached.extend((arriving[target] == 0.0).then_some(target));
                        arriving[target] += chance * step;
                    }
                }
            }
            chances.push(ending);
            waiting.extend(reached.drain(..).map(|state| (state, std::mem::take(&mut arriving[state]))));
        }
        let reason = (never > 0.0).then(|| format!("with a chance of {} this proc never fires", short(never)));
        Ok(self.summarise(chances, attempts.value(), reason))
    }

    fn summarise(&self, mut chances: Vec<f64>, attempts: f64, reason: Option<String>) -> Wait {
        let moment = |of: &dyn Fn(f64) -> f64| {
            accurate_sum(chances.iter().enumerate().map(|(ticks, chance)| of(ticks as f64) * chance))
        };
        let mean = moment(&|ticks| ticks);
        let variance = moment(&|ticks| (ticks - mean).powi(2));
        let seconds = |share| quantile(&chances, share).map(|ticks| ticks as f64 * self.tick);
        let quantiles = self
            .options
            .levels(&WAIT_QUANTILES)
            .into_iter()
            .map(|level| (level.key(), seconds(level.share())))
            .collect();

        let mut unlisted = 0.0;
        while let Some(last) = chances.pop_if(|last| unlisted + *last < UNLISTED) {
            unlisted += last;
        }
        let finite = |value: f64| reason.is_none().then_some(value);
        let mean = finite(mean * self.tick);
        let sd = finite(variance.sqrt() * self.tick);
        Wait { mean, sd, mean_attempts: finite(attempts), quantiles, distribution: chances, histogram: None, reason }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_wait_that_falls_geometrically_is_foreseen_to_outlast_its_mean() {
        let geometric = ticks_to_come(100.0, (-0.1_f64).exp(), 1000.0);
        assert!((geometric - 1000.0 * (18.0 * 10_f64.ln() - 0.1)).abs() < 1e-6, "{geometric}");
        // A counter that must fill first has let nothing through yet.
        assert_eq!(ticks_to_come(100.0, 1.0, 1000.0), 900.0);
    }
}
