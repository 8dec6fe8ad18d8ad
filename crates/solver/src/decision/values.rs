//! Values in twice the digits of a float, and the Bellman residuals that they leave.
//!
//! The *advantage* of an action is what one step of it adds to the value of its state: r + Σ p·(v(next) − v(state)).
//! It is summed from differences of values, never from the values themselves. An edge of 1e-15 in each step, which
//! 1e14 steps turn into a tenth of the answer, then keeps its digits.

use super::component::Component;
use crate::sum::Sum;

/// Rounding the chances and the rewards moves an advantage by a few ε of its terms. Past this many, it is real.
const ROUNDING: f64 = 64.0 * f64::EPSILON;

/// The same for the values, which have twice the digits.
const ROUNDING_OF_VALUES: f64 = 1024.0 * f64::EPSILON * f64::EPSILON;

/// A number as the sum of two floats, of which the low one is below the last digit of the high one.
#[derive(Clone, Copy, Default)]
pub(super) struct Value {
    pub high: f64,
    low: f64,
}

impl Value {
    #[inline]
    pub fn add(&mut self, term: f64) {
        let [high, lost] = two_sum(self.high, term);
        [self.high, self.low] = two_sum(high, lost + self.low);
    }

    #[inline]
    fn minus(self, other: Self) -> f64 {
        (self.high - other.high) + (self.low - other.low)
    }
}

/// The rounded sum, and exactly what that lost (Knuth).
#[inline]
fn two_sum(a: f64, b: f64) -> [f64; 2] {
    let sum = a + b;
    let part_of_b = sum - a;
    [sum, (a - (sum - part_of_b)) + (b - part_of_b)]
}

#[derive(Clone, Copy)]
pub(super) struct Advantage {
    pub amount: f64,
    /// How much of it may be rounding.
    pub rounding: f64,
}

impl Advantage {
    #[inline]
    pub fn of(component: &Component, action: usize, values: &[Value]) -> Self {
        let taken = &component.actions[action];
        let own = values[taken.state as usize];
        let (mut sum, mut size) = (Sum::default(), 0.0);
        let mut add = |term: f64| {
            sum.add(term);
            size += term.abs();
        };
        add(taken.reward);
        if taken.exit.chance > 0.0 {
            add(taken.exit.chance * Value { high: taken.exit.payoff / taken.exit.chance, low: 0.0 }.minus(own));
        }
        component.moves(action).iter().for_each(|step| add(step.chance * values[step.target as usize].minus(own)));
        let rounding = ROUNDING * size + ROUNDING_OF_VALUES * taken.leave * own.high.abs() + f64::MIN_POSITIVE;
        Self { amount: sum.value(), rounding }
    }

    /// How many times its rounding it is.
    pub fn clarity(self) -> f64 {
        self.amount / self.rounding
    }

    pub fn is_gain(self) -> bool {
        self.amount > self.rounding
    }

    pub fn is_loss(self) -> bool {
        self.amount < -self.rounding
    }

    /// Whether it is so near 0 that what is left can pass for neither.
    pub fn is_settled(self) -> bool {
        self.amount.abs() <= self.rounding / 16.0
    }
}
