//! A float that remembers the expression it came from. A chain built in this arithmetic has a symbolic matrix.
//!
//! Whatever is decided on the way, such as a `min`, an `if` or the number of states, is decided by the float.

use std::cmp::Ordering;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

use dashu_ratio::RBig;
use num_traits::{One, Zero};
use procchain_model::internal::{Function, Inexact, Literal, Number};

use super::sym::Sym;

/// A number that remembers the expression in the params that it came from.
#[derive(Debug, Clone)]
pub(super) struct Traced {
    value: f64,
    pub sym: Sym,
}

impl Number for Traced {
    const EXACT: bool = false;

    fn from_literal(literal: &Literal) -> Self {
        Self { value: literal.value, sym: Sym::Number(RBig::from_literal(literal)) }
    }

    fn from_float(value: f64) -> Self {
        Self { value, sym: Sym::Number(RBig::from_float(if value.is_finite() { value } else { 0.0 })) }
    }

    fn of_param(self, name: &str) -> Self {
        Self { sym: Sym::Param(name.to_owned()), ..self }
    }

    fn approx(&self) -> f64 {
        self.value
    }

    fn round_down(&self) -> Self {
        Self::from_float(self.value.floor())
    }

    fn bounded(self) -> Result<Self, Inexact> {
        if self.sym.is_short() { Ok(self) } else { Err("is too long to write out") }
    }

    fn power(&self, exponent: &Self) -> Result<Self, Inexact> {
        Self { value: self.value.power(&exponent.value)?, sym: self.sym.clone().pow(exponent.sym.clone()) }.bounded()
    }

    fn square_root(&self) -> Result<Self, Inexact> {
        Ok(Self { value: self.value.sqrt(), sym: self.sym.clone().of_function(Function::Sqrt) })
    }

    fn transcendental(&self, function: fn(f64) -> f64, argument: f64) -> Result<Self, Inexact> {
        let name = if argument == 0.0 { Function::Exp } else { Function::Ln };
        Ok(Self { value: function(self.value), sym: self.sym.clone().of_function(name) })
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident) => {
        impl $trait<&Traced> for Traced {
            type Output = Traced;

            fn $method(self, other: &Traced) -> Traced {
                Traced { value: self.value.$method(other.value), sym: self.sym.$method(&other.sym) }
            }
        }

        impl $trait for Traced {
            type Output = Traced;

            fn $method(self, other: Traced) -> Traced {
                self.$method(&other)
            }
        }
    };
}

operator!(Add, add);
operator!(Sub, sub);
operator!(Mul, mul);
operator!(Div, div);

/// This is how the chances of outcomes that end alike are merged, so `x*p + x*(1 - p)` must come to `x`.
impl AddAssign<&Traced> for Traced {
    fn add_assign(&mut self, other: &Traced) {
        let own = factors(&self.sym);
        let mut others = factors(&other.sym);
        let take = |factor: &(bool, Sym)| {
            others.iter().position(|other| other == factor).map(|place| others.remove(place)).is_some()
        };
        let (common, own): (Vec<_>, Vec<_>) = own.into_iter().partition(take);
        let rest = cancelled(Sym::product(own) + Sym::product(others));
        *self = Self { value: self.value + other.value, sym: Sym::product(common) * rest };
    }
}

fn factors(sym: &Sym) -> Vec<(bool, Sym)> {
    if let Sym::Product(factors) = sym { factors.clone() } else { vec![(false, sym.clone())] }
}

/// Without the terms that are both added and subtracted.
fn cancelled(sum: Sym) -> Sym {
    let Sym::Sum(terms) = sum else { return sum };
    let mut kept: Vec<(bool, Sym)> = Vec::new();
    for term in terms {
        match kept.iter().position(|other| other.0 != term.0 && other.1 == term.1) {
            Some(place) => drop(kept.remove(place)),
            None => kept.push(term),
        }
    }
    Sym::sum(kept)
}

impl Neg for Traced {
    type Output = Self;

    fn neg(self) -> Self {
        Self { value: -self.value, sym: Sym::from(0) - self.sym }
    }
}

impl Zero for Traced {
    fn zero() -> Self {
        Self::from_float(0.0)
    }

    fn is_zero(&self) -> bool {
        self.value == 0.0
    }
}

impl One for Traced {
    fn one() -> Self {
        Self::from_float(1.0)
    }
}

impl PartialEq for Traced {
    fn eq(&self, other: &Self) -> bool {
        self.value == other.value
    }
}

impl PartialOrd for Traced {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        self.value.partial_cmp(&other.value)
    }
}
