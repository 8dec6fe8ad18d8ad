//! The numbers that elimination runs on: floats, floats with a wide exponent, and fractions.

use std::ops::{AddAssign, Div, Mul};

use dashu_int::ops::BitTest;
use dashu_ratio::RBig;
use num_traits::{One, Zero};

use crate::budget::price;

/// A probability. Elimination never subtracts, so no more arithmetic than this is needed.
pub trait Scalar:
    Clone
    + Zero
    + One
    + for<'a> AddAssign<&'a Self>
    + for<'a> Mul<&'a Self, Output = Self>
    + for<'a> Div<&'a Self, Output = Self>
{
    /// False if the number is so near underflow or overflow that work based on it may have lost digits.
    fn in_safe_range(&self) -> bool {
        true
    }

    /// The work of one multiply-and-add on numbers like this.
    fn price(&self) -> f64 {
        price::DENSE
    }

    /// The part of `self` that takes a transition of probability `chance`, where the other transitions have `others`.
    #[inline]
    fn share(self, chance: &Self, _others: &Self) -> Self {
        self * chance
    }
}

impl Scalar for f64 {
    #[inline]
    fn in_safe_range(&self) -> bool {
        (1e-140..1e140).contains(self)
    }

    /// A chance of `1 - p` is stored with an error that a long countdown would repeat at every step. Taking off
    /// what leaves instead conserves probability, and cannot cancel while that is under a half.
    #[inline]
    fn share(self, chance: &f64, others: &f64) -> f64 {
        if *others < 0.5 { self - self * others } else { self * chance }
    }
}

impl Scalar for RBig {
    /// Reducing a fraction is quadratic in its length.
    fn price(&self) -> f64 {
        let words = self.numerator().bit_len().max(self.denominator().bit_len()) / 64;
        (400 + 400 * words + 10 * words * words) as f64
    }
}
