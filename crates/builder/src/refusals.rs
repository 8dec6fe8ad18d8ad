//! The searches that were refused at other points of a sweep or a fit, so that a chain which is too large is found out
//! once and not at each.
//!
//! A refusal carries over only to a search that would meet the same states. A change of a chance leaves those alone,
//! unless it becomes 0 or 1 somewhere, or lets a dry streak run longer. Any doubt costs a new search, and no answer.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::error::BuildError;
use crate::part::Part;
use crate::time::ticks::ExtraMemory;

/// Clones share one list.
#[derive(Debug, Clone, Default)]
pub struct Refusals(Arc<Mutex<Vec<Refusal>>>);

#[derive(Debug)]
struct Refusal {
    search: Search,
    fingerprint: u64,
    error: BuildError,
}

/// What a search looks for.
#[derive(Debug, PartialEq)]
pub(crate) enum Sought {
    Instants(ExtraMemory),
    Moments,
    StatesShortOfGoal,
}

/// What decides the verdict of a search, as far as that is known without taking a step.
#[derive(Debug)]
pub(crate) struct Search {
    pub sought: Sought,
    pub part: Part,
    /// The values of the params that shape the chain.
    pub shape: Vec<f64>,
    /// How many values each timer and counter can take.
    pub ranges: Vec<f64>,
    /// The most states, transitions and work.
    pub limits: [f64; 3],
}

impl Search {
    fn is_as_hard_as(&self, other: &Self) -> bool {
        (&self.sought, self.part, &self.shape) == (&other.sought, other.part, &other.shape)
            && self.ranges.len() == other.ranges.len()
            && self.ranges.iter().zip(&other.ranges).all(|(own, other)| own >= other)
            && self.limits.iter().zip(other.limits).all(|(&own, other)| own <= other)
    }
}

impl Refusals {
    /// What `run` makes of `search`, unless one like it has been refused. The `fingerprint` tells apart those whose
    /// steps branch differently, and is taken only if it is needed.
    pub(crate) fn or_else<T>(
        &self,
        search: Search,
        fingerprint: impl Fn() -> Option<u64>,
        run: impl FnOnce() -> Result<T, BuildError>,
    ) -> Result<T, BuildError> {
        let is_alike = |refusal: &&Refusal| search.is_as_hard_as(&refusal.search);
        let alike = Vec::from_iter(self.all().iter().filter(is_alike).map(|old| (old.fingerprint, old.error.clone())));
        let own = if alike.is_empty() { None } else { fingerprint() };
        if let Some((_, error)) = alike.into_iter().find(|&(other, _)| Some(other) == own) {
            return Err(error);
        }
        run().inspect_err(|error| {
            if let BuildError::TooLarge(_) = error
                && let Some(fingerprint) = own.or_else(fingerprint)
            {
                self.all().push(Refusal { search, fingerprint, error: error.clone() });
            }
        })
    }

    fn all(&self) -> MutexGuard<'_, Vec<Refusal>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
