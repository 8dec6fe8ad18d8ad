//! An estimate of one fight.

use std::borrow::Cow;

use indexmap::IndexMap;
use procchain_model::Model;
use procchain_model::internal::{Rules, rules_of};
use procchain_simulator::internal::{FightDetails, Fights, Measured, Sample, Script, fights};

use super::effort::with_effort;
use super::figures::{results, targets};
use crate::common::error::Error;
use crate::common::frame::Lengths;
use crate::common::lattice::common_unit;
use crate::common::options::{Aim, Options};
use crate::common::quantile::QuantileLevel;
use crate::common::rounding::round_step;
use crate::exact::fight::length_in_ticks;
use crate::exact::long_run::Partial;
use crate::results::averages::{Averages, FIGHT_QUANTILES, Results};
use crate::results::histogram::TotalHistogram;

/// With triggers, the stacks are given at up to this many times.
const MAX_TIMES: f64 = 600.0;

/// The fights to look through for a spacing that all totals of a gain keep.
const ENOUGH_FOR_SPACING: usize = 2000;

/// Without `details`, only the averages.
pub(crate) fn fight(model: &Model, seconds: f64, details: bool, options: &Options) -> Result<Results, Error> {
    let rules = rules_to_run(model, options);
    let script = Script::with_mean_payments(&rules);
    let known = Partial::constants(model)?;
    let length = length_in_ticks(seconds, script.rules)?;
    let time_step = (details && model.has_triggers()).then(|| round_step(seconds / MAX_TIMES));
    let targets = targets(&script, &known.coverage, options);
    let wanted = match details {
        true => Fights::Detailed { length, spacing: time_step.unwrap_or(1.0) },
        false => Fights::Averaged(std::slice::from_ref(&length)),
    };
    let (estimate, found) = with_effort(options, false, |effort| fights(&script, wanted, &targets, effort))?;

    let constant_stats = known.coverage.stats.clone();
    let mut results =
        Results { length: Some(seconds), time_step, ..results(model, &script, &estimate, known, options) };
    for (averages, side) in [&mut results.averages].into_iter().chain(&mut results.standard_errors).zip(Measured::SIDES)
    {
        averages.add_gain_totals(seconds);
        if details {
            add_details(averages, &found, model.has_triggers(), (&options.levels(&FIGHT_QUANTILES), side));
            let spreads = averages.stats_sd.values_mut().zip(&constant_stats);
            spreads.filter(|(_, is_constant)| **is_constant).for_each(|(sd, _)| *sd = 0.0);
        }
    }
    Ok(if details { Results { uptimes: found.uptimes, gain_totals: found.gains, ..results } } else { results })
}

/// The mean over `lengths` of each average over time, from one estimate. No other figure in it means anything.
pub(crate) fn pooled_fights(model: &Model, lengths: Lengths, options: &Options) -> Result<Results, Error> {
    let rules = rules_to_run(model, options);
    let script = Script::with_mean_payments(&rules);
    let known = Partial::constants(model)?;
    let lengths: Vec<f64> =
        lengths.each().map(|seconds| length_in_ticks(seconds, script.rules)).collect::<Result<_, _>>()?;
    let targets = targets(&script, &known.coverage, options);
    let (estimate, _) =
        with_effort(options, false, |effort| fights(&script, Fights::Averaged(&lengths), &targets, effort))?;
    Ok(results(model, &script, &estimate, known, options))
}

/// Those of `model`. If only one figure is aimed at, all that cannot bear on it is silenced, and other figures mean
/// nothing. For most trinkets that spares a wearer's ticks and crits, which are most of its events.
fn rules_to_run<'a>(model: &'a Model, options: &Options) -> Cow<'a, Rules<f64>> {
    let rules = rules_of(model);
    let upstream = |aim: &Aim| {
        Script::plain(rules).subjects.iter().find(|subject| subject.name == aim.owner).map(|subject| subject.upstream)
    };
    match options.estimates.aim.as_ref().and_then(upstream) {
        Some(members) => Cow::Owned(rules.silenced_but_for(members)),
        None => Cow::Borrowed(rules),
    }
}

fn add_details(
    averages: &mut Averages,
    details: &FightDetails,
    has_triggers: bool,
    (levels, side): (&[QuantileLevel], fn(&Measured) -> f64),
) {
    for ((buff, uptimes), stacks) in averages.buffs.values_mut().zip(&details.uptimes).zip(&details.stacks_over_time) {
        buff.uptime_sd = Some(side(&uptimes.sd()));
        buff.uptime_quantiles = Some(quantiles(uptimes, levels, side));
        let series = if has_triggers { &mut buff.mean_stacks_over_time } else { &mut buff.mean_stacks_by_tick };
        *series = Some(stacks.iter().map(side).collect());
    }
    for (gain, totals) in averages.gains.values_mut().zip(&details.gains) {
        gain.total_sd = Some(side(&totals.sd()));
        gain.total_quantiles = Some(quantiles(totals, levels, side));
        gain.total_histogram = histogram(totals, side);
    }
    averages.stats_sd = averages.stats.keys().cloned().zip(details.stats.iter().map(|stat| side(&stat.sd()))).collect();
    for (proc, counts) in averages.procs.values_mut().zip(&details.counts) {
        proc.count_distribution =
            Some(counts.histogram(counts.largest() as usize + 1, |count| count as usize).iter().map(side).collect());
    }
}

fn quantiles(sample: &Sample, levels: &[QuantileLevel], side: fn(&Measured) -> f64) -> IndexMap<&'static str, f64> {
    let quantiles = sample.quantiles(levels.iter().map(|level| level.share()));
    let quantiles = quantiles.iter().map(|quantile| quantile.as_ref().map_or(f64::NAN, side));
    levels.iter().map(|level| level.key()).zip(quantiles).collect()
}

fn histogram(totals: &Sample, side: fn(&Measured) -> f64) -> Option<TotalHistogram> {
    let [lowest, highest] = TotalHistogram::SHOWN.map(|share| totals.seen_quantile(share));
    let (lowest, highest) = lowest.zip(highest)?;
    let spacing = common_unit(
        totals.kept().take(ENOUGH_FOR_SPACING).map(|total| (total - lowest).abs()),
        lowest.abs().max(highest.abs()),
    );
    let (histogram, bins) = TotalHistogram::over(lowest, highest, spacing);
    let chances = totals.histogram(bins, |total| histogram.bin_of(total).unwrap_or(bins));
    Some(TotalHistogram { chances: chances.iter().map(side).collect(), ..histogram })
}
