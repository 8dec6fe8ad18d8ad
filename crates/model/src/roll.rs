//! What decides an attempt, and what can be asked of it.
//!
//! Code elsewhere asks a roll for a property, such as [`Roll::is_memoryless`], and matches on its kind only to carry
//! that kind out: once in the builder, once in the simulator, and where it has algebra of its own. A new kind fails to
//! compile until each property here has an answer for it.

use crate::expr::Expr;
use crate::number::Number;
use crate::time::Time;

/// Seconds at which the clock of bad-luck protection stops.
pub const BAD_LUCK_CAP: u64 = 1000;

/// Bad-luck protection starts once a dry streak has lasted for this many expected procs.
pub const BOOST_FROM: f64 = 1.5;

/// What each further expected proc adds to its factor on the chance.
pub const BOOST_SLOPE: f64 = 3.0;

/// `Prd` is a `Pity` with its constant solved.
#[derive(Debug, Clone)]
pub enum Roll<S> {
    Chance(Expr),
    Ppm { rate: Expr, weapon_speed: Expr },
    Rppm(Box<Rppm<S>>),
    Pity(Pity<S>),
    Deck { successes: u32, cards: u32 },
}

#[derive(Debug, Clone)]
pub struct Rppm<S> {
    pub rate: Expr,
    pub bad_luck: BadLuck,
    pub max_gap: Time<S>,
    pub pull_gap: Time<S>,
    pub pull_since_proc: Time<S>,
    /// Whether an attempt that fails before the first proc leaves the time since the last attempt running.
    pub hold_pull_gap: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum BadLuck {
    Off,
    Clock,
    Accumulated,
}

#[derive(Debug, Clone)]
pub struct Pity<S> {
    pub base: S,
    pub step: S,
    pub step_after: S,
    pub ceiling: S,
    pub certain_at: Option<u32>,
    pub pull_misses: u32,
    /// For `Prd`, the share of attempts that succeed.
    pub share: Option<S>,
    /// `None` for a `Prd`.
    pub written: Option<Box<WrittenPity>>,
}

/// The fields of a `Pity` that decide its chances, as the model has them.
#[derive(Debug, Clone)]
pub struct WrittenPity {
    pub base: Expr,
    pub step: Expr,
    pub step_after: Expr,
    pub ceiling: Expr,
    pub certain_at: Option<Expr>,
}

impl<S> Roll<S> {
    /// Whether its chance depends only on the present, and not on earlier attempts.
    pub fn is_memoryless(&self) -> bool {
        match self {
            Self::Chance(_) | Self::Ppm { .. } => true,
            Self::Rppm(_) | Self::Pity(_) | Self::Deck { .. } => false,
        }
    }

    /// Whether a proc wipes its memory, so that one gap between procs tells nothing about the next.
    pub fn renews_at_each_proc(&self) -> bool {
        match self {
            Self::Chance(_) | Self::Ppm { .. } | Self::Rppm(_) | Self::Pity(_) => true,
            Self::Deck { .. } => false,
        }
    }

    /// Whether it is stated in procs a minute, so that seconds matter to it.
    pub fn is_per_minute(&self) -> bool {
        match self {
            Self::Ppm { .. } | Self::Rppm(_) => true,
            Self::Chance(_) | Self::Pity(_) | Self::Deck { .. } => false,
        }
    }

    /// Its settings, if its chance grows with the time since the last attempt. More attempts then hardly change its
    /// rate.
    pub fn as_rppm(&self) -> Option<&Rppm<S>> {
        match self {
            Self::Rppm(rppm) => Some(rppm),
            Self::Chance(_) | Self::Ppm { .. } | Self::Pity(_) | Self::Deck { .. } => None,
        }
    }

    /// Whether it has a clock of bad-luck protection.
    pub fn is_protected(&self) -> bool {
        self.as_rppm().is_some_and(|rppm| rppm.bad_luck != BadLuck::Off)
    }

