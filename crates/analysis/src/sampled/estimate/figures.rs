//! The simulator's figures as results, with those that are known exactly in their place.

use procchain_model::Model;
use procchain_model::internal::Event;
use procchain_simulator::internal::{Estimate, Script, Subject, Targets};

use super::effort::report;
use super::warnings;
use crate::common::options::Options;
use crate::exact::long_run::{Coverage, Partial};
use crate::results::averages::{Averages, BuffAverages, Results, SolverReport};
use crate::results::from_totals::of_ledger;

/// The buffs, procs, triggers, gains and stats that are not known `exact`ly; of those, only any that the options aim
/// at.
fn wanted<'a>(script: &'a Script, exact: &'a Coverage, options: &'a Options) -> impl Iterator<Item = &'a Subject<'a>> {
    let are_exact = [&exact.buffs, &exact.procs, &exact.triggers, &exact.gains, &exact.stats].into_iter().flatten();
    let estimated =
        script.subjects.iter().zip(are_exact).filter(|(_, is_exact)| !**is_exact).map(|(subject, _)| subject);
    estimated.filter(|subject| options.estimates.aim.as_ref().is_none_or(|aim| aim.owner == subject.name))
}

/// The usual targets, but for those that are `exact` or that the options do not aim at.
pub(super) fn targets(script: &Script, exact: &Coverage, options: &Options) -> Targets {
    Targets::usual(script, |figure| wanted(script, exact, options).any(|subject| subject.figures.contains(&figure)))
}

pub(super) fn results(
    model: &Model,
    script: &Script,
    estimate: &Estimate,
    known: Partial,
    options: &Options,
) -> Results {
    let rules = script.rules;
    let ledger = &script.ledger;
    let [mut averages, mut errors] =
        [estimate.means(), estimate.errors()].map(|figures| of_ledger(rules, ledger, figures, 1.0));
    averages.buffs.values_mut().for_each(keep_in_range);
    for (index, (proc, error)) in averages.procs.values_mut().zip(errors.procs.values_mut()).enumerate() {
        proc.attempts_per_minute = proc.attempts_per_minute.max(0.0);
        proc.per_minute = proc.per_minute.clamp(0.0, proc.attempts_per_minute);
        if proc.attempts_per_minute > 0.0 {
            proc.chance_per_attempt = Some(proc.per_minute / proc.attempts_per_minute);
            error.chance_per_attempt =
                Some(estimate.error_of_ratio(ledger.count(Event::Success(index)), ledger.count(Event::Attempt(index))));
        }
    }

    let mut no_error = of_ledger(rules, ledger, &vec![0.0; ledger.figures], 1.0);
    for (error, proc) in no_error.procs.values_mut().zip(known.results.averages.procs.values()) {
        error.chance_per_attempt = proc.chance_per_attempt.map(|_| 0.0);
    }
    copy_covered(&known.results.averages, &known.coverage, &mut averages);
    copy_covered(&no_error, &known.coverage, &mut errors);
    let mut report = report(&[&estimate.outlay], model, options, |_, doubt| {
        let reached = wanted(script, &known.coverage, options).filter(|subject| doubt.reaches(subject.upstream));
        let names: Vec<&str> = reached.map(|subject| subject.name).collect();
        (!names.is_empty()).then(|| warnings::figures_of(names))
    });
    let has_allowance = |subject: &&Subject| estimate.is_mostly_allowance(subject.figures[0]);
    let allowed_for = wanted(script, &known.coverage, options).filter(has_allowance);
    report.allowances = allowed_for.map(|subject| subject.name.to_owned()).collect();
    Results {
        solver: SolverReport::ESTIMATE,
        averages,
        standard_errors: Some(errors),
        estimate: Some(report),
        ..known.results
    }
}

/// Control variates can move a share that is all but 0 or 1 just past it. Moving it back only brings it nearer the
/// truth. Every field is named, so that a new one is kept in step with the rest.
fn keep_in_range(buff: &mut BuffAverages) {
    let BuffAverages {
        uptime,
        mean_stacks,
        stack_distribution: shares,
        applied_per_minute,
        maxed_per_minute,
        uptime_sd: _,
        uptime_quantiles: _,
        mean_stacks_by_tick: _,
        mean_stacks_over_time: _,
    } = buff;
    *uptime = uptime.clamp(0.0, 1.0);
    shares.iter_mut().for_each(|share| *share = share.max(0.0));
    match shares[1..].iter().sum::<f64>() {
        0.0 => *uptime = 0.0,
        up => shares[1..].iter_mut().for_each(|share| *share *= *uptime / up),
    }
    shares[0] = 1.0 - *uptime;
    *mean_stacks = mean_stacks.clamp(*uptime, *uptime * (shares.len() - 1) as f64);
    *applied_per_minute = applied_per_minute.max(0.0);
    *maxed_per_minute = maxed_per_minute.clamp(0.0, *applied_per_minute);
}

fn copy_covered(from: &Averages, coverage: &Coverage, into: &mut Averages) {
    fn copy<T: Clone>(
        from: &indexmap::IndexMap<String, T>,
        covered: &[bool],
        into: &mut indexmap::IndexMap<String, T>,
    ) {
        (0..covered.len()).filter(|&index| covered[index]).for_each(|index| into[index] = from[index].clone());
    }
    copy(&from.buffs, &coverage.buffs, &mut into.buffs);
    copy(&from.procs, &coverage.procs, &mut into.procs);
    copy(&from.triggers, &coverage.triggers, &mut into.triggers);
    copy(&from.gains, &coverage.gains, &mut into.gains);
    copy(&from.stats, &coverage.stats, &mut into.stats);
}
