//! Fields that read only params: their values, and the range that each kind must lie in.

use std::cell::{Cell, RefCell};
use std::ops::RangeInclusive;

use super::scope::{Readable, Scope};
use crate::diagnostic::{Diagnostic, Explain, error_at};
use crate::expr::{Expr, Kind, Values, not_finite};
use crate::limits::MAX_TICKS;
use crate::number::{Number, nearly_equal, snap_ticks};
use crate::situation::probability;
use crate::source::Span;
use crate::syntax::Raw;
use crate::time::{SAME_MOMENT, Time};
use crate::wording::{count, short};

/// Per-minute rates and the cap on bad-luck clocks must stay well within a float.
const TICK_RANGE: RangeInclusive<f64> = 1e-12..=1e12;

/// What is gathered as the fields are read, over all pieces.
#[derive(Default)]
pub(super) struct Gathered {
    /// How many `Gain` effects there have been.
    pub gain_sites: Cell<usize>,
    /// The params that times, counts and other fixed fields have read.
    pub params: RefCell<Vec<usize>>,
}

pub(super) struct Constants<'a, S> {
    pub scope: Scope<'a>,
    params: &'a [Result<S, Diagnostic>],
    /// `None` with triggers.
    pub tick: Option<Time<S>>,
    pub gathered: &'a Gathered,
}

impl<'a, S: Number> Constants<'a, S> {
    pub fn new(
        scope: Scope<'a>,
        params: &'a [Result<S, Diagnostic>],
        gathered: &'a Gathered,
        tick: Option<Expr>,
    ) -> Result<Self, Diagnostic> {
        let mut constants = Self { scope, params, tick: None, gathered };
        let Some(expr) = tick else { return Ok(constants) };
        constants.note_as_shaping(&expr);
        let seconds = constants.positive("tick", &expr)?;
        if !TICK_RANGE.contains(&seconds.approx()) {
            let message = format!("a `tick` of {} s is past the limits of 1e-12 and 1e12", short(seconds.approx()));
            return Err(error_at(&expr.span, message).help("give the seconds between attempts, such as 1"));
        }
        constants.tick = Some(Time { seconds, ticks: S::one(), expr });
        Ok(constants)
    }

    /// The same, for the piece that has this `scope`.
    pub fn within(&self, scope: Scope<'a>) -> Self {
        Self { scope, params: self.params, tick: self.tick.clone(), gathered: self.gathered }
    }

    pub fn expr(&self, raw: Raw) -> Result<Expr, Diagnostic> {
        self.scope.expr(raw, Readable::Params)
    }

    /// The field, or else its default, blamed on `owner`.
    pub fn expr_or(&self, raw: Option<Raw>, default: u32, owner: &Span) -> Result<Expr, Diagnostic> {
        raw.map_or_else(|| Ok(Expr::whole(default, owner)), |raw| self.expr(raw))
    }

    pub fn value(&self, expr: &Expr) -> Result<S, Diagnostic> {
        let value = expr.eval(&Values::of_params(self.params))?;
        if value.approx().is_finite() { Ok(value) } else { Err(not_finite(expr, value.approx(), "")) }
    }

    /// Records that the params of `expr` decide which states there are.
    pub fn note_as_shaping(&self, expr: &Expr) {
        expr.walk(&mut |node| {
            if let Kind::Param(param) = node.kind {
                self.gathered.params.borrow_mut().push(param);
            }
        });
    }

    pub fn chance(&self, expr: &Expr) -> Result<S, Diagnostic> {
        probability(expr, self.value(expr)?, String::new)
    }

    pub fn positive(&self, field: &str, expr: &Expr) -> Result<S, Diagnostic> {
        let value = self.value(expr)?;
        if value > S::zero() {
            return Ok(value);
        }
        let message = format!("`{field}` must be positive, but is {}", short(value.approx()));
        Err(error_at(&expr.span, message).help("give a time in seconds, greater than 0"))
    }

    pub fn not_negative(&self, field: &str, expr: &Expr) -> Result<S, Diagnostic> {
        let value = self.value(expr)?;
        if value >= S::zero() {
            return Ok(value);
        }
        let message = format!("`{field}` cannot be negative, but is {}", short(value.approx()));
        Err(error_at(&expr.span, message).help("give 0 or more"))
    }

    pub fn whole(&self, field: &str, expr: &Expr, range: RangeInclusive<i64>) -> Result<i64, Diagnostic> {
        self.note_as_shaping(expr);
        let value = self.value(expr)?.approx();
        let low = *range.start();
        let high = *range.end();
        let shown = short(value);
        let (message, help) = if !nearly_equal(value, value.round()) {
            (
                format!("`{field}` must be a whole number, but is {shown}"),
                "round it, or wrap it in `floor(…)` or `ceil(…)`".to_owned(),
            )
        } else if value.round() < low as f64 {
            (
                format!("`{field}` must be a whole number of at least {low}, but is {shown}"),
                format!("give {low} or more"),
            )
        } else if value.round() > high as f64 {
            (format!("`{field}` is {shown}, past the limit of {}", count(high)), format!("give {high} or less"))
        } else {
            return Ok(value.round() as i64);
        };
        Err(error_at(&expr.span, message).help(help))
    }

    /// A whole number from `low` to `high`.
    pub fn count(&self, field: &str, expr: &Expr, low: u32, high: u32) -> Result<u32, Diagnostic> {
        self.whole(field, expr, low.into()..=high.into()).map(|count| count as u32)
    }

    /// A time of 0 or more.
    pub fn time(&self, field: &str, expr: Expr) -> Result<Time<S>, Diagnostic> {
        self.note_as_shaping(&expr);
        let seconds = self.not_negative(field, &expr)?;
        let Some(tick) = &self.tick else {
            if seconds.approx() > MAX_TICKS {
                let message = format!("`{field}` is past the limit of {} s", count(MAX_TICKS as u64));
                return Err(error_at(&expr.span, message).help("give a shorter time"));
            }
            return Ok(Time { ticks: seconds.clone(), seconds, expr });
        };
        let ticks = seconds.clone() / &tick.seconds;
        if ticks.approx() > MAX_TICKS {
            let message = format!(
                "`{field}` is {:.1e} ticks, past the limit of {} ticks",
                ticks.approx(),
                count(MAX_TICKS as u64)
            );
            let coarser = 10_f64.powf((seconds.approx() / 1e4).log10().ceil());
            return Err(error_at(&expr.span, message)
                .note(format!(
                    "`tick` is {} s, and each tick of a timer multiplies the states",
                    short(tick.seconds.approx())
                ))
                .help(format!("use a coarser `tick`, such as {}, or a shorter time", short(coarser))));
        }
        Ok(Time { seconds, ticks: snap_ticks(ticks), expr })
    }

    pub fn positive_time(&self, field: &str, expr: Expr) -> Result<Time<S>, Diagnostic> {
        self.positive(field, &expr)?;
        let time = self.time(field, expr)?;
        if self.tick.is_none() && time.seconds.approx() <= SAME_MOMENT {
            let message =
                format!("`{field}` must be positive, but is under a billionth of a second, which counts as 0");
            return Err(error_at(&time.expr.span, message).help("give a longer time"));
        }
        if time.ticks.is_zero() {
            let message = format!("`{field}` must be positive, but is under a billionth of a tick, which counts as 0");
            return Err(error_at(&time.expr.span, message).help("give a longer time, or a finer `tick`"));
        }
        Ok(time)
    }
}
