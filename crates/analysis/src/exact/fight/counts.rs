//! The totals of a fight that have an exact distribution: the count of a proc, the time that a buff is up, and a gain.

use num_integer::Integer;
use procchain_builder::internal::{GainChain, GainMove, PartChain};
use procchain_model::Model;
use procchain_model::internal::{forgiving, small_fraction};
use procchain_solver::internal::{AddingMove, Depth, Distribution, Moves, Total};

use super::uptime::{chain_of_uptime, share_up};
use crate::common::error::Error;
use crate::common::lattice::common_unit;
use crate::common::options::Options;

/// The most units that a tick is split into, so that every time up is whole.
const MAX_UNITS: u64 = 2000;

/// The most states, times the units of a gain that one instant can add.
const MAX_SPAN: f64 = 2e7;

/// A total, with the chain that it is counted on.
pub(crate) struct Counter {
    moves: Moves,
    instants: usize,
    amounts: [Vec<u32>; 2],
    /// The total that stands for one proc, for an uptime of 100%, or for 1 of a gain.
    pub unit: f64,
    /// What a total of 0 stands for.
    pub origin: f64,
}

impl Counter {
    /// The count of `proc` in a fight of `ticks`. `whole_streaks` keeps even the dry streaks that are too unlikely to
    /// move an average.
    pub fn of_proc(
        model: &Model,
        proc: usize,
        ticks: f64,
        whole_streaks: bool,
        options: &Options,
    ) -> Result<Self, Error> {
        let PartChain { columns, just_fired, .. } =
            PartChain::watching(model, proc, whole_streaks, &options.builder)?.for_stepping();
        let amounts: Vec<u32> = just_fired.into_iter().map(u32::from).collect();
        let amounts = [amounts.clone(), amounts];
        Ok(Self { moves: Moves::Plain(columns), instants: ticks.ceil() as usize, amounts, unit: 1.0, origin: 0.0 })
    }

    /// The time that `buff` is up in a fight of `ticks`. `None` if the times up are not whole numbers of any useful
    /// share of a tick.
    pub fn of_buff(
        model: &Model,
        buff: usize,
        ticks: f64,
        whole_streaks: bool,
        options: &Options,
    ) -> Result<Option<Self>, Error> {
        let PartChain { columns, rewards, .. } = chain_of_uptime(model, buff, whole_streaks, options)?.for_stepping();
        let last_tick = last_share(ticks);
        let shares: Vec<f64> = rewards.timelines.iter().map(|timeline| share_up(timeline, buff)).collect();
        let units =
            shares.iter().chain([&last_tick]).filter(|share| share.fract() != 0.0).try_fold(1, |units: u64, &share| {
                Some(units.lcm(&small_fraction(share)?.1)).filter(|&units| units <= MAX_UNITS)
            });
        Ok(units.map(|units| {
            let amount =
                |state: usize, most: f64| (shares[rewards.timeline_of(state)].min(most) * units as f64).round() as u32;
            let amounts = [1.0, last_tick].map(|most| (0..columns.states()).map(|state| amount(state, most)).collect());
            let unit = (ticks * units as f64).round();
            Self { moves: Moves::Plain(columns), instants: ticks.ceil() as usize, amounts, unit, origin: 0.0 }
        }))
    }

    /// The total of the gain of `chain`, whose ranges are drawn, in a fight of `ticks`. `None` if what it adds has no
    /// useful unit.
    ///
    /// Each instant adds one amount of a move and one of a flow. So the least of each is the same in every fight, and
    /// only what they add beyond that need be whole.
    pub fn of_gain(chain: GainChain, ticks: f64) -> Option<Self> {
        let moves = chain.moves.iter();
        let of_moves = moves.clone().map(|step| step.amount);
        let [whole, last] = chain.flows.each_ref().map(|flows| moves.clone().map(|step| flows[step.target as usize]));
        let least = |values: &mut dyn Iterator<Item = f64>| values.fold(f64::INFINITY, f64::min);
        let floors = [least(&mut of_moves.clone()), least(&mut whole.clone()), least(&mut last.clone())];
        let size = of_moves.clone().chain(whole.clone()).map(f64::abs).fold(0.0, f64::max);
        let of_flows = whole.map(|flow| flow - floors[1]).chain(last.map(|flow| flow - floors[2]));
        let excesses = of_moves.map(|amount| amount - floors[0]).chain(of_flows);
        let step = common_unit(excesses.clone(), size)?;
        if excesses.fold(0.0, f64::max) / step * chain.states as f64 > MAX_SPAN {
            return None;
        }
        let count = |value: f64, floor: f64| ((value - floor) / step).round() as u32;
        let amounts =
            [0, 1].map(|which| chain.flows[which].iter().map(|&flow| count(flow, floors[1 + which])).collect());
        let counted = |GainMove { source, target, chance, amount, .. }| AddingMove {
            source,
            target,
            chance,
            amount: count(amount, floors[0]),
        };
        let moves = chain.moves.into_iter().map(counted).collect();
        let instants = ticks.ceil();
        let origin = instants * floors[0] + (instants - 1.0) * floors[1] + floors[2];
        Some(Self {
            moves: Moves::Adding(chain.states, moves),
            instants: instants as usize,
            amounts,
            unit: 1.0 / step,
            origin,
        })
    }

    /// The figure that a `total` stands for.
    pub fn value_of(&self, total: usize) -> f64 {
        let beyond = total as f64 / self.unit;
        if let Moves::Plain(_) = self.moves {
            beyond
        } else {
            forgiving::total(self.origin + beyond, self.origin.abs().max(beyond))
        }
    }

    /// Up to the `highest` total, or `None` if that is over the budget.
    pub fn distribution(&self, depth: Depth, highest: usize, options: &Options) -> Option<Distribution> {
        self.total().distribution(depth, highest, &options.budget(), options.progress())
    }

    pub fn total(&self) -> Total<'_> {
        Total { moves: &self.moves, instants: self.instants, amounts: [&self.amounts[0], &self.amounts[1]] }
    }
}

/// How much of its last tick a fight of `ticks` has.
pub(crate) fn last_share(ticks: f64) -> f64 {
    ticks - (ticks.ceil() - 1.0)
}
