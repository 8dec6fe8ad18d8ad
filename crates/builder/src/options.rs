//! How large a chain may grow.

use procchain_solver::Progress;
use procchain_solver::internal::MAX_STATES;

use crate::work::Work;

const DEFAULT_MAX_STATES: usize = 12_000_000;

/// What a chain that may pass a limit gets to show that it does not: two or three seconds, and so many bytes.
const TRIAL: Trial = Trial { work: 2_200_000_000, bytes: 120_000_000 };

/// How far a chain is followed before it is known to fit.
#[derive(Clone, Copy)]
pub(crate) struct Trial {
    pub work: Work,
    pub bytes: usize,
}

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
    /// The most work for one chain, in about nanoseconds. Not part of the stable API.
    #[doc(hidden)]
    pub max_work: u64,
    /// The most transitions that the question has any use for. Not part of the stable API.
    #[doc(hidden)]
    pub max_transitions: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            max_states: DEFAULT_MAX_STATES,
            progress: Progress::default(),
            skips_advice: false,
            max_work: u64::MAX,
            max_transitions: usize::MAX,
        }
    }
}

impl Options {
    pub(crate) fn state_limit(&self) -> usize {
        self.max_states.min(MAX_STATES)
    }

    /// Whoever raises the limit on states is ready to wait. Not part of the stable API.
    #[doc(hidden)]
    pub fn is_patient(&self) -> bool {
        self.max_states > DEFAULT_MAX_STATES
    }

    pub(crate) fn trial(&self) -> Trial {
        let trial = if self.is_patient() { Trial { work: Work::MAX, bytes: usize::MAX } } else { TRIAL };
        Trial { work: trial.work.min(self.max_work), ..trial }
    }

    /// Whether the question has not cut the trial short.
    pub(crate) fn has_whole_trial(&self) -> bool {
        self.max_work >= TRIAL.work
    }

    pub(crate) fn transition_limit(&self) -> usize {
        self.entry_limit().min(self.max_transitions)
    }

    /// Bounds the memory of chains whose states have very many branches, or very long keys.
    pub(crate) fn entry_limit(&self) -> usize {
        self.max_states.saturating_mul(10).clamp(20_000_000, u32::MAX as usize / 2)
    }
}
