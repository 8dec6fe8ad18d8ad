//! Matrix Market, column-stochastic.

use std::io::{self, Write};

use super::export::Export;
use crate::dialect::{MTX_COLUMNS, MTX_START};

pub fn mtx(out: &mut dyn Write, export: &Export) -> io::Result<()> {
    writeln!(out, "%%MatrixMarket matrix coordinate real general")?;
    // The format is ASCII, and allows 1,024 characters a line.
    let title: String =
        export.title().chars().take(200).map(|character| if character.is_ascii() { character } else { '?' }).collect();
    writeln!(out, "% model: {title}\n{MTX_COLUMNS}")?;
    export.starts().iter().try_for_each(|start| writeln!(out, "{MTX_START}{start}"))?;
    writeln!(out, "{0} {0} {1}", export.matrix.states(), export.matrix.transitions())?;
    export.entries().try_for_each(|(from, to, chance)| writeln!(out, "{} {} {chance:?}", to + 1, from + 1))
}
