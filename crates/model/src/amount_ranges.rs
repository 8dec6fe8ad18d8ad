//! What an amount comes to in a situation, and the range that each kind must lie in.

use crate::amount::Amount;
use crate::diagnostic::{Diagnostic, Explain, error_at};
use crate::expr::{Expr, floor};
use crate::limits::{MAX_REPEATS, MAX_TICKS};
use crate::number::{Number, nearly_equal};
use crate::set::Set;
use crate::situation::Situation;
use crate::wording::{count, short};

/// Each of these gives the least and the most that an amount can be here. They are the same unless it is a `Between`.
impl<S: Number> Situation<'_, S> {
    /// What a `Gain` adds. That of a `Between` is whole.
    pub fn gained(&self, amount: &Amount) -> Result<[S; 2], Diagnostic> {
        let [low, high] = self.ends(amount)?;
        if let Amount::Of(_) = amount {
            return Ok([low, high]);
        }
        let [least, most] = [-floor(-low.clone()), floor(high.clone())];
        if least <= most { Ok([least, most]) } else { Err(self.empty_range(amount, "whole number", [low, high])) }
    }

    /// A count of stacks, which may be far past any cap.
    pub fn stack_count(&self, amount: &Amount) -> Result<[f64; 2], Diagnostic> {
        self.count("a count of stacks", amount)
    }

    /// The times of a `Repeat`, which are no `Between`.
    pub fn repeats(&self, amount: &Amount) -> Result<u32, Diagnostic> {
        let [times, _] = self.count("the count of a `Repeat`", amount)?;
        if times <= f64::from(MAX_REPEATS) {
            return Ok(times as u32);
        }
        let expr = &amount.expressions()[0];
        let fault = format!("a `Repeat` may run at most {} times, but this is {}", count(MAX_REPEATS), short(times));
        Err(self.refusal(expr, &fault).help(format!("to cap it, write `\"min({MAX_REPEATS}, {})\"`", expr.span.text())))
    }

    fn count(&self, what: &str, amount: &Amount) -> Result<[f64; 2], Diagnostic> {
        let [least, most] = self.gained(amount)?.map(|end| end.approx());
        let lowest = &amount.expressions()[0];
        if !nearly_equal(least, least.round()) {
            let fault = format!("{what} must be a whole number, but this is {}", short(least));
            return Err(self.refusal(lowest, &fault).help(format!("write `\"floor({})\"`", lowest.span.text())));
        }
        self.not_negative(what, lowest, least)?;
        Ok([least.round(), most.round()])
    }

    pub fn seconds(&self, amount: &Amount) -> Result<[f64; 2], Diagnostic> {
        let ends = self.ends(amount)?;
        let [least, most] = [ends[0].approx(), ends[1].approx()];
        self.not_negative("a time", &amount.expressions()[0], least)?;
        if least > most && !nearly_equal(least, most) {
            return Err(self.empty_range(amount, "time", ends));
        }
        if most > MAX_TICKS {
            let message = format!("a time of {} s is past the limit of {} s", short(most), count(MAX_TICKS as u64));
            return Err(error_at(&amount.span(), message).help("give a shorter time"));
        }
        Ok([least, most.max(least)])
    }

    /// The chance of each choice of a `Weighted` with these `weights`; or none, if they are all 0.
    pub fn odds(&self, weights: &[Expr]) -> Result<Vec<S>, Diagnostic> {
        let weight = |expr: &Expr| {
            let weight = self.value(expr, Set::default())?;
            self.not_negative("a weight", expr, weight.approx()).map(|()| weight)
        };
        let values: Vec<S> = weights.iter().map(weight).collect::<Result<_, _>>()?;
        let total = S::total(values.iter().cloned());
        if !total.approx().is_finite() {
            return Err(error_at(&weights[0].span, "these weights overflow").help("scale them all down"));
        }
        Ok(values.into_iter().filter(|_| !total.is_zero()).map(|weight| weight / &total).collect())
    }

    pub(crate) fn ends(&self, amount: &Amount) -> Result<[S; 2], Diagnostic> {
        let value = |expr| self.value(expr, Set::default());
        match amount {
            Amount::Of(expr) => value(expr).map(|value| [value.clone(), value]),
            Amount::Between(ends) => Ok([value(&ends[0])?, value(&ends[1])?]),
        }
    }

    fn not_negative(&self, what: &str, expr: &Expr, value: f64) -> Result<(), Diagnostic> {
        if value >= 0.0 {
            return Ok(());
        }
        let fault = format!("{what} cannot be negative, but this is {}", short(value));
        let help = if expr.is_constant() {
            "give 0 or more".to_owned()
        } else {
            format!("to stop it at 0, write `\"max(0, {})\"`", expr.span.text())
        };
        Err(self.refusal(expr, &fault).help(help))
    }

    fn refusal(&self, expr: &Expr, fault: &str) -> Diagnostic {
        error_at(&expr.span, format!("{fault}{}", self.when([expr], Set::default())))
    }

    fn empty_range(&self, amount: &Amount, what: &str, ends: [S; 2]) -> Diagnostic {
        let [low, high] = ends.map(|end| end.approx());
        let when = self.when(amount.expressions(), Set::default());
        let help = if low > high {
            "put the lower end first; where the ends can cross, guard one with `min(…)` or `max(…)`"
        } else {
            "stacks and gains are drawn as whole numbers: widen the range, or count in a smaller unit"
        };
        error_at(&amount.span(), format!("there is no {what} from {} to {}{when}", short(low), short(high))).help(help)
    }
}
