//! A length of time from a model.

use crate::expr::Expr;
use crate::number::{Number, snap_ticks};
use crate::source::Span;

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

    /// The most time that a `Pandemic` refresh for this long carries over: 30% of it.
    pub fn pandemic_window(&self) -> Self {
        let share = |time: &S| time.clone() * &S::whole(3) / &S::whole(10);
        Self { seconds: share(&self.seconds), ticks: snap_ticks(share(&self.ticks)), expr: self.expr.clone() }
    }

    /// The same time, with errors about it placed at `span`.
    pub(crate) fn blamed_on(mut self, span: &Span) -> Self {
        self.expr.span = span.clone();
        self
    }

    pub fn is_whole(&self) -> bool {
        self.whole_ticks() == self.ticks_rounded_up()
    }
}
