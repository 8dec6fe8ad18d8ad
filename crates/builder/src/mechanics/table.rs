//! The values of an expression that reads only a few small counters, each worked out once.

use std::cell::OnceCell;

use procchain_model::internal::{Expr, Gauge, Reads, Rules};
use smallvec::SmallVec;

use super::members::Mechanics;
use super::occasion::Occasion;
use super::timescale::Timescale;
use crate::state::Field;

/// The most values in one table. Those of a whole model then stay within the cache.
const MAX_VALUES: u64 = 2048;

/// A value for each combination of the stacks and the options that are read, and of the trigger that is firing if that is read.
pub(crate) struct Table<V> {
    /// Each count of stacks, and how far one more of them moves a value's place.
    strides: SmallVec<[(Field, u64); 2]>,
    /// The same for each choice, by its index.
    strides_of_choices: SmallVec<[(usize, u64); 1]>,
    stride_of_trigger: u64,
    /// Empty where there would be too many, or where they depend on more than that.
    values: Box<[OnceCell<V>]>,
}

impl<V: Clone> Table<V> {
    /// For a value that depends on these `exprs` alone.
    pub fn new<'e, T: Timescale>(
        rules: &Rules<T::Number>,
        mechanics: &Mechanics<T>,
        exprs: impl IntoIterator<Item = &'e Expr>,
    ) -> Self {
        let exprs = Vec::from_iter(exprs);
        let reads: Reads = exprs.iter().map(|expr| rules.reads(expr)).collect();
        let stride_of_trigger = u64::from(!reads.triggers.is_empty());
        let mut size = 1 + stride_of_trigger * rules.triggers().len() as u64;
        let mut strides = SmallVec::new();
        for buff in mechanics.buffs.iter().filter(|buff| reads.buffs.contains(buff.index)) {
            strides.push((buff.stacks, size));
            size = size.saturating_mul(buff.max_stacks + 1);
        }
        let mut strides_of_choices = SmallVec::new();
        for choice in reads.choices.iter() {
            strides_of_choices.push((choice, size));
            size = size.saturating_mul(rules.choices[choice].options.len() as u64);
        }
        let is_tabled = |gauge: Gauge| matches!(gauge, Gauge::Choice(_));
        let fits =
            size <= MAX_VALUES && reads.procs.is_empty() && exprs.iter().flat_map(|expr| expr.gauges()).all(is_tabled);
        let values = (0..if fits { size } else { 0 }).map(|_| OnceCell::new()).collect();
        Self { strides, strides_of_choices, stride_of_trigger, values }
    }

    /// Whether it keeps values at all.
    pub fn is_kept(&self) -> bool {
        !self.values.is_empty()
    }

    /// The value in `state` on this `occasion`, which `work_out` gives if it is not yet known.
    #[inline(always)]
    pub fn at<E>(&self, state: &[u64], occasion: Occasion, work_out: impl FnOnce() -> Result<V, E>) -> Result<V, E> {
        if self.values.is_empty() {
            return work_out();
        }
        let of_trigger = self.stride_of_trigger * occasion.trigger.map_or(0, |trigger| trigger as u64 + 1);
        let of_options =
            self.strides_of_choices.iter().map(|&(choice, stride)| u64::from(occasion.options[choice]) * stride);
        let place = self
            .strides
            .iter()
            .fold(of_trigger + of_options.sum::<u64>(), |place, (stacks, stride)| place + stacks.get(state) * stride);
        let cell = &self.values[place as usize];
        match cell.get() {
            Some(value) => Ok(value.clone()),
            None => work_out().map(|value| cell.get_or_init(|| value).clone()),
        }
    }
}
