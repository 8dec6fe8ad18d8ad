//! How far stats, gains and uptimes stray between fights. Nobody has asked for these by name, so each gets little work,
//! and is left out if it needs more.

use indexmap::IndexMap;
use procchain_builder::internal::{ExtraMemory, GoalChain, Part, PartChain, Timeline};
use procchain_model::Model;
use procchain_model::internal::{Event, Reads, Set, Situation, rules_of};
use rayon::prelude::*;

use super::counts::Counter;
use super::totals::Depth;
use super::variance::{Outcome, Variance, sd_of_outcomes};
use crate::common::options::Options;
use crate::common::quantile::quantile;
use crate::results::averages::{Results, UPTIME_QUANTILES};
use crate::results::figure::Quantity;

/// States times ticks for one spread, and operations on cells for the quantiles of one uptime: each about a second.
const MAX_STATE_TICKS: f64 = 3e7;
const MAX_OPERATIONS: f64 = 1.5e9;
const MAX_STATES: usize = 200_000;

pub(super) fn add(results: &mut Results, model: &Model, ticks: f64, options: &Options) {
    let rules = rules_of(model);
    let mut options = options.quiet();
    options.builder.max_states =
        options.builder.max_states.min(MAX_STATES).min((MAX_STATE_TICKS / ticks.ceil()) as usize);
    options.builder.skips_advice = true;
    let each = |count: usize| (0..count).into_par_iter();
    let quantiles: Vec<_> =
        each(rules.buffs.len()).map(|buff| uptime_quantiles(model, buff, ticks, &options)).collect();
    let gains: Vec<_> = each(rules.gains.len()).map(|gain| gain_sd(model, gain, ticks, &options)).collect();
    let stats: Vec<_> = each(rules.stats.len()).map(|stat| stat_sd(model, stat, ticks, &options)).collect();

    let Results { averages, left_out, .. } = results;
    for ((name, buff), quantiles) in averages.buffs.iter_mut().zip(quantiles) {
        left_out.extend(quantiles.is_none().then(|| Quantity::UptimeQuantiles.of(name).to_string()));
        buff.uptime_quantiles = quantiles;
    }
    for ((name, gain), sd) in averages.gains.iter_mut().zip(gains) {
        left_out.extend(sd.is_none().then(|| Quantity::GainTotalSd.of(name).to_string()));
        gain.total_sd = sd;
    }
    for (name, sd) in averages.stats.keys().zip(stats) {
        left_out.extend(sd.is_none().then(|| Quantity::StatSd.of(name).to_string()));
        averages.stats_sd.extend(sd.map(|sd| (name.clone(), sd)));
    }
}

fn uptime_quantiles(model: &Model, buff: usize, ticks: f64, options: &Options) -> Option<IndexMap<&'static str, f64>> {
    let counter = Counter::of_buff(model, buff, ticks, false, options).ok()??;
    let chances = counter.total().distribution(Depth::Likely, usize::MAX, MAX_OPERATIONS, options.progress())?.chances;
    UPTIME_QUANTILES
        .into_iter()
        .map(|(key, share)| Some((key, quantile(&chances, share)? as f64 / counter.unit)))
        .collect()
}

fn gain_sd(model: &Model, gain: usize, ticks: f64, options: &Options) -> Option<f64> {
    let rules = rules_of(model);
    let reads = rules
        .gain_sites
        .iter()
        .filter(|site| site.gain == gain)
        .map(|site| site.depends_on)
        .fold(Reads::default(), Reads::union);
    let mut chain = GoalChain::build(model, Part::around(rules, reads), None, &options.builder).ok()?;
    let is_part_of_it: Vec<bool> =
        chain.events.iter().map(|event| matches!(*event, Event::Gain { gain: other, .. } if other == gain)).collect();
    let mut outcomes = Vec::new();
    let add = |source: usize, target: usize, chance: f64, counts: &[f64]| {
        let term = counts.iter().zip(&is_part_of_it).filter(|(_, counts)| **counts).map(|(amount, _)| amount).sum();
        outcomes.push(Outcome { source: source as u32, target: target as u32, chance, term });
    };
    chain.each_outcome(add).ok()?;
    (outcomes.len() as f64 * ticks <= 8.0 * MAX_STATE_TICKS)
        .then(|| sd_of_outcomes(&outcomes, chain.columns.states(), chain.start, ticks.ceil() as usize))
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
    let integral = |timeline: &Timeline<f64>, share: f64| {
        timeline.segments.iter().try_fold((0.0, 0.0), |(sum, from), segment| {
            let value = Situation::new(rules, segment.stacks.clone()).value(expr, Set::default()).ok()?;
            Some((sum + value * (segment.until.min(share) - from), segment.until.min(share)))
        })
    };
    let terms = |share: f64| {
        chain.rewards.timelines.iter().map(|timeline| Some(integral(timeline, share)?.0)).collect::<Option<Vec<f64>>>()
    };
    let instants = ticks.ceil() as usize;
    let states = chain.columns.states();
    let terms = [terms(1.0)?, terms(ticks - (instants - 1) as f64)?];
    let mut current = vec![0.0; states];
    let mut next = vec![0.0; states];
    let mut variance = Variance::new(states);
    current[0] = 1.0;
    for instant in 1..=instants {
        chain.columns.step(&current, &mut next);
        std::mem::swap(&mut current, &mut next);
        let term = |state: usize| terms[usize::from(instant == instants)][chain.rewards.timeline_of(state)];
        let mean = current.iter().enumerate().map(|(state, chance)| chance * term(state)).sum();
        variance.step(&chain.columns);
        variance.record(&current, term, mean);
    }
    Some(variance.sd() / ticks)
}
