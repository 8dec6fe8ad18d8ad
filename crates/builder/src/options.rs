//! How large a chain may grow.

use procchain_model::internal::Shape;
use procchain_solver::Progress;
use procchain_solver::internal::{Budget, MAX_STATES};

use crate::error::BuildError;
use crate::part::Part;
use crate::refusals::{Refusals, Search, Sought};

/// So many take under 2 GB for most models.
const DEFAULT_MAX_STATES: usize = 12_000_000;

/// Few models have more transitions than this for each state.
const USUAL_BRANCHING: usize = 10;

/// So many transitions take 240 MB, which even a low limit on states can spare.
const LEAST_ENTRY_LIMIT: usize = 20_000_000;

/// Settings for building a chain. Start from the default and assign the fields you need.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Options {
    /// The most states in one chain. The default is 12 million, which takes under 2 GB for most models.
    pub max_states: usize,
    /// Where to report how far the work has come.
    pub progress: Progress,
    /// Whether to skip the search for a tick that fits, as nobody will read the refusal. Not part of the stable API.
    #[doc(hidden)]
    pub skips_advice: bool,
    /// What the search for one chain may cost. Not part of the stable API.
    #[doc(hidden)]
    pub budget: Budget,
    /// The most transitions that the question has any use for. Not part of the stable API.
    #[doc(hidden)]
    pub max_transitions: usize,
    /// Those of the same model at other values of its params, if they are kept. Not part of the stable API.
    #[doc(hidden)]
    pub refusals: Option<Refusals>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            max_states: DEFAULT_MAX_STATES,
            progress: Progress::default(),
            skips_advice: false,
            budget: Budget::default(),
            max_transitions: usize::MAX,
            refusals: None,
        }
    }
}

impl Options {
    /// For a chain that nobody asked for by name: it has at most `states`, and its refusal needs no advice. Not part of
    /// the stable API.
    #[doc(hidden)]
    #[must_use]
    pub fn for_small_chain(&self, states: usize) -> Self {
        Self { max_states: self.max_states.min(states), skips_advice: true, ..self.clone() }
    }

    /// What `run` gives, which searches a `part` of this `shape`; unless such a search has been refused already.
    pub(crate) fn run_unless_refused<T>(
        &self,
        (sought, part): (Sought, Part),
        shape: impl Fn() -> Shape,
        run: impl FnOnce() -> Result<T, BuildError>,
    ) -> Result<T, BuildError> {
        let limits = [self.state_limit() as f64, self.transition_limit() as f64, self.budget.under_cap(f64::INFINITY)];
        match &self.refusals {
            Some(refusals) => refusals.run_unless_refused(|| Search { sought, part, shape: shape(), limits }, run),
            None => run(),
        }
    }

    pub(crate) fn state_limit(&self) -> usize {
        self.max_states.min(MAX_STATES)
    }

    /// Whoever raises the limit on states is ready to wait.
    pub(crate) fn search_budget(&self) -> Budget {
        if self.max_states > DEFAULT_MAX_STATES { self.budget.with_endless_probe() } else { self.budget }
    }

    pub(crate) fn transition_limit(&self) -> usize {
        self.entry_limit().min(self.max_transitions)
    }

    /// Bounds the memory of chains whose states have very many branches, or very long keys.
    pub(crate) fn entry_limit(&self) -> usize {
        self.max_states.saturating_mul(USUAL_BRANCHING).clamp(LEAST_ENTRY_LIMIT, u32::MAX as usize / 2)
    }
}
