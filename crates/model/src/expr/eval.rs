//! The value of an expression. NaN always comes through, so that it can be reported.

use std::cmp::Ordering;

use super::tree::{Expr, Function, Gauge, Kind};
use crate::comparison::Comparison;
use crate::diagnostic::{Diagnostic, Explain, error_at};
use crate::number::{Decision, Inexact, Number, nearly_equal};
use crate::set::Set;
use crate::wording::short;

/// What the names stand for. A param or stat with no exact value is an error only if it is read.
pub(crate) struct Values<'a, S> {
    pub params: &'a [Result<S, Diagnostic>],
    pub stats: &'a [Result<S, Diagnostic>],
    pub stacks: &'a [u32],
    pub fired: Set,
    /// The trigger that is firing.
    pub trigger: Option<usize>,
    pub gauges: &'a [(Gauge, S)],
}

impl<'a, S> Values<'a, S> {
    pub fn of_params(params: &'a [Result<S, Diagnostic>]) -> Self {
        Self { params, stats: &[], stacks: &[], fired: Set::default(), trigger: None, gauges: &[] }
    }
}

impl Expr {
    /// Fails for a bad index of `pick`, and where exact arithmetic has no answer.
    #[inline(always)]
    pub(crate) fn eval<S: Number>(&self, values: &Values<S>) -> Result<S, Diagnostic> {
        // Half of all nodes are such leaves, for which a call would cost more than the rest.
        match &self.kind {
            Kind::Literal(literal) => Ok(S::from_literal(literal)),
            Kind::Buff(buff) => Ok(S::whole(values.stacks[*buff].into())),
            _ => self.eval_other(values),
        }
    }

    fn eval_other<S: Number>(&self, values: &Values<S>) -> Result<S, Diagnostic> {
        let value = match &self.kind {
            Kind::Literal(_) | Kind::Buff(_) => self.eval(values)?,
            Kind::Param(param) => values.params[*param].clone()?,
            Kind::Stat(stat) => values.stats[*stat].clone()?,
            Kind::Proc(proc) => S::whole(values.fired.contains(*proc).into()),
            Kind::Trigger(trigger) => S::whole((values.trigger == Some(*trigger)).into()),
            // A shortcut that knows only the stacks must fail here, and not read a 0.
            Kind::Gauge(gauge) => match values.gauges.iter().find(|known| known.0 == *gauge) {
                Some((_, value)) => value.clone(),
                None => return Err(error_at(&self.span, "the stacks alone do not tell this")),
            },
            Kind::Not(operand) => compare(Comparison::Equal, operand.eval(values)?, S::zero()),
            Kind::And(operands) => first_that_is(false, operands, values)?,
            Kind::Or(operands) => first_that_is(true, operands, values)?,
            Kind::Negate(operand) => -operand.eval(values)?,
            Kind::Sum(terms) => terms.iter().try_fold(S::zero(), |sum, (subtracted, term)| {
                let term = term.eval(values)?;
                self.exact(add(sum, &if *subtracted { -term } else { term }).bounded())
            })?,
            Kind::Product(factors) => factors.iter().try_fold(S::one(), |product, (divides, factor)| {
                self.exact(match (divides, factor.eval(values)?) {
                    (true, factor) if S::EXACT && factor.is_zero() => Err("divides by zero"),
                    (true, factor) => (product / &factor).bounded(),
                    (false, factor) => (product * &factor).bounded(),
                })
            })?,
            Kind::Power(operands) => self.exact(operands[0].eval(values)?.power(&operands[1].eval(values)?))?,
            Kind::Compare(comparison, operands) => {
                compare(*comparison, operands[0].eval(values)?, operands[1].eval(values)?)
            }
            Kind::Call(function, arguments) => self.call(*function, arguments, values)?,
        };
        Ok(value)
    }

    fn call<S: Number>(&self, function: Function, arguments: &[Expr], values: &Values<S>) -> Result<S, Diagnostic> {
        let first = arguments[0].eval(values)?;
        if is_nan(&first) {
            return Ok(first);
        }
        let extreme = |first, better: fn(S, S) -> S| {
            arguments[1..].iter().try_fold(first, |best, argument| {
                argument.eval(values).map(|next| if is_nan(&next) { next } else { better(best, next) })
            })
        };
        match function {
            Function::If if first.is_open() => {
                Ok(choose(&first, arguments[1].eval(values)?, arguments[2].eval(values)?))
            }
            Function::Pick if first.is_open() => {
                let last = arguments.len() - 1;
                (1..last).try_rfold(arguments[last].eval(values)?, |later, place| {
                    let is_here = compare(Comparison::Less, first.clone(), S::whole(place as u64));
                    Ok(choose(&is_here, arguments[place].eval(values)?, later))
                })
            }
            Function::If => arguments[if first.is_zero() { 2 } else { 1 }].eval(values),
            Function::Pick => match table_index(first.approx()) {
                Some(index) => arguments[1..][index.min(arguments.len() - 2)].eval(values),
                None => {
                    let message =
                        format!("the index of `pick` must be a whole number from 0, but is {}", short(first.approx()));
                    Err(error_at(&arguments[0].span, message).help("wrap it in `floor(…)` or `max(0, …)`"))
                }
            },
            Function::Min => extreme(first, S::lesser),
            Function::Max => extreme(first, S::greater),
            Function::Abs => Ok(first.clone().greater(-first)),
            Function::Floor => Ok(floor(first)),
            Function::Ceil => Ok(-floor(-first)),
            Function::Exp => self.exact(first.transcendental(f64::exp, 0.0)),
            Function::Ln => self.exact(first.transcendental(f64::ln, 1.0)),
            Function::Sqrt => self.exact(first.square_root()),
        }
    }

