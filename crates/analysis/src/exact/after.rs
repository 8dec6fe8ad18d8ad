//! Where a model stands just after a given instant.

use indexmap::IndexMap;
use procchain_builder::internal::{PartChain, Segment};
use procchain_model::internal::{Explain, Referral, Rules, Set, Situation, Totals, count, error, error_at, rules_of};
use procchain_model::{Model, remedy};
use procchain_solver::SolveError;
use procchain_solver::internal::{self as solver, Columns, Sum};
use serde::Serialize;

use crate::common::error::Error;
use crate::common::options::Options;
use crate::common::parallel::each;
use crate::common::plan::Task;
use crate::parts::{Assembly, Needs, SolvedPart, Weights, build_chains};
use crate::results::averages::SolverReport;

/// A model just after some instant: what is so at that moment, and no average over time.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct After {
    /// The instants that have passed. The first is the pull.
    pub steps: u64,
    /// The method and its accuracy.
    pub solver: SolverReport,
    /// By name, in the model's order.
    pub buffs: IndexMap<String, Stacks>,
    /// The mean of each stat.
    pub stats: IndexMap<String, f64>,
}

/// One buff at one moment.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Stacks {
    /// The mean.
    pub mean_stacks: f64,
    /// The chance of each number of stacks, from 0.
    pub stack_distribution: Vec<f64>,
}

pub(crate) fn after(model: &Model, steps: u64, options: &Options) -> Result<After, Error> {
    let rules = rules_of(model);
    if model.has_triggers() {
        let report =
            error_at(rules.pace_span(), "this needs a model with a `tick`: with `triggers`, steps have no one length");
        return Err(report.help(remedy![Referral::Fight, " shows the stacks over time"]).into());
    }
    let (totals, solver) = if steps == 0 { before_the_pull(rules)? } else { just_after(model, steps, options)? };
    let stacks = |chances: Vec<f64>| Stacks {
        mean_stacks: (0..).map(f64::from).zip(&chances).map(|(stacks, chance)| stacks * chance).sum(),
        stack_distribution: chances.into_iter().map(|chance| chance.min(1.0)).collect(),
    };
    Ok(After {
        steps,
        solver,
        buffs: model.buff_names().map(str::to_owned).zip(totals.time_at.into_iter().map(stacks)).collect(),
        stats: rules.stats.iter().map(|stat| stat.name.clone()).zip(totals.stats).collect(),
    })
}

fn before_the_pull(rules: &Rules<f64>) -> Result<(Totals<f64>, SolverReport), Error> {
    let mut totals = Totals::new(rules);
    totals.time_at.iter_mut().zip(rules.start()).for_each(|(chances, stacks)| chances[stacks as usize] = 1.0);
    let situation = Situation::new(rules, rules.start());
    totals.stats =
        rules.stats.iter().map(|stat| situation.value(&stat.expr, Set::default())).collect::<Result<_, _>>()?;
    Ok((totals, SolverReport { error_estimate: Some(0.0), ..SolverReport::named("steps") }))
}

/// The totals over one tick through which nothing runs out are the figures at its start.
fn just_after(model: &Model, steps: u64, options: &Options) -> Result<(Totals<f64>, SolverReport), Error> {
    let rules = rules_of(model);
    let needs = &Needs::new(rules);
    let chains = build_chains(model, needs, options)?;
    let follow = |chain: &PartChain<f64>| {
        let task = options.task("after", model).of_part(model, chain.part);
        let (distribution, solver) = of_matrix(&chain.columns, &[0], steps, (&task, options))?;
        let mut weights = vec![Sum::default(); chain.rewards.timelines.len()];
        (0..).zip(distribution).for_each(|(state, chance)| weights[chain.rewards.timeline_of(state)].add(chance));
        Ok((Vec::from_iter(weights.into_iter().map(Sum::value)), solver))
    };
    let (weights, solvers): (Vec<_>, Vec<_>) = each(&chains, follow)?.into_iter().unzip();

    let assembly = Assembly { needs, solved_parts: chains.iter().map(held_still).collect() };
    let mut totals = Totals::new(rules);
    (0..).zip(&weights).try_for_each(|(part, weights)| assembly.add_time(&mut totals, part, weights, &1.0))?;
    let weights: Vec<Weights<f64>> = weights.into_iter().map(|all| all.into_iter().enumerate().collect()).collect();
    for mut term in assembly.spanning()? {
        let mean = term.integral(|source| &weights[source], &1.0)?;
        term.integrand.add_to(&mut totals, rules, mean);
    }
    assembly.check_overflow(&totals)?;
    let error = |solver: &SolverReport| solver.error_estimate.unwrap_or(0.0);
    let worst = solvers.into_iter().max_by(|a, b| error(a).total_cmp(&error(b)));
    Ok((totals, worst.unwrap_or(SolverReport::named("steps"))))
}

/// With the stacks at the start of each timeline kept for all of it.
fn held_still(chain: &PartChain<f64>) -> SolvedPart<f64> {
    let mut part = SolvedPart::of_chain(chain);
    for timeline in &mut part.timelines {
        timeline.segments = vec![Segment { until: 1.0, ..timeline.segments.swap_remove(0) }];
    }
    part
}

/// The chance of each state so many `steps` after an even start in `starts`.
pub(crate) fn of_matrix(
    columns: &Columns<f64>,
    starts: &[usize],
    steps: u64,
    (task, options): (&Task, &Options),
) -> Result<(Vec<f64>, SolverReport), Error> {
    let found = solver::after(columns, starts, steps, &options.solver).map_err(|fault| match fault {
        SolveError::TooManySteps { limit, .. } => {
            let (states, limit) = (count(columns.states()), count(limit));
            let report =
                error(format!("this chain of {states} states has not settled after {limit} steps, the limit on work"));
            Error::TooLarge(
                report
                    .help("ask for no more steps than that")
                    .help(remedy![Referral::LongRun, " gives where it settles"]),
            )
        }
        other => other.into(),
    })?;
    let reason = match found.method {
        "steps" => "taking each step is quickest",
        "squaring" => "the chain is small, and the steps are many",
        _ => "the chain has settled, so the steps that are left change nothing but its phase",
    };
    task.took(found.method, reason);
    Ok((
        found.distribution,
        SolverReport { error_estimate: Some(found.error_estimate), ..SolverReport::named(found.method) },
    ))
}
