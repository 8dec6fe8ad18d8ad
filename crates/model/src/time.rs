//! A length of time from a model.

use crate::expr::Expr;
use crate::number::Number;

/// With triggers, times within this many seconds are one moment. With a tick, it is this many ticks.
pub const SAME_MOMENT: f64 = 1e-9;

/// A duration, cooldown or interval, with the expression that it came from.
#[derive(Debug, Clone)]
pub struct Time<S> {
    pub seconds: S,
    /// Made whole where it nearly is. A model with triggers has no tick, and counts seconds here too.
    pub ticks: S,
    pub expr: Expr,
}

impl<S: Number> Time<S> {
    pub fn whole_ticks(&self) -> u64 {
        self.ticks.approx().floor() as u64
    }

    pub fn ticks_rounded_up(&self) -> u64 {
        self.ticks.approx().ceil() as u64
    }

    pub fn is_whole(&self) -> bool {
        self.whole_ticks() == self.ticks_rounded_up()
    }
}