    fn exact<S>(&self, result: Result<S, Inexact>) -> Result<S, Diagnostic> {
        result.map_err(|reason| {
            error_at(&self.span, format!("there is no answer in fractions: `{}` {reason}", self.span.text()))
                .help("write a decimal in its place, or solve in floating point")
        })
    }
}

/// `truth` as 1 or 0 once an operand has it, without evaluating the rest; and else the opposite.
fn first_that_is<S: Number>(truth: bool, operands: &[Expr], values: &Values<S>) -> Result<S, Diagnostic> {
    for (place, operand) in operands.iter().enumerate() {
        let value = operand.eval(values)?;
        if is_nan(&value) {
            return Ok(value);
        }
        if value.is_open() {
            let rest = first_that_is(truth, &operands[place + 1..], values)?;
            return Ok(if truth { choose(&value, S::one(), rest) } else { choose(&value, rest, S::zero()) });
        }
        if value.is_zero() != truth {
            return Ok(S::whole(truth.into()));
        }
    }
    Ok(S::whole((!truth).into()))
}

/// An `if` whose `condition` is open, so that both branches are kept.
fn choose<S: Number>(condition: &S, then: S, otherwise: S) -> S {
    let taken = if condition.approx() == 0.0 { &otherwise } else { &then };
    taken.clone().decided(Decision::If, &[condition, &then, &otherwise])
}

/// `value` as an index of `pick`, if it is one.
pub fn table_index(value: f64) -> Option<usize> {
    (value.is_finite() && value.round() >= 0.0 && nearly_equal(value, value.round())).then(|| value.round() as usize)
}

/// `sum + term`. As a chance, the 1e-16 that `0.9 - 0.3 * 3` leaves would in the long run lead to states that 0 cannot.
#[inline]
pub fn add<S: Number>(sum: S, term: &S) -> S {
    let sum = sum + term;
    let is_rounding = !S::EXACT && sum.approx().abs() < 4.0 * f64::EPSILON * term.approx().abs();
    if is_rounding && !sum.is_open() { S::zero() } else { sum }
}

/// A running total whose terms had this `size`, without the rounding that would keep it from a decimal: 0.1 + 0.2 - 0.3
/// is 0, and a thousand times 0.1 is 100.
pub fn total(sum: f64, size: f64) -> f64 {
    if sum.fract() == 0.0 {
        return sum;
    }
    let scale = 10_f64.powi((8 - size.log10().floor() as i32).clamp(0, 22));
    let decimal = (sum * scale).round() / scale + 0.0;
    if (decimal - sum).abs() <= 1e-11 * size { decimal } else { sum }
}

fn is_nan<S: Number>(value: &S) -> bool {
    value.partial_cmp(value).is_none()
}

/// The floor, forgiving rounding.
pub fn floor<S: Number>(value: S) -> S {
    let below = value.round_down();
    let next = below.clone() + &S::one();
    let is_nearly_next = value.approx() - below.approx() > 0.5 && nearly_equal(value.approx(), next.approx());
    (if is_nearly_next { next } else { below }).decided(Decision::Floor, &[&value])
}

/// 1 or 0, forgiving rounding.
pub fn compare<S: Number>(comparison: Comparison, left: S, right: S) -> S {
    let Some(order) = left.partial_cmp(&right) else { return left + &right };
    let order = if nearly_equal(left.approx(), right.approx()) { Ordering::Equal } else { order };
    S::whole(comparison.holds(order).into()).decided(Decision::Compare(comparison), &[&left, &right])
}

/// `left <= right`, forgiving rounding.
pub fn is_at_most(left: f64, right: f64) -> bool {
    left <= right || nearly_equal(left, right)
}

pub(crate) fn not_finite(expr: &Expr, value: f64, when: &str) -> Diagnostic {
    error_at(&expr.span, format!("this is {value}{when}, not a finite number"))
        .help("look for a division by zero, an overflow, or `ln` or `sqrt` of a number below 0")
}
