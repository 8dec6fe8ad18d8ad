//! Errors for what is rare.
//!
//! The spread between streams says nothing of what none of them saw, and little of what few did. So the error of such a figure
//! also counts three events. If none was seen, that is the usual bound at 95% confidence.

use procchain_model::internal::{Effect, Event, Set, Situation};

use super::effort::STREAMS;
use super::pool::{Figures, Sums};
use crate::script::Script;

pub(super) const UNSEEN_EVENTS: f64 = 3.0;

/// The most stack counts of one buff at which to try a stat.
const MAX_TRIED_LEVELS: usize = 8;

/// Widens the errors of the rare `figures`. `streams` cover `time` each, and an untimed buff is taken to last `untimed`.
pub(super) fn allow_for_unseen(script: &Script, streams: &[Sums], time: f64, untimed: f64, figures: &mut Figures) {
    let (rules, ledger, per_event) = (script.rules, &script.ledger, UNSEEN_EVENTS / (time * STREAMS as f64));
    let Figures { means, errors, .. } = figures;
    let streams_with = |figure: usize| streams.iter().filter(|sums| sums.figures[figure] != 0.0).count();
    let is_rare = |figure: usize| streams_with(figure) + 1 < STREAMS;
    let mut widen = |figure: usize, also_if: bool, size: f64| {
        if also_if || is_rare(figure) || errors[figure] <= 1e-12 * means[figure].abs() {
            errors[figure] = errors[figure].hypot(size * per_event);
        }
    };

    // Each buff at its commonest stacks, and what a visit to a rare count would do to each stat.
    let commonest = |buff: usize| {
        ledger
            .time_at(buff)
            .enumerate()
            .max_by(|a, b| means[a.1].total_cmp(&means[b.1]))
            .map_or(0, |level| level.0 as u32)
    };
    let usual: Vec<u32> = (0..rules.buffs.len()).map(commonest).collect();
    let stats_at = |stacks: Vec<u32>| -> Vec<f64> {
        let situation = Situation::new(rules, stacks);
        rules.stats.iter().map(|stat| situation.value(&stat.expr, Set::default()).unwrap_or(f64::NAN)).collect()
    };
    let (usual_stats, mut stat_sizes) = (stats_at(usual.clone()), vec![0.0; rules.stats.len()]);
    for (index, buff) in rules.buffs.iter().enumerate() {
        let lasts = buff.timer.as_ref().map_or(untimed, |timer| timer.duration.ticks.min(time));
        let (levels, is_seldom_down) = (ledger.time_at(index), is_rare(ledger.time_at(index).start));
        widen(ledger.time_up(index), is_seldom_down, lasts);
        let rare_levels: Vec<u32> =
            (0..).zip(levels.clone()).filter(|&(_, figure)| is_rare(figure)).map(|level| level.0).collect();
        let is_stuck = rare_levels.len() + 1 == levels.len();
        widen(ledger.stack_time(index), is_stuck, lasts * f64::from(buff.per_apply));
        levels.for_each(|figure| widen(figure, is_stuck, lasts));
        [Event::Applied(index), Event::Maxed(index)]
            .into_iter()
            .for_each(|event| widen(ledger.count(event), false, 1.0));

        let tried = rare_levels.iter().rev().step_by(rare_levels.len().div_ceil(MAX_TRIED_LEVELS).max(1));
        for &level in tried.filter(|_| script.read_by_stats.contains(index)) {
            let mut stacks = usual.clone();
            stacks[index] = level;
            for ((size, there), here) in stat_sizes.iter_mut().zip(stats_at(stacks)).zip(&usual_stats) {
                *size = f64::max(*size, (there - here).abs() * lasts);
            }
        }
    }
    stat_sizes.into_iter().enumerate().for_each(|(stat, size)| widen(ledger.stat(stat), true, size));

    let procs = (0..rules.procs.len()).flat_map(|proc| [Event::Attempt(proc), Event::Success(proc)]);
    procs
        .chain((0..rules.triggers().len()).map(Event::Firing))
        .for_each(|event| widen(ledger.count(event), false, 1.0));
    let extremes =
        [usual, rules.buffs.iter().map(|buff| buff.max_stacks).collect()].map(|stacks| Situation::new(rules, stacks));
    for effect in rules.effects() {
        if let Effect::Gain { gain, amount, .. } = effect {
            let (figure, size) = (ledger.gain(*gain), ledger.size_of(ledger.gain(*gain)));
            let seen = means[size] * time * STREAMS as f64 / streams_with(size).max(1) as f64;
            let written = extremes
                .iter()
                .filter_map(|situation| situation.value(amount, Set::default()).ok())
                .fold(0.0, |most: f64, amount| most.max(amount.abs()));
            widen(figure, false, if is_rare(size) && written == 0.0 { seen } else { written });
        }
    }
}
