//! Monte Carlo, as a check on the chain. It reads the same rules, and shares no stepping code.

mod estimate;
mod schedule;
mod survey;

use procchain_model::Model;
use procchain_model::internal::rules_of;
use procchain_simulator::internal::{Run, Script};
use serde::Serialize;

use crate::averages::of_figures;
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
    let (script, mut estimate) = (Script::new(rules), Estimate::default());
    let mut run = Run::new(&script, [seed, 0, 0]);
    for batch in 0..batches {
        options.progress().report("batches simulated", batch, Some(batches));
        if independent || batch == 0 {
            run = Run::new(&script, [seed, 0, batch]);
            run.warm_up(warm_up)?;
        }
        run.advance(batch_ticks)?;
        estimate.add(of_figures(rules, &script.ledger, run.figures(), batch_ticks));
        run.figures().fill(0.0);
    }

    let seconds = batches as f64 * batch_ticks * rules.unit();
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
        // A gain or a stat may be of any size at a stack count that was never seen. They are the last figures.
        let unseen = shares(estimates).into_iter().zip(shares(exact)).any(|(seen, share)| seen == 0.0 && share > 1e-12);
        let figures = estimates.figures().into_iter().zip(self.standard_errors.figures()).zip(exact.figures());
        let allowed =
            |error: f64, exact: f64| errors * (error + self.resolution * exact.abs().max(1.0) + 60.0 / self.seconds);
        let mut judged = figures.rev().skip(if unseen { exact.stats.len() + exact.gains.len() } else { 0 });
        judged.all(|((estimate, error), exact)| (estimate - exact).abs() <= allowed(error, exact))
    }
}