    /// The expressions that it evaluates at each attempt.
    pub fn expressions(&self) -> Vec<&Expr> {
        match self {
            Self::Chance(chance) => vec![chance],
            Self::Ppm { rate, weapon_speed } => vec![rate, weapon_speed],
            Self::Rppm(rppm) => vec![&rppm.rate],
            Self::Pity(_) | Self::Deck { .. } => Vec::new(),
        }
    }
}

impl Roll<f64> {
    /// The share of attempts that succeed in the long run, if the roll is stated as that.
    pub fn stated_share(&self) -> Option<f64> {
        match self {
            Self::Pity(pity) => pity.share,
            &Self::Deck { successes, cards } => Some(f64::from(successes) / f64::from(cards)),
            Self::Chance(_) | Self::Ppm { .. } | Self::Rppm(_) => None,
        }
    }

    /// If it counts attempts: about how far that count runs before it starts again, or stops mattering.
    pub fn counted_attempts(&self) -> Option<f64> {
        match self {
            Self::Pity(pity) => Some(pity.longest_streak()),
            Self::Deck { cards, .. } => Some(f64::from(*cards)),
            Self::Chance(_) | Self::Ppm { .. } | Self::Rppm(_) => None,
        }
    }
}

impl<S: Number> Rppm<S> {
    /// The time since the last attempt, as the pull counts it.
    pub fn gap_at_pull(&self) -> &Time<S> {
        if self.pull_gap.ticks < self.max_gap.ticks { &self.pull_gap } else { &self.max_gap }
    }
}

/// The factor by which bad-luck protection raises the chance of a proc with this rate, after so many seconds without
/// one.
pub fn bad_luck_boost<S: Number>(procs_per_second: S, dry_seconds: S) -> S {
    let expected_procs = procs_per_second * &dry_seconds.lesser(S::whole(BAD_LUCK_CAP));
    let rise = S::from_float(BOOST_SLOPE) * &(expected_procs - &S::from_float(BOOST_FROM));
    (S::one() + &rise).greater(S::one())
}

/// The integral of that boost over a dry streak of so many expected procs: the streak's cumulative hazard.
pub fn cumulative_hazard(expected_procs: f64) -> f64 {
    expected_procs + BOOST_SLOPE / 2.0 * (expected_procs - BOOST_FROM).max(0.0).powi(2)
}

/// The inverse of [`cumulative_hazard`], for a `hazard` of at least [`BOOST_FROM`].
pub fn streak_with_hazard(hazard: f64) -> f64 {
    BOOST_FROM + ((1.0 + 2.0 * BOOST_SLOPE * (hazard - BOOST_FROM)).sqrt() - 1.0) / BOOST_SLOPE
}

impl<S: Number> Pity<S> {
    /// The chance of attempt number `attempt` since the last proc, from 1.
    pub fn chance(&self, attempt: u64) -> S {
        if self.certain_at.is_some_and(|certain| attempt >= certain.into()) {
            return S::one();
        }
        let steps = (S::whole(attempt) - &self.step_after).greater(S::zero());
        (steps * &self.step + &self.base).lesser(self.ceiling.clone()).at_most_certain()
    }
}

impl Pity<f64> {
    /// Attempts after which it has all but surely succeeded, or has stopped changing.
    fn longest_streak(&self) -> f64 {
        let certain_at = self.certain_at.map(f64::from);
        if self.step <= 0.0 {
            return certain_at.unwrap_or(1.0).max(1.0);
        }
        // After n steps the chances sum to step·n²/2, so by this n a streak has a chance of about e^(−7).
        let until_unlikely = (14.0 / self.step).sqrt();
        let until_ceiling = (self.ceiling - self.base) / self.step;
        let streak = self.step_after + until_ceiling.min(until_unlikely);
        certain_at.map_or(streak, |certain| certain.min(streak)).max(1.0)
    }
}
