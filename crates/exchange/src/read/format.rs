//! Which format a file is in.

use std::path::Path;

use procchain_model::internal::Explain;
use procchain_model::{Diagnostic, Source};

use super::lines::{self, fault};

/// A format that chains are read from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ChainFormat {
    /// Matrix Market.
    Mtx,
    /// A list of transitions from PRISM or Storm, alone or in PRISM's combined file.
    Tra,
    /// Storm's direct encoding.
    Drn,
}

impl ChainFormat {
    /// By the ending of the name, before any `.gz`.
    pub fn of_path(path: &Path) -> Option<Self> {
        let name = path.file_name()?.to_string_lossy().to_ascii_lowercase();
        match name.trim_end_matches(".gz").rsplit_once('.')?.1 {
            "mtx" => Some(Self::Mtx),
            "tra" | "pexp" => Some(Self::Tra),
            "drn" => Some(Self::Drn),
            _ => None,
        }
    }

    /// For text without a telling name. No model starts in any of these ways.
    ///
    /// # Errors
    /// If it is a program for a model checker, which describes a chain but does not list it.
    pub fn of_text(source: &Source) -> Result<Option<Self>, Diagnostic> {
        let Some(first) = lines::of(source.text(), "//").next() else { return Ok(None) };
        let is_program =
            !first.starts_with(['(', '#', '/']) && !first.starts_with("Model") && source.text().contains("endmodule");
        if is_program || (first.starts_with('{') && source.text().contains("\"jani-version\"")) {
            return Err(fault(source, first, "this is a program for a model checker, not a list of transitions").help(
                "export its chain first, with `prism FILE -exportmodel chain.all` or Storm's `--exportbuild chain.drn`",
            ));
        }
        let counts = first.split_whitespace().map(|word| word.parse::<u64>().is_ok());
        let counts = counts.clone().eq([true; 2]) || counts.eq([true; 3]);
        // A transition has more words than the counts above it, or else a colon. The rows of a table are all alike.
        let is_like_first =
            |line: &str| line.split_whitespace().count() == first.split_whitespace().count() && !line.contains(':');
        let counts = counts && !lines::of(source.text(), "//").nth(1).is_some_and(is_like_first);
        let is_named = ["dtmc", "mdp"].iter().any(|kind| first.eq_ignore_ascii_case(kind));
        Ok(match first {
            _ if first.starts_with("%%MatrixMarket") => Some(Self::Mtx),
            _ if first.starts_with("@type") => Some(Self::Drn),
            _ if counts || is_named || first.starts_with("# Transitions") => Some(Self::Tra),
            _ => None,
        })
    }
}
