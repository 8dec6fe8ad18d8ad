//! How large a chain may grow.

use procchain_solver::Progress;
use procchain_solver::internal::MAX_STATES;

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
}

impl Default for Options {
    fn default() -> Self {
        Self { max_states: 12_000_000, progress: Progress::default(), skips_advice: false }
    }
}

impl Options {
    pub(crate) fn state_limit(&self) -> usize {
        self.max_states.min(MAX_STATES)
    }

    /// Bounds the memory of chains whose states have very many branches, or very long keys.
    pub(crate) fn entry_limit(&self) -> usize {
        self.max_states.saturating_mul(10).clamp(20_000_000, u32::MAX as usize / 2)
    }
}
