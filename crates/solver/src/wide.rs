//! A float that neither underflows nor overflows, for chains whose probabilities span more than an `f64` does.

use std::ops::{Add, AddAssign, Div, Mul};

use num_traits::{One, Zero};

use crate::budget::price;
use crate::scalar::Scalar;

/// 2^256: the mantissa is rescaled by this, so a product or quotient of two is always a normal float.
const RADIX: f64 = f64::from_bits((1023 + 256) << 52);

/// `mantissa · RADIX^exponent`, not negative, with the mantissa 0 or in `[1, RADIX)`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Wide {
    mantissa: f64,
    exponent: i64,
}

impl Wide {
    fn new(mut mantissa: f64, mut exponent: i64) -> Self {
        if mantissa == 0.0 {
            return Self::zero();
        }
        while mantissa >= RADIX {
            mantissa /= RADIX;
            exponent += 1;
        }
        while mantissa < 1.0 {
            mantissa *= RADIX;
            exponent -= 1;
        }
        Self { mantissa, exponent }
    }

    /// `value` must be finite and not negative.
    pub fn from_f64(value: f64) -> Self {
        Self::new(value, 0)
    }

    pub fn to_f64(self) -> f64 {
        let factor = if self.exponent < 0 { 1.0 / RADIX } else { RADIX };
        (0..self.exponent.unsigned_abs().min(6)).fold(self.mantissa, |value, _| value * factor)
    }
}

impl Add for Wide {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let (large, small) = if self.exponent >= other.exponent { (self, other) } else { (other, self) };
        match large.exponent - small.exponent {
            0 => Self::new(large.mantissa + small.mantissa, large.exponent),
            1 => Self::new(large.mantissa + small.mantissa / RADIX, large.exponent),
            _ => large,
        }
    }
}

impl AddAssign<&Self> for Wide {
    fn add_assign(&mut self, other: &Self) {
        *self = *self + *other;
    }
}

impl Mul for Wide {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        Self::new(self.mantissa * other.mantissa, self.exponent + other.exponent)
    }
}

impl Mul<&Self> for Wide {
    type Output = Self;

    fn mul(self, other: &Self) -> Self {
        Mul::<Self>::mul(self, *other)
    }
}

impl Div<&Self> for Wide {
    type Output = Self;

    fn div(self, other: &Self) -> Self {
        debug_assert!(!other.is_zero(), "in a closed class every state can be left");
        Self::new(self.mantissa / other.mantissa, self.exponent - other.exponent)
    }
}

impl Zero for Wide {
    /// The exponent is below any other, so that addition needs no special case.
    fn zero() -> Self {
        Self { mantissa: 0.0, exponent: i64::MIN / 4 }
    }

    fn is_zero(&self) -> bool {
        self.mantissa == 0.0
    }
}

impl One for Wide {
    fn one() -> Self {
        Self::from_f64(1.0)
    }
}

impl Scalar for Wide {
    fn price(&self) -> f64 {
        4.0 * price::DENSE
    }

    fn share(self, chance: &Self, others: &Self) -> Self {
        Self::new(self.mantissa.share(&chance.to_f64(), &others.to_f64()), self.exponent)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ratios_survive_far_below_the_range_of_a_float() {
        let half = Wide::from_f64(0.5);
        let tiny = (0..5000).fold(Wide::one(), |x, _| x * half);
        assert_eq!(tiny.to_f64(), 0.0);
        assert_eq!(((tiny + tiny * half + Wide::zero()) / &tiny).to_f64(), 1.5);
    }
}
