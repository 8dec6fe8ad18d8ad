//! The layout of a state when time is in ticks: each timer on a grid of its own, in as few bits as it needs.

use procchain_model::internal::{BAD_LUCK_CAP, Explain, Number, Proc, Rppm, Rules, Time, count, error_at};

use super::grid::Grid;
use crate::error::BuildError;
use crate::mechanics::timescale::{Duration, StateLayout};
use crate::state::{Field, Packer};

/// The most `Independent` stacks with different times left.
const MAX_SEPARATE_TIMERS: u64 = 1000;

pub(super) struct TickLayout<S> {
    /// Seconds in a tick.
    pub tick: S,
    pub packer: Packer,
    pub whole_streaks: bool,
}

impl<S: Number> TickLayout<S> {
    fn common_grid(&self, times: &[&Time<S>]) -> Result<Grid<S>, BuildError> {
        Ok(Grid::common(self.tick.clone(), times, times.iter().map(|time| time.ticks.approx()).sum())?)
    }
}

impl<S: Number> StateLayout<Grid<S>> for TickLayout<S> {
    fn buff_scale(&self, rules: &Rules<S>, buff: usize) -> Result<Grid<S>, BuildError> {
        Ok(match rules.times_of(buff)[..] {
            [ref duration] => Grid::lone(self.tick.clone(), duration),
            ref times => self.common_grid(&Vec::from_iter(times))?,
        })
    }

    fn keeps_whole_streaks(&self) -> bool {
        S::EXACT || self.whole_streaks
    }

    fn cooldown_scale(&self, proc: &Proc<S>, is_read: bool) -> Result<Grid<S>, BuildError> {
        let times = Vec::from_iter(proc.cooldown.fixed().into_iter().chain([&proc.pull_cooldown]));
        if is_read { self.common_grid(&times) } else { Ok(Grid::whole(self.tick.clone())) }
    }

    fn rppm_scale(&self, rppm: &Rppm<S>) -> Result<Grid<S>, BuildError> {
        let most_ticks = BAD_LUCK_CAP as f64 / self.tick.approx()
            + rppm.max_gap.ticks.approx()
            + rppm.pull_since_proc.ticks.approx()
            + 1.0;
        Ok(Grid::common(self.tick.clone(), &[&rppm.max_gap, rppm.gap_at_pull(), &rppm.pull_since_proc], most_ticks)?)
    }

    fn separate_timers(&self, rules: &Rules<S>, index: usize) -> Result<u64, BuildError> {
        let buff = &rules.buffs[index];
        let times_left: u64 = rules.times_of(index).iter().map(|time| time.ticks_rounded_up() + 1).sum();
        let timers = u64::from(buff.max_stacks).min(times_left);
        if timers <= MAX_SEPARATE_TIMERS {
            return Ok(timers);
        }
        let message = format!(
            "too many states: `{}` can have {} separate timers, past the limit of {}",
            buff.name,
            count(timers),
            count(MAX_SEPARATE_TIMERS)
        );
        Err(BuildError::TooLarge(
            error_at(&buff.max_stacks_expr.span, message).help("use fewer stacks, or a coarser `tick`"),
        ))
    }

    fn counter(&mut self, most: u64) -> Field {
        self.packer.field(most)
    }

    fn timer(&mut self, most: Duration) -> Field {
        self.packer.field(most)
    }
}
