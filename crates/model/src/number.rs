//! The arithmetic that a model can be evaluated in: floats, or exact fractions.

use std::fmt::Debug;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

use dashu_int::ops::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use num_integer::Integer;
use num_traits::{One, Zero};

use crate::comparison::Comparison;

/// The longest numerator or denominator that an expression may have.
const MAX_BITS: usize = 20_000;

/// Why an operation has no result among the fractions, worded to follow "this".
pub type Inexact = &'static str;

const IRRATIONAL: Inexact = "is irrational";
const TOO_LONG: Inexact = "needs more than 6,000 digits";

/// A decimal that is not negative: `digits · 10^exponent`.
#[derive(Debug, Clone, PartialEq)]
pub struct Literal {
    /// Its digits, without the point.
    pub digits: String,
    /// The power of ten that they are multiplied by.
    pub exponent: i32,
    /// The nearest float.
    pub value: f64,
}

/// A step whose result jumps as its operands change, so that arithmetic alone cannot retrace it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Decision {
    /// 1 or 0, from two operands.
    Compare(Comparison),
    /// The second operand if the first is not 0, and else the third.
    If,
    /// Of one operand.
    Floor,
}

/// A number type. Floats never fail: they give NaN or an infinity, which is caught where a value is used.
pub trait Number:
    'static
    + Clone
    + Debug
    + Send
    + Sync
    + PartialOrd
    + Zero
    + One
    + Neg<Output = Self>
    + for<'a> AddAssign<&'a Self>
    + for<'a> Add<&'a Self, Output = Self>
    + for<'a> Sub<&'a Self, Output = Self>
    + for<'a> Mul<&'a Self, Output = Self>
    + for<'a> Div<&'a Self, Output = Self>
{
    /// Whether arithmetic is free of rounding.
    const EXACT: bool;
    /// The value of a decimal.
    fn from_literal(literal: &Literal) -> Self;
    /// The value of a float, which for a fraction must be finite.
    fn from_float(value: f64) -> Self;
    /// The nearest float.
    fn approx(&self) -> f64;
    /// The largest whole number that is not above this one.
    fn round_down(&self) -> Self;
    /// The number itself, unless it has grown too long to work with.
    fn bounded(self) -> Result<Self, Inexact>;
    /// The number to the power of `exponent`.
    fn power(&self, exponent: &Self) -> Result<Self, Inexact>;
    /// The square root.
    fn square_root(&self) -> Result<Self, Inexact>;
    /// `exp` or `ln`, given as `function`, which is rational only at `argument`.
    fn transcendental(&self, function: fn(f64) -> f64, argument: f64) -> Result<Self, Inexact>;

    /// The value of the param `name`. Only a number type that keeps track of its origins has a use for that.
    fn of_param(self, _name: &str) -> Self {
        self
    }

    /// Whether it depends on a param that is kept as a symbol. Its value at the model's own params then settles nothing.
    fn is_open(&self) -> bool {
        false
    }

    /// This number, which came of a `decision` on `operands`. A number type with symbols keeps track of that.
    fn decided(self, _decision: Decision, _operands: &[&Self]) -> Self {
        self
    }

    /// A number that only rounding can have taken past `most`, with that rounding taken off.
    fn trimmed_to(self, most: Self) -> Self {
        if self.is_open() { self } else { self.lesser(most) }
    }

    /// A count, which must be below 2^53.
    fn whole(count: u64) -> Self {
        Self::from_float(count as f64)
    }

    /// The lower of two numbers.
    fn lesser(self, other: Self) -> Self {
        if other < self { other } else { self }
    }

    /// The higher of two numbers.
    fn greater(self, other: Self) -> Self {
        if other > self { other } else { self }
    }

    /// A chance capped at 1. One that only rounding keeps below 1 is certain too, or its miss would open new states.
    fn at_most_certain(self) -> Self {
        if !Self::EXACT && self.approx() >= 1.0 - 2.0 * f64::EPSILON { Self::one() } else { self.lesser(Self::one()) }
    }

    /// The sum of `terms`.
    fn total(terms: impl IntoIterator<Item = Self>) -> Self {
        terms.into_iter().fold(Self::zero(), |sum, term| sum + &term)
    }
}

impl Number for f64 {
    const EXACT: bool = false;

    fn from_literal(literal: &Literal) -> Self {
        literal.value
    }

    fn from_float(value: f64) -> Self {
        value
    }

    fn approx(&self) -> f64 {
        *self
    }

    fn round_down(&self) -> Self {
        self.floor()
    }

    fn bounded(self) -> Result<Self, Inexact> {
        Ok(self)
    }

    fn power(&self, exponent: &Self) -> Result<Self, Inexact> {
        // `powf` would turn NaN into 1 for a base of 1 or an exponent of 0.
        Ok(if self.is_nan() || exponent.is_nan() { f64::NAN } else { self.powf(*exponent) })
    }

    fn square_root(&self) -> Result<Self, Inexact> {
        Ok(self.sqrt())
    }

