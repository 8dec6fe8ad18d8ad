//! Bare chains in other tools' formats. `docs/formats.md` says what is read of each.

mod drn;
mod entries;
mod lines;
mod mtx;
#[cfg(test)]
mod tests;
mod tra;

use std::path::Path;

pub use entries::{Entries, Orientation};
use procchain_model::{Diagnostic, Source};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum ChainFormat {
    Mtx,
    Tra,
    Drn,
}

impl ChainFormat {
    pub fn of_path(path: &Path) -> Option<Self> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "mtx" => Some(Self::Mtx),
            "tra" => Some(Self::Tra),
            "drn" => Some(Self::Drn),
            _ => None,
        }
    }

    /// For text without a telling name. No model starts in any of these ways.
    pub fn of_text(text: &str) -> Option<Self> {
        let first = lines::of(text, "//").next()?;
        let counts = first.split_whitespace().map(|word| word.parse::<u64>().is_ok()).eq([true, true]);
        match first {
            _ if first.starts_with("%%MatrixMarket") => Some(Self::Mtx),
            _ if first.starts_with("@type") => Some(Self::Drn),
            _ if counts || first.eq_ignore_ascii_case("dtmc") || first.starts_with("# Transitions") => Some(Self::Tra),
            _ => None,
        }
    }

    pub fn read(self, source: &Source, max_states: usize) -> Result<Entries<'_>, Diagnostic> {
        let entries = Entries::new(source, max_states);
        match self {
            Self::Mtx => mtx::read(entries),
            Self::Tra => tra::read(entries),
            Self::Drn => drn::read(entries),
        }
    }

    /// The states that the file, or the `.lab` file beside a `.tra`, marks as initial.
    pub fn initial_states(self, entries: &Entries, source: &Source) -> Result<Vec<usize>, Diagnostic> {
        match self {
            Self::Tra => tra::initial_states_beside(Path::new(source.name()), entries.states),
            Self::Mtx | Self::Drn => Ok(entries.initial.clone()),
        }
    }
}
