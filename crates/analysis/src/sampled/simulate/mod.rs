//! Monte Carlo, as a check on the chain. It reads the same rules, and shares no stepping code.

mod batch_means;
mod schedule;
mod survey;

use std::sync::atomic::{AtomicU64, Ordering};

use procchain_model::Model;
use procchain_model::internal::rules_of;
use procchain_simulator::internal::{Run, Script};
use serde::Serialize;

use crate::common::error::Error;
use crate::common::options::Options;
use crate::common::parallel::each;
use crate::results::averages::{Averages, ChainSize, Results, SolverReport};
use crate::results::from_totals::of_ledger;
use batch_means::BatchMeans;
use schedule::Schedule;

/// Estimates of the long run, with their standard errors.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Simulation {
    /// The estimates.
    #[serde(flatten)]
    pub results: Results,
    /// The standard error of each.
    pub standard_errors: Averages,
    /// The seed.
    pub seed: u64,
    /// Seconds of combat that were measured, after warming up.
    pub seconds: f64,
    /// How many independent runs from the pull they were spread over.
    pub runs: u64,
    /// Reasons to doubt the standard errors.
    #[serde(skip)]
    pub warnings: Vec<String>,
    /// The share of the time that one unseen event could stand for.
    #[serde(skip)]
    resolution: f64,
}

/// Simulates about `seconds` of combat, in batches that are long enough to be all but independent.
pub(crate) fn simulate(model: &Model, seed: u64, seconds: Option<f64>, options: &Options) -> Result<Simulation, Error> {
    options.progress().begin_sampling();
    let rules = rules_of(model);
    let Schedule { batches, batch_ticks, warm_up, runs, resolution, mut warnings } =
        Schedule::new(model, seconds, options)?;
    let script = Script::plain(rules);
    let done = AtomicU64::new(0);
    let run = |index: u64| {
        let mut run = Run::new(&script, [seed, u64::MAX, index]);
        run.warm_up(warm_up)?;
        let batch = |_| {
            run.advance(batch_ticks)?;
            let averages = of_ledger(rules, &script.ledger, run.figures(), batch_ticks);
            run.forget_figures();
            options.progress().report("batches simulated", done.fetch_add(1, Ordering::Relaxed) + 1, Some(batches));
            Ok(averages)
        };
        (0..batches / runs).map(batch).collect::<Result<Vec<_>, Error>>()
    };
    let mut estimate = BatchMeans::default();
    // A few runs for each core at a time, so that long stack distributions do not pile up.
    for indices in (0..runs).collect::<Vec<_>>().chunks(8 * rayon::current_num_threads()) {
        each(indices, |&index| run(index))?.into_iter().flatten().for_each(|batch| estimate.add(batch));
    }

    let seconds = batches as f64 * batch_ticks * rules.unit();
    warnings.extend(estimate.doubts(seconds, runs == batches));
    let (averages, standard_errors) = estimate.finish(rules);
    let solver = SolverReport::named("simulation");
    Ok(Simulation {
        results: Results::new(model, ChainSize::default(), solver, averages),
        standard_errors,
        seed,
        seconds,
        runs,
        warnings,
        resolution,
    })
}

impl Simulation {
    /// Whether every figure of `exact` is within `errors` standard errors of its estimate.
    ///
    /// What is too rare to have been seen has no standard error, so each figure is also allowed what a few unseen
    /// events could have added.
    pub fn covers(&self, exact: &Averages, errors: f64) -> bool {
        self.covers_estimate(exact, None, errors)
    }

    /// As [`covers`](Self::covers), for figures that may have `own_errors`.
    pub(crate) fn covers_estimate(&self, exact: &Averages, own_errors: Option<&Averages>, errors: f64) -> bool {
        let mut combined = self.standard_errors.time_averages();
        combined
            .iter_mut()
            .zip(own_errors.map(Averages::time_averages).unwrap_or_default())
            .for_each(|(error, own)| *error = error.hypot(own));
        let estimates = &self.results.averages;
        let shares = |averages: &Averages| {
            averages.buffs.values().flat_map(|buff| buff.stack_distribution.clone()).collect::<Vec<_>>()
        };
        // A gain or a stat may be of any size at a stack count that was never seen. They are the last figures.
        let unseen = shares(estimates).into_iter().zip(shares(exact)).any(|(seen, share)| seen == 0.0 && share > 1e-12);
        let figures = estimates.time_averages().into_iter().zip(combined).zip(exact.time_averages());
        let allowed =
            |error: f64, exact: f64| errors * (error + self.resolution * exact.abs().max(1.0) + 60.0 / self.seconds);
        let mut judged = figures.rev().skip(if unseen { exact.stats.len() + exact.gains.len() } else { 0 });
        judged.all(|((estimate, error), exact)| (estimate - exact).abs() <= allowed(error, exact))
    }
}