    fn transcendental(&self, function: fn(f64) -> f64, _: f64) -> Result<Self, Inexact> {
        Ok(function(*self))
    }
}

impl Number for RBig {
    const EXACT: bool = true;

    fn from_literal(literal: &Literal) -> Self {
        let digits = literal.digits.bytes().fold(UBig::ZERO, |sum, digit| sum * 10_u8 + (digit - b'0'));
        Self::from(digits) * Self::from(10).pow(literal.exponent as isize)
    }

    fn from_float(value: f64) -> Self {
        debug_assert!(value.is_finite());
        Self::try_from(value).unwrap_or_default()
    }

    fn approx(&self) -> f64 {
        self.to_f64().value()
    }

    fn round_down(&self) -> Self {
        self.floor().into()
    }

    fn bounded(self) -> Result<Self, Inexact> {
        if bits(&self) <= MAX_BITS { Ok(self) } else { Err(TOO_LONG) }
    }

    fn power(&self, exponent: &Self) -> Result<Self, Inexact> {
        if self.is_one() || (self.is_zero() && *exponent > Self::ZERO) {
            return Ok(self.clone());
        }
        if self.is_zero() && *exponent < Self::ZERO {
            return Err("divides by zero");
        }
        let degree = usize::try_from(exponent.denominator()).map_err(|_| IRRATIONAL)?;
        let base = if degree == 1 { self.clone() } else { root(self, degree).ok_or(IRRATIONAL)? };
        let times = isize::try_from(exponent.numerator()).map_err(|_| TOO_LONG)?;
        if bits(&base).saturating_mul(times.unsigned_abs()) <= MAX_BITS { Ok(base.pow(times)) } else { Err(TOO_LONG) }
    }

    fn square_root(&self) -> Result<Self, Inexact> {
        root(self, 2).ok_or(IRRATIONAL)
    }

    fn transcendental(&self, function: fn(f64) -> f64, argument: f64) -> Result<Self, Inexact> {
        if *self == Self::from_float(argument) { Ok(Self::from_float(function(argument))) } else { Err(IRRATIONAL) }
    }
}

fn bits(fraction: &RBig) -> usize {
    fraction.numerator().bit_len().max(fraction.denominator().bit_len())
}

fn root(fraction: &RBig, degree: usize) -> Option<RBig> {
    if *fraction < RBig::ZERO || degree > MAX_BITS {
        return None;
    }
    let whole_root = |number: UBig| Some(number.nth_root(degree)).filter(|root| root.pow(degree) == number);
    let numerator = IBig::from(whole_root(fraction.numerator().unsigned_abs())?);
    Some(RBig::from_parts(numerator, whole_root(fraction.denominator().clone())?))
}

/// Whether two values differ by no more than the relative 1e-12 that the language forgives.
pub(crate) fn nearly_equal(a: f64, b: f64) -> bool {
    a == b || ((a - b).is_finite() && (a - b).abs() <= 1e-12 * a.abs().max(b.abs()))
}

/// A number of ticks, made whole if it is within 1e-9 of that, or within rounding where that is more.
pub fn snap_ticks<S: Number>(ticks: S) -> S {
    let value = ticks.approx();
    let whole = ticks.approx().round();
    if (value - whole).abs() <= (4.0 * f64::EPSILON * whole).max(1e-9) { S::from_float(whole) } else { ticks }
}

/// The `(numerator, denominator)` that `value` is to rounding, if there is one with a denominator up to a million.
pub fn small_fraction(value: f64) -> Option<(u64, u64)> {
    // The convergents of the continued fraction.
    let mut previous = (0.0, 1.0);
    let mut current = (1.0, 0.0);
    let mut rest = value;
    loop {
        let term = rest.floor();
        (previous, current) = (current, (term * current.0 + previous.0, term * current.1 + previous.1));
        if !(1.0..=1e6).contains(&current.1) {
            return None;
        }
        if (current.0 / current.1 - value).abs() <= 1e-14 * value {
            return Some((current.0 as u64, current.1 as u64));
        }
        rest = 1.0 / (rest - term);
    }
}

/// The largest number that goes into each of `values` a whole number of times.
pub(crate) fn common_divisor(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let mut numerator = 0;
    let mut denominator = 1;
    for value in values {
        let (top, bottom) = small_fraction(value)?;
        numerator = top.gcd(&numerator);
        denominator = Some(bottom.lcm(&denominator)).filter(|&lcm| lcm <= 1_000_000)?;
    }
    Some(numerator as f64 / denominator as f64)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ratios_of_decimals_are_recognised() {
        assert_eq!(small_fraction(15.0 / 2.6), Some((75, 13)));
        assert_eq!(small_fraction(0.3 / 0.1), Some((3, 1)));
        assert_eq!(small_fraction(10.0 / (1.5 / 1.1734)), Some((5867, 750)));
        assert_eq!(small_fraction(0.0), Some((0, 1)));
        assert_eq!(small_fraction(std::f64::consts::SQRT_2), None);
    }
}
