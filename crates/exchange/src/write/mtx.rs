//! Matrix Market, column-stochastic.

use std::io::{self, Write};

use procchain_model::internal::one_line;

use super::export::Export;
use crate::dialect::{MTX_COLUMNS, MTX_START};

pub fn mtx(out: &mut dyn Write, export: &Export) -> io::Result<()> {
    writeln!(out, "%%MatrixMarket matrix coordinate real general")?;
    writeln!(out, "% model: {}\n{MTX_COLUMNS}", comment(&export.title()))?;
    (1..)
        .zip(export.state_labels())
        .try_for_each(|(index, name)| writeln!(out, "% row and column {index}: {}", comment(name)))?;
    export.starts().iter().try_for_each(|start| writeln!(out, "{MTX_START}{start}"))?;
    writeln!(out, "{0} {0} {1}", export.matrix.states(), export.matrix.transitions())?;
    export.entries().try_for_each(|(from, to, chance)| writeln!(out, "{} {} {chance:?}", to + 1, from + 1))
}

/// The format is ASCII, and allows 1,024 characters a line.
fn comment(text: &str) -> String {
    one_line(text).chars().take(200).map(|character| if character.is_ascii() { character } else { '?' }).collect()
}
