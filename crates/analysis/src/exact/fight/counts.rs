//! The totals of a fight that have an exact distribution: the count of a proc, and the time that a buff is up.

use num_integer::Integer;
use procchain_builder::internal::{ExtraMemory, Part, PartChain};
use procchain_model::Model;
use procchain_model::internal::{rules_of, small_fraction};
use procchain_solver::internal::Columns;

use super::totals::Total;
use super::uptime::share_up;
use crate::common::error::Error;
use crate::common::options::Options;

/// Operations on cells for a distribution that was asked for: about half a minute of work.
pub(crate) const MAX_COUNTING: f64 = 1e11;

/// The most units that a tick is split into, so that every time up is whole.
const MAX_UNITS: u64 = 2000;

/// A total, with the chain that it is counted on.
pub(crate) struct Counter {
    columns: Columns<f64>,
    instants: usize,
    amounts: [Vec<u32>; 2],
    /// The total that stands for one proc, or for an uptime of 100%.
    pub unit: f64,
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
        Ok(Self { columns, instants: ticks.ceil() as usize, amounts: [amounts.clone(), amounts], unit: 1.0 })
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
        let rules = rules_of(model);
        let extra = ExtraMemory { whole_streaks, ..ExtraMemory::default() };
        let part = Part::around_buffs(rules, [buff].into_iter().collect());
        let PartChain { columns, rewards, .. } =
            PartChain::build(model, rules, part, extra, &options.builder)?.for_stepping();
        let last_tick = ticks - (ticks.ceil() - 1.0);
        let shares: Vec<f64> = rewards.timelines.iter().map(|timeline| share_up(timeline, buff)).collect();
        let units =
            shares.iter().chain([&last_tick]).filter(|share| share.fract() != 0.0).try_fold(1, |units: u64, &share| {
                Some(units.lcm(&small_fraction(share)?.1)).filter(|&units| units <= MAX_UNITS)
            });
        Ok(units.map(|units| {
            let amount =
                |state: usize, most: f64| (shares[rewards.timeline_of(state)].min(most) * units as f64).round() as u32;
            let amounts = [1.0, last_tick].map(|most| (0..columns.states()).map(|state| amount(state, most)).collect());
            Self { columns, instants: ticks.ceil() as usize, amounts, unit: (ticks * units as f64).round() }
        }))
    }

    pub fn total(&self) -> Total<'_> {
        Total { columns: &self.columns, instants: self.instants, amounts: [&self.amounts[0], &self.amounts[1]] }
    }
}
