//! The chances of each part's timelines, carried forward a tick at a time and added up.

use procchain_builder::internal::{MeanRewards, PartChain, most_states};
use procchain_model::internal::Totals;
use procchain_solver::internal::{Walk, accurate_sum};

use super::independent::IndependentStacks;
use super::uptime::share_up;
use super::variance::walk_of;
use crate::common::error::Error;
use crate::common::options::Options;
use crate::parts::{Assembly, Weights};

/// How many times fewer states make a chain far smaller. Its bound is mostly well above its true size.
const FAR_SMALLER: f64 = 3.0;

/// What a fight came to.
pub(super) struct TransientSolution {
    pub totals: Totals<f64>,
    /// How far rounding moved the last distributions from a sum of 1.
    pub drift: f64,
    /// For each buff, if its history was asked for: its mean stacks after each instant.
    pub mean_stacks: Vec<Vec<f64>>,
    /// And if it travelled with a chain, the standard deviation of its time up.
    pub sd_of_time_up: Vec<Option<f64>>,
}

/// One solved part, part of the way through the fight.
enum Source<'a> {
    /// With the share of a tick that each timeline has each of some buffs up.
    Chain(&'a PartChain<f64>, Box<Walk<'a>>, Vec<(usize, Vec<f64>)>),
    Formula(IndependentStacks<'a>),
}

impl Source<'_> {
    /// Takes in an `instant`, of whose tick the fight has this `share`.
    fn step(&mut self, instant: u64, share: f64) {
        match self {
            Self::Chain(_, walk, shares_up) => _ = walk.step(&|sum, timeline| shares_up[sum].1[timeline].min(share)),
            Self::Formula(stacks) => stacks.step(instant),
        }
    }

    /// The chance of each timeline.
    fn weights(&self) -> &[f64] {
        match self {
            Self::Chain(_, walk, _) => walk.chances(),
            Self::Formula(stacks) => &stacks.weights,
        }
    }

    fn events(&self) -> MeanRewards<f64> {
        match self {
            Self::Chain(chain, walk, _) => chain.rewards.mean(walk.visits()),
            Self::Formula(stacks) => stacks.events(),
        }
    }

    fn sd_of_time_up(&self, buff: usize) -> Option<f64> {
        let Self::Chain(_, walk, shares_up) = self else { return None };
        Some(walk.sd(shares_up.iter().position(|own| own.0 == buff)?))
    }
}

/// The solved parts of `assembly` are those of the `chains`, and then those of the `formulas`.
pub(super) fn carry_forward<'a>(
    assembly: &Assembly<f64>,
    (chains, formulas): (&'a [PartChain<f64>], Vec<IndependentStacks<'a>>),
    ticks: f64,
    keeps_history: bool,
    options: &Options,
) -> Result<TransientSolution, Error> {
    let rules = assembly.needs.rules;
    let followed = Vec::from_iter(
        (0..rules.buffs.len()).filter(|_| keeps_history).filter_map(|buff| Some((buff, assembly.serving_buff(buff)?))),
    );
    let of_chain = |(index, chain): (usize, &'a PartChain<f64>)| {
        let shares = |buff| chain.rewards.timelines.iter().map(|timeline| share_up(timeline, buff)).collect();
        // The spread of a buff that has a far smaller chain of its own is quicker found on that.
        let needs_chain = |buff: usize| {
            FAR_SMALLER * most_states(rules, assembly.needs.of_buffs[buff]) > chain.columns.states() as f64
        };
        let served = followed.iter().filter(|&&(buff, serving)| serving == index && needs_chain(buff));
        let shares_up = Vec::from_iter(served.map(|&(buff, _)| (buff, shares(buff))));
        Source::Chain(chain, walk_of(chain, shares_up.len()).into(), shares_up)
    };
    let mut sources =
        Vec::from_iter(chains.iter().enumerate().map(of_chain).chain(formulas.into_iter().map(Source::Formula)));
    let mut totals = Totals::new(rules);
    let mut spanning = assembly.spanning()?;
    let mut whole_ticks = Vec::from_iter(assembly.solved_parts.iter().map(|part| vec![0.0; part.timelines.len()]));
    let mut mean_stacks = vec![Vec::new(); followed.len()];

    let instants = ticks.ceil() as u64;
    for instant in 0..instants {
        if instant % 8 == 0 {
            options.progress().report("ticks", instant, Some(instants));
        }
        let share = (ticks - instant as f64).min(1.0);
        for (index, source) in sources.iter_mut().enumerate() {
            source.step(instant, share);
            if share == 1.0 {
                whole_ticks[index].iter_mut().zip(source.weights()).for_each(|(sum, weight)| *sum += weight);
            } else {
                assembly.add_time(&mut totals, index, source.weights(), &share)?;
            }
        }
        for (history, &(buff, index)) in mean_stacks.iter_mut().zip(&followed) {
            let weighted = assembly.solved_parts[index].timelines.iter().zip(sources[index].weights());
            history
                .push(weighted.map(|(timeline, weight)| f64::from(timeline.segments[0].stacks[buff]) * weight).sum());
        }
        if !spanning.is_empty() {
            let weights: Vec<Weights<f64>> =
                sources.iter().map(|source| source.weights().iter().copied().enumerate().collect()).collect();
            for term in &mut spanning {
                let integral = term.integral(|source| &weights[source], &share)?;
                term.integrand.add_to(&mut totals, rules, integral);
            }
        }
    }
    for (index, weights) in whole_ticks.iter().enumerate() {
        assembly.add_events(&mut totals, index, &sources[index].events());
        assembly.add_time(&mut totals, index, weights, &1.0)?;
    }
    assembly.check_overflow(&totals)?;
    Ok(TransientSolution {
        totals,
        drift: sources
            .iter()
            .map(|source| (accurate_sum(source.weights().iter().copied()) - 1.0).abs())
            .fold(0.0, f64::max),
        mean_stacks,
        sd_of_time_up: followed.iter().map(|&(buff, index)| sources[index].sd_of_time_up(buff)).collect(),
    })
}
