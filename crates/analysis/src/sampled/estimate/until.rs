//! An estimate of the way to a goal.

use indexmap::IndexMap;
use procchain_model::Model;
use procchain_model::internal::{Explain, count, error, rules_of, short, significant};
use procchain_simulator::internal::{
    self as simulator, GoalSamples, Measured, Replications, Sample, Script, error_of_chance, may_reach,
};

use super::effort::{report, with_effort};
use crate::common::error::Error;
use crate::common::goal::Goal;
use crate::common::lattice::is_at_most;
use crate::common::options::Options;
use crate::common::quantile::QuantileLevel;
use crate::results::averages::SolverReport;
use crate::results::until::{Curve, GOAL_QUANTILES, GainTotal, ProcTotals, Spread, Until};

const TOO_FEW_FOR_QUANTILES: &str = "too few runs got there to tell the far quantiles";

pub(crate) fn until(model: &Model, goal: &Goal, options: &Options) -> Result<Until, Error> {
    sampled(model, goal, "every figure", options)
}

/// `used` words the figures that will be taken from it, which are all that a doubt bears on.
fn sampled(model: &Model, goal: &Goal, used: &str, options: &Options) -> Result<Until, Error> {
    let script = Script::with_mean_payments(rules_of(model));
    let finish = goal.bind(model)?;
    let budgets = goal.bind_budgets(model)?;
    let levels = &options.levels(&GOAL_QUANTILES);
    if finish.is_met_at_once(script.rules)? {
        return Ok(already_met(model, goal, levels));
    }
    if !may_reach(script.rules, &finish, &script.rules.start()) {
        let solver = Some(SolverReport::named("closed_form"));
        return Ok(Until { solver, within_budget: budgets.first().map(|_| 0.0), ..Until::unreachable(goal.within) });
    }
    let replications = with_effort(options, false, |effort| simulator::until(&script, &finish, effort))?;
    let runs = count(replications.outlay.runs);
    let unfinished = count(replications.unfinished as u64);
    let horizon = short(significant(replications.horizon * script.rules.unit(), 2));
    let lost = format!("{unfinished} of {runs} runs had not reached the goal after {horizon} s");
    if replications.is_cut_short() {
        let report = error(format!("this goal takes too long to estimate: {lost}, and might yet"));
        return Err(Error::NoAnswer(
            report.help("choose a nearer goal, or give the model a `tick` for an exact answer"),
        ));
    }
    let mut estimate = report(&[&replications.outlay], model, options, |_, _| Some(used.to_owned()));
    if replications.unfinished > 0.0 {
        estimate.warnings.push(format!("doubtful: {used}, as {lost}, and count as never reaching it"));
    }
    let GoalSamples { gain_means, procs, .. } = GoalSamples::of(&replications, &script);
    let totals = model.proc_names().zip(procs.iter().step_by(2)).chain(model.gain_names().zip(gain_means));
    estimate.allowances =
        totals.filter(|(_, total)| total.is_mostly_allowance()).map(|(name, _)| name.to_owned()).collect();
    let [values, errors] =
        Measured::SIDES.map(|side| summarise(model, &script, (goal.within, &budgets), &replications, levels, side));
    let reason = match &values.steps {
        None => Some(format!("in all {runs} runs the goal was lost for good")),
        Some(steps) => steps.quantiles.values().any(Option::is_none).then(|| TOO_FEW_FOR_QUANTILES.to_owned()),
    };
    Ok(Until {
        reasons: Vec::from_iter(reason),
        solver: Some(SolverReport::ESTIMATE),
        standard_errors: Some(Box::new(errors)),
        estimate: Some(estimate),
        ..values
    })
}

/// Adds to an `exact` answer the spread of each gain, and any total that it lacks. Its own figures then have errors of
/// 0.
pub(crate) fn complete(model: &Model, goal: &Goal, mut exact: Until, options: &Options) -> Result<Until, Error> {
    let missing_totals = exact.why_totals_are_missing();
    let wants_spreads = !exact.gains.is_empty() && !options.skips_spreads;
    if !wants_spreads && missing_totals.is_none() || exact.steps.as_ref().is_none_or(|steps| steps.mean == 0.0) {
        return Ok(exact);
    }
    exact.reasons.retain(|reason| Some(reason) != missing_totals.as_ref());
    let is_fair = |sampled: &Until| {
        let error = sampled.standard_errors.as_ref().map_or(0.0, |errors| errors.chance);
        sampled.steps.is_some()
            && (sampled.chance - exact.chance).abs() <= if exact.chance < 1.0 { 5.0 * error } else { 0.0 }
    };
    let used = if missing_totals.is_some() { "each figure that has a ±" } else { "the spread of each gain" };
    let sampled = match sampled(model, goal, used, options) {
        Ok(sampled) if is_fair(&sampled) => sampled,
        Ok(_) | Err(Error::NoAnswer(_)) => {
            let lack = match missing_totals {
                Some(_) => "the totals that need too large a chain are missing",
                None => "the gains have no spread",
            };
            exact.reasons.push(format!("the goal is too far or too rare to sample, so {lack}"));
            return Ok(exact);
        }
        Err(fault) => return Err(fault),
    };
    let lacks_quantiles = sampled.gains.values().flat_map(|gain| gain.quantiles.values()).any(Option::is_none);
    exact.reasons.extend(lacks_quantiles.then(|| TOO_FEW_FOR_QUANTILES.to_owned()));
    let mut errors = without_error(&exact);
    for (own, sampled) in [(&mut exact, Some(&sampled)), (&mut errors, sampled.standard_errors.as_deref())] {
        for (own, sampled) in own.gains.values_mut().zip(sampled.iter().flat_map(|sampled| sampled.gains.values())) {
            *own = GainTotal { total: own.total.or(sampled.total), ..sampled.clone() };
        }
        let procs = own.procs.values_mut().zip(sampled.iter().flat_map(|sampled| sampled.procs.values()));
        procs.filter(|(own, _)| own.count.is_none()).for_each(|(own, sampled)| own.clone_from(sampled));
    }
    Ok(Until { solver: sampled.solver, standard_errors: Some(Box::new(errors)), estimate: sampled.estimate, ..exact })
}

