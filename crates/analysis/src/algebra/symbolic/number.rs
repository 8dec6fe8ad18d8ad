//! [`Symbolic`] as an arithmetic that models can be evaluated and explored in.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

use dashu_ratio::RBig;
use indexmap::IndexMap;
use num_traits::{One, Zero};
use procchain_model::internal::{Decision, Function, Inexact, Literal, Number};

use super::fingerprint::Fingerprint;
use super::value::{ONE, Operator, Symbolic, ZERO};
use crate::algebra::formula::shortest_decimal;

impl Symbolic {
    /// `exp`, `ln` or `sqrt`, which is a plain number if it is that `exactly`.
    fn call(&self, function: Function, value: f64, exactly: impl Fn(&RBig) -> Result<RBig, Inexact>) -> Self {
        let number = self.as_constant().and_then(|number| exactly(number).ok());
        number.map_or_else(|| Self::opaque(Operator::Call(function), &[self], value), Self::constant)
    }

    /// `min` or `max`, which at the model's own params is `other` if that `is_taken`.
    fn extreme(self, function: Function, other: Self, is_taken: bool) -> Self {
        let taken = if is_taken { &other } else { &self };
        if self == other || !(self.is_open() || other.is_open()) {
            return taken.clone();
        }
        Self::opaque(Operator::Call(function), &[&self, &other], taken.approx())
    }
}

impl Number for Symbolic {
    const EXACT: bool = false;

    fn from_literal(literal: &Literal) -> Self {
        Self::constant(RBig::from_literal(literal))
    }

    fn from_float(value: f64) -> Self {
        match value {
            0.0 => Self::zero(),
            1.0 => Self::one(),
            _ if value.is_finite() => Self::constant(shortest_decimal(value)),
            _ => Self::opaque(Operator::Divide, &[&ONE, &ZERO], value),
        }
    }

    fn of_param(self, name: &str) -> Self {
        Self::param(name, self.approx())
    }

    fn approx(&self) -> f64 {
        self.node().value
    }

    fn is_open(&self) -> bool {
        self.node().is_open
    }

    fn round_down(&self) -> Self {
        Self::from_float(self.approx().floor())
    }

    fn bounded(self) -> Result<Self, Inexact> {
        Ok(self)
    }

    fn power(&self, exponent: &Self) -> Result<Self, Inexact> {
        let value = self.approx().power(&exponent.approx())?;
        let whole = exponent
            .as_constant()
            .filter(|number| number.is_int())
            .and_then(|number| u64::try_from(number.numerator()).ok());
        Ok(match whole {
            Some(whole) => {
                let result = (value, self.node().fingerprint.power(whole));
                Self::arithmetic(Operator::Power, [self, exponent], result, |base, exponent| base.power(exponent).ok())
            }
            None => Self::opaque(Operator::Power, &[self, exponent], value),
        })
    }

    fn square_root(&self) -> Result<Self, Inexact> {
        Ok(self.call(Function::Sqrt, self.approx().sqrt(), RBig::square_root))
    }

    fn transcendental(&self, function: fn(f64) -> f64, argument: f64) -> Result<Self, Inexact> {
        let name = if argument == 0.0 { Function::Exp } else { Function::Ln };
        Ok(self.call(name, function(self.approx()), |number| number.transcendental(function, argument)))
    }

    fn decided(self, decision: Decision, operands: &[&Self]) -> Self {
        let operator = match decision {
            Decision::If if operands[1] == operands[2] => return self,
            _ if !operands.iter().any(|operand| operand.is_open()) => return self,
            Decision::Compare(comparison) => Operator::Compare(comparison),
            Decision::If => Operator::Call(Function::If),
            Decision::Floor => Operator::Call(Function::Floor),
        };
        Self::opaque(operator, operands, self.approx())
    }

    fn lesser(self, other: Self) -> Self {
        let is_taken = other < self;
        self.extreme(Function::Min, other, is_taken)
    }

    fn greater(self, other: Self) -> Self {
        let is_taken = other > self;
        self.extreme(Function::Max, other, is_taken)
    }

    fn at_most_certain(self) -> Self {
        if self.is_open() || self.approx().at_most_certain() < 1.0 { self.lesser(Self::one()) } else { Self::one() }
    }

    /// Equal terms are counted, so that a hundred of them make one product.
    fn total(terms: impl IntoIterator<Item = Self>) -> Self {
        let mut counts: IndexMap<Self, u64> = IndexMap::new();
        terms.into_iter().for_each(|term| *counts.entry(term).or_default() += 1);
        counts.iter().fold(Self::zero(), |sum, (term, &count)| sum + Self::whole(count) * term)
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident, $operator:ident, $of_fingerprints:ident, $exactly:expr) => {
        impl $trait<&Symbolic> for Symbolic {
            type Output = Symbolic;

            fn $method(self, other: &Symbolic) -> Symbolic {
                let fingerprint = self.node().fingerprint.$of_fingerprints(other.node().fingerprint);
                let result = (self.approx().$method(other.approx()), fingerprint);
                Symbolic::arithmetic(Operator::$operator, [&self, other], result, $exactly)
            }
        }

        impl $trait for Symbolic {
            type Output = Symbolic;

            fn $method(self, other: Symbolic) -> Symbolic {
                self.$method(&other)
            }
        }
    };
}

operator!(Add, add, Add, plus, |left, right| Some(left + right));
operator!(Sub, sub, Subtract, minus, |left, right| Some(left - right));
operator!(Mul, mul, Multiply, times, |left, right| Some(left * right));
operator!(Div, div, Divide, over, |left, right| (!right.is_zero()).then(|| left / right));

impl AddAssign<&Symbolic> for Symbolic {
    fn add_assign(&mut self, other: &Self) {
        if !other.is_zero() {
            *self = self.clone() + other;
        }
    }
}

impl Neg for Symbolic {
    type Output = Self;

    fn neg(self) -> Self {
        Self::zero() - self
    }
}

impl Zero for Symbolic {
    fn zero() -> Self {
        ZERO.clone()
    }

    fn is_zero(&self) -> bool {
        self.node().fingerprint == Fingerprint::ZERO
    }
}

impl One for Symbolic {
    fn one() -> Self {
        ONE.clone()
    }
}

impl PartialEq for Symbolic {
    fn eq(&self, other: &Self) -> bool {
        self.node().fingerprint == other.node().fingerprint
    }
}

impl Eq for Symbolic {}

impl Hash for Symbolic {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.node().fingerprint.hash(state);
    }
}

/// The order is that at the model's own params, so two that are in neither order need not be equal.
impl PartialOrd for Symbolic {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        self.approx().partial_cmp(&other.approx())
    }
}
