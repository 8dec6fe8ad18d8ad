//! A chain as a file has it.

use procchain_model::internal::{Explain, Remedy, Setting, count, error};
use procchain_model::{Diagnostic, remedy};

use crate::bare::BareChain;

/// What a file holds.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct ChainFile {
    /// The chain.
    pub chain: BareChain,
    /// Where both the rows and the columns sum to 1, and the two readings differ: the chain by rows. `chain` is then by
    /// columns.
    pub by_rows: Option<BareChain>,
    /// What was assumed, or passed over.
    pub warnings: Vec<String>,
    /// What would mend those warnings. Not part of the stable API.
    #[doc(hidden)]
    pub remedies: Vec<Remedy>,
}

impl ChainFile {
    /// The reading `by_rows` is kept only if it differs.
    pub(super) fn either_way(chain: BareChain, by_rows: Option<BareChain>) -> Self {
        let differs = |other: &BareChain| {
            (0..chain.matrix.states()).any(|state| other.matrix.moves_from(state) != chain.matrix.moves_from(state))
        };
        Self { by_rows: by_rows.filter(differs), chain, warnings: Vec::new(), remedies: Vec::new() }
    }

    /// Makes both readings start in `state`. Not part of the stable API.
    #[doc(hidden)]
    pub fn start_in(&mut self, state: usize) -> Result<(), Diagnostic> {
        check_start(state, self.chain.matrix.states())?;
        self.by_rows.iter_mut().chain([&mut self.chain]).for_each(|chain| chain.start = state);
        Ok(())
    }
}

pub(super) fn check_start(start: usize, states: usize) -> Result<(), Diagnostic> {
    if start >= states {
        let message = format!("there is no start state {start} in a chain of {} states, counted from 0", count(states));
        return Err(error(message).help(remedy!["give a state of the chain for ", Setting::Start]));
    }
    Ok(())
}
