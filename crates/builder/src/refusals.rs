//! The searches that were refused at other points of a sweep or a fit, so that a chain which is too large is found out
//! once and not at each. A refusal carries over only to a search that would meet every state that the refused one
//! could.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use procchain_model::internal::Shape;

use crate::error::BuildError;
use crate::part::Part;
use crate::time::ticks::ExtraMemory;

/// Clones share one list.
#[derive(Debug, Clone, Default)]
pub struct Refusals(Arc<Mutex<Vec<(Search, BuildError)>>>);

/// What a search looks for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Sought {
    Instants(ExtraMemory),
    Moments,
    StatesShortOfGoal,
}

/// What decides the verdict of a search.
#[derive(Debug)]
pub(crate) struct Search {
    pub sought: Sought,
    pub part: Part,
    pub shape: Shape,
    /// The most states, transitions and work.
    pub limits: [f64; 3],
}

impl Search {
    fn is_as_hard_as(&self, other: &Self) -> bool {
        (self.sought, self.part) == (other.sought, other.part)
            && self.shape.covers(&other.shape)
            && self.limits.iter().zip(other.limits).all(|(&own, other)| own <= other)
    }
}

impl Refusals {
    /// What `run` gives, which is kept if it is a refusal; or else the refusal of an easier search than it would
    /// `describe`.
    pub(crate) fn run_unless_refused<T>(
        &self,
        describe: impl Fn() -> Search,
        run: impl FnOnce() -> Result<T, BuildError>,
    ) -> Result<T, BuildError> {
        if !self.all().is_empty() {
            let search = describe();
            if let Some((_, refusal)) = self.all().iter().find(|(refused, _)| search.is_as_hard_as(refused)) {
                return Err(refusal.clone());
            }
        }
        let found = run();
        if let Err(refusal @ BuildError::TooLarge(_)) = &found {
            let search = describe();
            self.all().push((search, refusal.clone()));
        }
        found
    }

    fn all(&self) -> MutexGuard<'_, Vec<(Search, BuildError)>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
