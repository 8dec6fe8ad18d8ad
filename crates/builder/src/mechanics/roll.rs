//! How an attempt is decided, and what each roll remembers.

use procchain_model::internal::{Number, Pity, Proc, Roll, Rules};

use super::clock_stop::NEGLIGIBLE;
use super::rppm::RppmMechanic;
use super::timescale::{StateLayout, Timescale};
use crate::error::BuildError;
use crate::state::Field;

/// Counters shorter than this are kept whole, however unlikely their end.
const SHORT_COUNTER: u64 = 4096;

/// Attempts to look through for the point where a long counter may stop.
const LONGEST_SEARCH: u64 = 50_000_000;

/// One roll's memory in a state, and the chance that follows from it.
pub(crate) enum RollMechanic<T: Timescale> {
    /// `Chance` and `Ppm`.
    Memoryless,
    Rppm(Box<RppmMechanic<T>>),
    Pity {
        pity: Pity<T::Number>,
        misses: Field,
        most: u64,
    },
    /// Counts what has been drawn, so that a full deck is 0.
    Deck {
        successes: u64,
        cards: u64,
        drawn_successes: Field,
        drawn: Field,
    },
}

impl<S: Number, T: Timescale<Number = S>> RollMechanic<T> {
    pub fn new(rules: &Rules<S>, proc: &Proc<S>, layout: &mut impl StateLayout<T>) -> Result<Self, BuildError> {
        Ok(match &proc.roll {
            Roll::Chance(_) | Roll::Ppm { .. } => Self::Memoryless,
            Roll::Rppm(rppm) => Self::Rppm(Box::new(RppmMechanic::new(rules, proc, rppm, layout)?)),
            Roll::Pity(pity) => {
                let most = most_misses(pity, layout.keeps_whole_streaks());
                Self::Pity { pity: pity.clone(), misses: layout.counter(most), most }
            }
            &Roll::Deck { successes, cards } => {
                let successes = u64::from(successes);
                let cards = u64::from(cards);
                Self::Deck {
                    successes,
                    cards,
                    drawn_successes: layout.counter(successes),
                    drawn: layout.counter(cards - 1),
                }
            }
        })
    }

    pub fn set_for_pull(&self, state: &mut [u64]) {
        match self {
            Self::Memoryless | Self::Deck { .. } => {}
            Self::Rppm(rppm) => rppm.set_for_pull(state),
            Self::Pity { pity, misses, most } => misses.set(state, u64::from(pity.pull_misses).min(*most)),
        }
    }

    pub fn chance(&self, state: &[u64], input: S) -> S {
        match self {
            Self::Memoryless => input,
            Self::Rppm(rppm) => rppm.chance(state, input),
            Self::Pity { pity, misses, .. } => pity.chance(misses.get(state) + 1),
            Self::Deck { successes, cards, drawn_successes, drawn } => {
                S::whole(successes - drawn_successes.get(state)) / &S::whole(cards - drawn.get(state))
            }
        }
    }

    /// Remembers the `success` of an attempt, if one took place, and then lets `lapse` pass.
    pub fn advance(&self, state: &mut [u64], success: Option<bool>, lapse: T::Lapse) {
        match (self, success) {
            (Self::Rppm(rppm), _) => rppm.advance(state, success, lapse),
            (Self::Memoryless, _) | (_, None) => {}
            (Self::Pity { misses, most, .. }, Some(success)) => {
                misses.set(state, if success { 0 } else { (misses.get(state) + 1).min(*most) })
            }
            (Self::Deck { cards, drawn_successes, drawn, .. }, Some(success)) => {
                let next = (drawn.get(state) + 1) % cards;
                drawn_successes.set(state, if next == 0 { 0 } else { drawn_successes.get(state) + u64::from(success) });
                drawn.set(state, next);
            }
        }
    }
}

/// The count at which further misses change no chance, or are too unlikely to matter.
fn most_misses<S: Number>(pity: &Pity<S>, is_kept_whole: bool) -> u64 {
    let room = (pity.ceiling.clone() - &pity.base).approx();
    let step = pity.step.approx();
    let levels_off =
        if step == 0.0 || room <= 0.0 { 1.0 } else { (pity.step_after.approx() + room / step).floor() + 1.0 };
    let most = pity.certain_at.map_or(levels_off.min(1e15) as u64, u64::from) - 1;
    if is_kept_whole || most <= SHORT_COUNTER {
        return most;
    }
    // Chances only rise, so a run of misses from the pull's count outlasts one from 0 with the same odds.
    let mut surviving = 1.0;
    let unlikely = |&misses: &u64| {
        surviving *= 1.0 - pity.chance(misses + 1).approx();
        surviving < NEGLIGIBLE
    };
    (u64::from(pity.pull_misses)..most).take(LONGEST_SEARCH as usize).find(unlikely).map_or(most, |misses| misses + 1)
}
