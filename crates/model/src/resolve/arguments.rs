//! The counts, seconds and amounts of effects, and a proc's cooldown: fixed where they read only params.

use super::constants::Constants;
use super::scope::{Readable, is_between};
use crate::amount::{Amount, Argument};
use crate::diagnostic::{Diagnostic, Explain, error_at};
use crate::limits::{MAX_REPEATS, MAX_STACKS};
use crate::number::Number;
use crate::syntax::{Between, Raw};
use crate::time::{SAME_MOMENT, Time};

impl<S: Number> Constants<'_, S> {
    pub fn amount(&self, raw: Raw) -> Result<Amount, Diagnostic> {
        let expr = |raw| self.scope.expr(raw, Readable::Effect);
        if !is_between(raw) {
            return expr(raw).map(Amount::Of);
        }
        let Between(low, high) = raw.into_rust().map_err(|_| {
            error_at(&self.scope.span(raw), "`Between` takes two values")
                .help("write the lowest and the highest, as in `Between(90, 110)` or `Between(1, \"2 * combo\")`")
        })?;
        Ok(Amount::Between(Box::new([expr(low)?, expr(high)?])))
    }

    /// The count of stacks of the effect `field`.
    pub fn stacks(&self, field: &str, raw: Raw) -> Result<Argument<u32>, Diagnostic> {
        match self.amount(raw)? {
            Amount::Of(expr) if expr.is_constant() => self.count(field, &expr, 0, MAX_STACKS).map(Argument::Fixed),
            amount => Ok(Argument::Varying(amount)),
        }
    }

    /// The times of a `Repeat`.
    pub fn repeats(&self, raw: Raw) -> Result<Argument<u32>, Diagnostic> {
        match self.amount(raw)? {
            Amount::Of(expr) if expr.is_constant() => self.count("Repeat", &expr, 0, MAX_REPEATS).map(Argument::Fixed),
            amount @ Amount::Of(_) => Ok(Argument::Varying(amount)),
            range @ Amount::Between(_) => Err(error_at(&range.span(), "the times of a `Repeat` cannot be a `Between`")
                .help("choose between fixed times with `OneOf([Repeat(1, …), Repeat(2, …)])`")),
        }
    }

    /// The seconds of the effect `field`.
    pub fn seconds(&self, field: &str, raw: Raw) -> Result<Argument<Time<S>>, Diagnostic> {
        self.varying_time(field, self.amount(raw)?)
    }

    pub fn cooldown(&self, raw: Raw) -> Result<Argument<Time<S>>, Diagnostic> {
        self.varying_time("cooldown", Amount::Of(self.scope.expr(raw, Readable::Cooldown)?))
    }

    fn varying_time(&self, field: &str, amount: Amount) -> Result<Argument<Time<S>>, Diagnostic> {
        let (fault, fixed_times) = match (amount, &self.tick) {
            (Amount::Of(expr), _) if expr.is_constant() => return self.time(field, expr).map(Argument::Fixed),
            (amount, None) => return Ok(Argument::Varying(amount)),
            (Amount::Of(expr), Some(_)) => {
                (error_at(&expr.span, format!("with a `tick`, the seconds of `{field}` may read only params")), "`If`")
            }
            (amount @ Amount::Between(_), Some(_)) => (
                error_at(&amount.span(), format!("with a `tick`, the seconds of `{field}` cannot be a `Between`")),
                "`OneOf`",
            ),
        };
        let every = self.tick.as_ref().map_or("1", |tick| tick.expr.span.text());
        let with_a_tick = match field {
            "cooldown" => "or give the longest cooldown, and cut it short with `If(…, Ready(…))`".to_owned(),
            _ => format!("or choose between fixed times with {fixed_times}"),
        };
        let with_triggers = format!("replace the `tick` with `triggers: [Trigger(name: \"hit\", every: \"{every}\")]`");
        Err(self.scope.piece.unfit(fault.help(with_triggers).help(with_a_tick)))
    }
}

/// Whether a fixed count makes its effect do nothing.
pub(super) fn is_no_stacks(stacks: &Argument<u32>) -> bool {
    stacks.fixed() == Some(&0)
}

/// Whether a fixed time makes its effect do nothing.
pub(super) fn is_no_time<S: Number>(seconds: &Argument<Time<S>>) -> bool {
    seconds.fixed().is_some_and(|time| time.seconds.approx() <= SAME_MOMENT || time.ticks.is_zero())
}