/// The standard errors of an `exact` answer.
fn without_error(exact: &Until) -> Until {
    let zero = |figure: Option<f64>| figure.map(|_| 0.0);
    let of_proc = |proc: &ProcTotals| ProcTotals { count: zero(proc.count), attempts: zero(proc.attempts) };
    Until {
        steps: exact.steps.as_ref().map(|steps| steps.moved(0.0, 0.0)),
        seconds: exact.seconds.as_ref().map(|seconds| seconds.moved(0.0, 0.0)),
        procs: exact.procs.iter().map(|(name, proc)| (name.clone(), of_proc(proc))).collect(),
        gains: exact
            .gains
            .iter()
            .map(|(name, gain)| (name.clone(), GainTotal { total: zero(gain.total), ..GainTotal::default() }))
            .collect(),
        within: zero(exact.within),
        within_budget: zero(exact.within_budget),
        ..Until::default()
    }
}

/// A goal that holds before the pull needs no runs.
fn already_met(model: &Model, goal: &Goal, levels: &[QuantileLevel]) -> Until {
    let none = Spread { mean: 0.0, sd: 0.0, quantiles: levels.iter().map(|level| (level.key(), Some(0.0))).collect() };
    Until {
        chance: 1.0,
        steps: Some(none.clone()),
        seconds: Some(none),
        procs: model
            .proc_names()
            .map(|name| (name.to_owned(), ProcTotals { count: Some(0.0), attempts: Some(0.0) }))
            .collect(),
        gains: model
            .gain_names()
            .map(|name| (name.to_owned(), GainTotal { total: Some(0.0), ..GainTotal::default() }))
            .collect(),
        within: goal.within.map(|_| 1.0),
        within_budget: goal.budgets.first().map(|_| f64::from(goal.budgets.iter().all(|&(_, most)| most >= 0.0))),
        curve: Some(Curve { stride: 1.0, done: vec![1.0] }),
        solver: Some(SolverReport::named("closed_form")),
        ..Until::default()
    }
}

/// One `side` of every figure: its value, or its standard error. The goal may have a limit on steps and budgets.
fn summarise(
    model: &Model,
    script: &Script,
    (within, budgets): (Option<u64>, &[(usize, f64)]),
    replications: &Replications,
    levels: &[QuantileLevel],
    side: fn(&Measured) -> f64,
) -> Until {
    let GoalSamples { steps, time, gains, gain_means, procs } = GoalSamples::of(replications, script);
    let runs = replications.outlay.runs as f64;
    let of_all_runs = |value: f64| side(&Measured { value, error: error_of_chance(value, runs) });
    let reached = steps.count() / runs;
    let Some(last) = steps.seen_quantile(0.999) else {
        let chance = of_all_runs(0.0);
        return Until {
            chance,
            within: within.map(|_| chance),
            within_budget: budgets.first().map(|_| chance),
            ..Until::default()
        };
    };
    let spread = |sample: &Sample| {
        let quantiles = sample.quantiles(levels.iter().map(|level| level.share()));
        let quantiles: IndexMap<_, _> =
            levels.iter().zip(&quantiles).map(|(level, value)| (level.key(), value.as_ref().map(side))).collect();
        Spread { mean: side(&sample.mean()), sd: side(&sample.sd()), quantiles }
    };
    let of_gain = |(as_fell, means): (&Sample, &Sample)| {
        let Spread { sd, quantiles, .. } = spread(as_fell);
        GainTotal { total: Some(side(&means.mean())), sd: Some(sd), quantiles }
    };
    let of_proc =
        |pair: &[Sample]| ProcTotals { count: Some(side(&pair[0].mean())), attempts: Some(side(&pair[1].mean())) };
    let (stride, entries) = Curve::steps(last);
    let mut done = 0.0;
    let by_each = steps.histogram(entries.count(), |steps| (steps / stride).ceil() as usize).into_iter().map(|bin| {
        done = (done + bin.value).min(1.0);
        side(&Measured { value: done, error: error_of_chance(done, steps.count()) })
    });
    Until {
        chance: of_all_runs(reached),
        steps: Some(spread(steps)),
        seconds: Some(spread(time).moved(0.0, script.rules.unit())),
        procs: model.proc_names().map(str::to_owned).zip(procs.chunks(2).map(of_proc)).collect(),
        gains: model.gain_names().map(str::to_owned).zip(gains.iter().zip(gain_means).map(of_gain)).collect(),
        within_budget: budgets.first().map(|_| {
            let totals = Vec::from_iter(budgets.iter().map(|&(gain, _)| &gains[gain]));
            of_all_runs(reached * Sample::joint_chance(&totals, |budget, total| is_at_most(total, budgets[budget].1)))
        }),
        within: within.map(|most| of_all_runs(reached * steps.chance(|steps| steps <= most as f64).value)),
        curve: Some(Curve { stride, done: by_each.collect() }),
        ..Until::default()
    }
}
