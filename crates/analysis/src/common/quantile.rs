//! Quantiles. The one at the *level* 0.9 is the least value whose cumulative chance reaches 0.9.

use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

use procchain_model::internal::{Explain, error, short, significant};
use procchain_solver::internal::Sum;

use super::error::Error;

/// A quantile forgives 1e-12, which would blur a level much nearer than this to 0 or 1.
const NEAREST: f64 = 1e-9;

/// The level of a quantile, such as 0.95.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct QuantileLevel(pub(crate) &'static str);

impl QuantileLevel {
    /// The level of this `share`, to 13 digits.
    ///
    /// # Errors
    /// Unless it is from 1e-9 to 1 − 1e-9.
    pub fn new(share: f64) -> Result<Self, Error> {
        if !(NEAREST..=1.0 - NEAREST).contains(&share) {
            let help = if share > 1.0 && share < 100.0 {
                format!("for a percentage, write `{}%`", short(share))
            } else {
                "give a share between 0 and 1, such as `0.95`, and not within 1e-9 of either".to_owned()
            };
            return Err(error(format!("there is no quantile at {}", short(share))).help(help).into());
        }
        // The answers' maps have static keys, and that is part of the stable API. So each new key is kept for good.
        static KEYS: Mutex<BTreeSet<&str>> = Mutex::new(BTreeSet::new());
        let mut keys = KEYS.lock().unwrap_or_else(PoisonError::into_inner);
        let text = significant(share, 13).to_string();
        let key = keys.get(text.as_str()).copied().unwrap_or_else(|| text.leak());
        keys.insert(key);
        Ok(Self(key))
    }

    /// Its key in a set of quantiles, such as `"0.95"`.
    pub fn key(self) -> &'static str {
        self.0
    }

    /// The cumulative chance that it stands for.
    pub fn share(self) -> f64 {
        self.0.parse().unwrap_or(f64::NAN)
    }

    /// The `usual` levels and some `more`, each once and the lowest first.
    pub(crate) fn merged(usual: &[Self], more: &[Self]) -> Vec<Self> {
        let mut all = [usual, more].concat();
        all.sort_by(|a, b| a.share().total_cmp(&b.share()));
        all.dedup();
        all
    }
}

/// The least index whose cumulative chance reaches `share`, forgiving rounding.
pub(crate) fn quantile(chances: &[f64], share: f64) -> Option<usize> {
    let mut within = Sum::default();
    chances.iter().position(|&chance| {
        within.add(chance);
        within.value() >= share - 1e-12
    })
}
