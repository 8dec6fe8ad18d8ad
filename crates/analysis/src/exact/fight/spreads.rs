//! How far stats, gains and uptimes stray between fights. Nobody has asked for these by name, so each gets little work,
//! and is left out if it needs more.

use indexmap::IndexMap;
use procchain_builder::internal::{ExtraMemory, GainChain, Part, PartChain, Ranges};
use procchain_model::Model;
use procchain_model::internal::rules_of;
use procchain_solver::internal::Depth;
use rayon::prelude::*;

use super::counts::{Counter, last_share};
use super::variance::{sd_of_gain, sd_of_timelines};
use crate::common::options::Options;
use crate::common::quantile::{QuantileLevel, quantile};
use crate::results::averages::{FIGHT_QUANTILES, Results};
use crate::results::figure::Quantity;
use crate::results::histogram::TotalHistogram;

/// The states, and the states times ticks, of the chain for one spread; and the work for the quantiles of one uptime or
/// gain. A model with a dozen of each then adds about a second to its fight.
const MAX_STATES: usize = 200_000;
const MAX_STATE_TICKS: f64 = 3e7;
const QUANTILE_WORK: f64 = 2.25e8;

pub(super) fn add(results: &mut Results, model: &Model, ticks: f64, options: &Options) {
    let rules = rules_of(model);
    let options = options.quiet().hurried().for_small_chains(MAX_STATES.min((MAX_STATE_TICKS / ticks.ceil()) as usize));
    let each = |count: usize| (0..count).into_par_iter();
    let quantiles: Vec<_> =
        each(rules.buffs.len()).map(|buff| uptime_quantiles(model, buff, ticks, &options)).collect();
    let gains: Vec<_> = each(rules.gains.len()).map(|gain| of_gain(model, gain, ticks, &options)).collect();
    let stats: Vec<_> = each(rules.stats.len()).map(|stat| stat_sd(model, stat, ticks, &options)).collect();

    let Results { averages, left_out, .. } = results;
    for ((name, buff), quantiles) in averages.buffs.iter_mut().zip(quantiles) {
        left_out.extend(quantiles.is_none().then(|| Quantity::UptimeQuantiles.of(name).to_string()));
        buff.uptime_quantiles = quantiles;
    }
    for ((name, gain), GainSpread { sd, quantiles, histogram }) in averages.gains.iter_mut().zip(gains) {
        left_out.extend(sd.is_none().then(|| Quantity::GainTotalSd.of(name).to_string()));
        left_out.extend(quantiles.is_none().then(|| Quantity::GainTotalQuantiles.of(name).to_string()));
        gain.total_sd = sd;
        gain.total_quantiles = quantiles;
        gain.total_histogram = histogram;
    }
    for (name, sd) in averages.stats.keys().zip(stats) {
        left_out.extend(sd.is_none().then(|| Quantity::StatSd.of(name).to_string()));
        averages.stats_sd.extend(sd.map(|sd| (name.clone(), sd)));
    }
}

type Quantiles = IndexMap<&'static str, f64>;

/// The chance of each total of `counter`.
fn chances_of(counter: &Counter, options: &Options) -> Option<Vec<f64>> {
    let budget = options.budget().capped(QUANTILE_WORK);
    Some(counter.total().distribution(Depth::Likely, usize::MAX, &budget, options.progress())?.chances)
}

fn quantiles_of(counter: &Counter, chances: &[f64], options: &Options) -> Option<Quantiles> {
    let at = |level: QuantileLevel| Some((level.key(), counter.value_of(quantile(chances, level.share())?)));
    options.levels(&FIGHT_QUANTILES).into_iter().map(at).collect()
}

fn uptime_quantiles(model: &Model, buff: usize, ticks: f64, options: &Options) -> Option<Quantiles> {
    let counter = Counter::of_buff(model, buff, ticks, false, options).ok()??;
    quantiles_of(&counter, &chances_of(&counter, options)?, options)
}

/// As much as could be found of how one gain strays.
#[derive(Default)]
struct GainSpread {
    sd: Option<f64>,
    quantiles: Option<Quantiles>,
    histogram: Option<TotalHistogram>,
}

fn of_gain(model: &Model, gain: usize, ticks: f64, options: &Options) -> GainSpread {
    let build = |ranges| {
        let chain =
            GainChain::build(model, gain, ranges, last_share(ticks), ExtraMemory::default(), &options.builder).ok();
        chain.filter(|chain| chain.moves.len() as f64 * ticks <= 8.0 * MAX_STATE_TICKS)
    };
    let Some(averaged) = build(Ranges::Averaged) else { return GainSpread::default() };
    let sd = Some(sd_of_gain(&averaged, ticks.ceil() as usize));
    let has_ranges = averaged.moves.iter().any(|step| step.variance > 0.0);
    let counter =
        if has_ranges { build(Ranges::Drawn) } else { Some(averaged) }.and_then(|chain| Counter::of_gain(chain, ticks));
    let Some((chances, counter)) = counter.and_then(|counter| Some((chances_of(&counter, options)?, counter))) else {
        return GainSpread { sd, ..GainSpread::default() };
    };
    GainSpread { sd, quantiles: quantiles_of(&counter, &chances, options), histogram: histogram_of(&counter, &chances) }
}

fn histogram_of(counter: &Counter, chances: &[f64]) -> Option<TotalHistogram> {
    let [first, last] = TotalHistogram::SHOWN.map(|share| quantile(chances, share));
    let (first, last) = first.zip(last)?;
    let (mut histogram, bins) =
        TotalHistogram::over(counter.value_of(first), counter.value_of(last), Some(1.0 / counter.unit));
    let totals_per_bin = (histogram.bin_width * counter.unit).round() as usize;
    histogram.chances = chances[first..].chunks(totals_per_bin).take(bins).map(|bin| bin.iter().sum()).collect();
    Some(histogram)
}

fn stat_sd(model: &Model, stat: usize, ticks: f64, options: &Options) -> Option<f64> {
    let rules = rules_of(model);
    let expr = &rules.stats[stat].expr;
    let read = rules.reads(&rules.stats[stat].expr).buffs;
    if read.is_empty() {
        return Some(0.0);
    }
    let chain =
        PartChain::build(model, rules, Part::around_buffs(rules, read), ExtraMemory::default(), &options.builder)
            .ok()?;
    let terms = |share: f64| {
        chain
            .rewards
            .timelines
            .iter()
            .map(|timeline| timeline.integral(rules, expr, share).ok())
            .collect::<Option<Vec<f64>>>()
    };
    Some(sd_of_timelines(&chain, &[terms(1.0)?, terms(last_share(ticks))?], ticks.ceil() as usize) / ticks)
}
