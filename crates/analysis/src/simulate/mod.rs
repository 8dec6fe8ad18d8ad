//! Monte Carlo, as a check on the chain. It reads the same rules, keeps absolute times, and shares no stepping code.

mod estimate;
mod schedule;
mod survey;

use procchain_model::Model;
use procchain_model::internal::rules_of;
use procchain_simulator::internal::Run;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde::Serialize;

use crate::averages::averages;
use crate::{Averages, ChainSize, Error, Options, Results, SolverReport};
use estimate::Estimate;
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

/// Simulates about `seconds` of combat. Without them, it picks a length that takes well under a second.
///
/// The same seed gives the same answer. Standard errors come from the means of long batches. Where the chain can end in
/// several closed classes, each batch is an independent run from the pull.
///
/// # Errors
/// If a value is out of range in some state, or `seconds` is not positive or is past the limit.
pub fn simulate(model: &Model, seed: u64, seconds: Option<f64>, options: &Options) -> Result<Simulation, Error> {
    let rules = rules_of(model);
    let Schedule { batches, batch_ticks, warm_up, independent, resolution, mut warnings } =
        Schedule::new(model, seconds, options)?;
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut estimate = Estimate::default();
    let mut run = Run::new(rules);
    for batch in 0..batches {
        options.progress().report("batches simulated", batch, Some(batches));
        if independent || batch == 0 {
            run = Run::new(rules);
            // A random length keeps runs with a fixed rhythm from all being cut at the same point of it.
            run.advance(warm_up + random.random_range(0..=warm_up), &mut random)?;
        }
        estimate.add(averages(&run.advance(batch_ticks, &mut random)?, rules, &(batch_ticks as f64), |figure| figure));
    }

    let seconds = (batches * batch_ticks) as f64 * model.tick();
    warnings.extend(estimate.doubts(seconds, independent));
    let (averages, standard_errors) = estimate.finish(rules);
    let solver = SolverReport { method: "simulation", residual: None, error_estimate: None };
    Ok(Simulation {
        results: Results::new(model, ChainSize::default(), solver, averages),
        standard_errors,
        seed,
        seconds,
        runs: if independent { batches } else { 1 },
        warnings,
        resolution,
    })
}

impl Simulation {
    /// Whether every figure of `exact` is within `errors` standard errors of its estimate.
    ///
    /// What is too rare to have been seen has no standard error, so each figure is also allowed what a few unseen events
    /// could have added.
    pub fn covers(&self, exact: &Averages, errors: f64) -> bool {
        let estimates = &self.results.averages;
        let shares = |averages: &Averages| {
            averages.buffs.values().flat_map(|buff| buff.stack_distribution.clone()).collect::<Vec<_>>()
        };
        // A stat may be of any size at a stack count that was never seen. Stats are the last figures.
        let unseen = shares(estimates).into_iter().zip(shares(exact)).any(|(seen, share)| seen == 0.0 && share > 1e-12);
        let figures = estimates.figures().into_iter().zip(self.standard_errors.figures()).zip(exact.figures());
        let allowed =
            |error: f64, exact: f64| errors * (error + self.resolution * exact.abs().max(1.0) + 60.0 / self.seconds);
        let mut judged = figures.rev().skip(if unseen { exact.stats.len() } else { 0 });
        judged.all(|((estimate, error), exact)| (estimate - exact).abs() <= allowed(error, exact))
    }
}
