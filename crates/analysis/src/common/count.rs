//! A count of procs that someone saw, and in how much play.

use procchain_model::internal::{Explain, Setting, error, rules_of, short};
use procchain_model::{Model, remedy};

use super::error::{Error, position_of};

/// Beyond this, rounding would show in the tails.
const MAX_CONFIDENCE: f64 = 0.999_999;

const MAX_FIGHTS: u64 = 1_000_000;

/// How long each fight was.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum FightLength {
    /// In seconds.
    Seconds(f64),
    /// In instants, for a model with a tick.
    Steps(u64),
}

/// The procs that were seen in all, in one or more fights of one length.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Count {
    /// The name of the proc.
    pub proc: String,
    /// How often it fired, in all the fights together.
    pub seen: usize,
    /// The length of each fight.
    pub length: FightLength,
    /// The number of fights.
    pub fights: u64,
    /// The least share of counts whose interval holds the true value.
    pub confidence: f64,
}

impl Count {
    /// What was `seen` in one fight, to be read at 95% confidence.
    pub fn new(proc: impl Into<String>, seen: usize, length: FightLength) -> Self {
        Self { proc: proc.into(), seen, length, fights: 1, confidence: 0.95 }
    }

    /// The same count, as the sum of so many `fights`.
    #[must_use]
    pub fn fights(self, fights: u64) -> Self {
        Self { fights, ..self }
    }

    /// The same count, to be read at another `confidence`, such as 0.99.
    #[must_use]
    pub fn confidence(self, confidence: f64) -> Self {
        Self { confidence, ..self }
    }

    /// The index of the proc, if this is a count that `model` can be asked about.
    pub(crate) fn check(&self, model: &Model) -> Result<usize, Error> {
        let proc = position_of("proc", &self.proc, model.proc_names())?;
        if !(self.confidence > 0.0 && self.confidence <= MAX_CONFIDENCE) {
            let message =
                format!("the confidence must be above 0 and at most 99.9999%, but is {}", short(self.confidence));
            return Err(error(message).help("write a share, such as 0.95 or 95%").into());
        }
        if !(1..=MAX_FIGHTS).contains(&self.fights) {
            let message = format!("the number of fights must be from 1 to a million, but is {}", self.fights);
            return Err(error(message).help("give the number of fights that the count adds up").into());
        }
        self.seconds(model).map(|_| proc)
    }

    /// The length of a fight of `model`, whose tick may read the param that is being fitted.
    pub(crate) fn seconds(&self, model: &Model) -> Result<f64, Error> {
        match (self.length, rules_of(model).tick()) {
            (FightLength::Seconds(seconds), _) => Ok(seconds),
            (FightLength::Steps(steps), Some(tick)) => Ok(steps as f64 * tick.seconds),
            (FightLength::Steps(_), None) => Err(error("with `triggers`, a number of steps has no one length")
                .help(remedy!["give ", Setting::Length, " in place of ", Setting::Steps])
                .into()),
        }
    }

    /// A value at which one tail of the count has a chance below this lies outside the interval.
    pub(crate) fn least_tail(&self) -> f64 {
        (1.0 - self.confidence) / 2.0
    }
}
