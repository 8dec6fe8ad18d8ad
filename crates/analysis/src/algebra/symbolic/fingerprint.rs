//! Tells whether two expressions are equal at all values of their params, without expanding them.
//!
//! The *fingerprint* of an expression is its value modulo a large prime, with an arbitrary number for each param. Equal
//! expressions have equal ones. Two that differ, of degree d, have equal ones with a chance of about d / 4e18
//! (Schwartz, 1980; Zippel, 1979).

use std::hash::{DefaultHasher, Hash, Hasher};

use dashu_int::ops::UnsignedAbs;
use dashu_ratio::RBig;

/// Half of it is a prime too, so no power of a chance such as 1/2 comes back to 1, as it would modulo 2^61 − 1.
const PRIME: u64 = 4_052_555_153_018_977_427;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Fingerprint(u64);

impl Fingerprint {
    pub const ZERO: Self = Self(0);
    pub const ONE: Self = Self(1);

    pub fn of_number(number: &RBig) -> Self {
        let size = Self(number.numerator().unsigned_abs() % PRIME);
        let signed = if *number < RBig::ZERO { Self::ZERO.minus(size) } else { size };
        signed.over(Self(number.denominator() % PRIME))
    }

    /// That of something that arithmetic knows nothing about, such as a param or a logarithm.
    pub fn arbitrary(identity: impl Hash) -> Self {
        let mut hasher = DefaultHasher::new();
        identity.hash(&mut hasher);
        Self(hasher.finish() % PRIME)
    }

    pub fn plus(self, other: Self) -> Self {
        Self((self.0 + other.0) % PRIME)
    }

    pub fn minus(self, other: Self) -> Self {
        Self((self.0 + PRIME - other.0) % PRIME)
    }

    pub fn times(self, other: Self) -> Self {
        Self((u128::from(self.0) * u128::from(other.0) % u128::from(PRIME)) as u64)
    }

    pub fn over(self, divisor: Self) -> Self {
        match divisor {
            Self::ZERO => Self::arbitrary(("over 0", self)),
            Self::ONE => self,
            // Fermat's little theorem gives the inverse.
            _ => self.times(divisor.power(PRIME - 2)),
        }
    }

    pub fn power(self, exponent: u64) -> Self {
        (0..u64::BITS - exponent.leading_zeros()).rev().fold(Self::ONE, |power, bit| {
            let squared = power.times(power);
            if exponent >> bit & 1 == 1 { squared.times(self) } else { squared }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn identities_hold_and_near_misses_do_not() {
        let p = Fingerprint::arbitrary("p");
        let q = Fingerprint::ONE.minus(p);
        let series = (0..5).fold(Fingerprint::ZERO, |sum, power| sum.plus(q.power(power)));
        assert_eq!(series, Fingerprint::ONE.minus(q.power(5)).over(p));
        assert_ne!(series, Fingerprint::ONE.minus(q.power(6)).over(p));

        let half = Fingerprint::of_number(&(RBig::from(-1) / RBig::from(2)));
        assert_eq!(half.plus(half).plus(Fingerprint::ONE), Fingerprint::ZERO);
        assert!((1..1000).all(|exponent| half.power(exponent) != Fingerprint::ONE));
    }
}
