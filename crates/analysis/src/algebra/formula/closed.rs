//! The lines of the closed form of one proc and at most one buff.

use procchain_model::Diagnostic;

use super::line::Line;
use super::print::Notation;
use super::sheet::Sheet;
use super::sym::Sym;
use crate::algebra::closed_form::{Attempts, Single};

/// The last two are `uptime` and `mean_stacks`, or with no buff `chance_per_attempt` and `per_minute`.
pub(crate) fn closed_lines(single: &Single, notation: Notation) -> Result<Vec<Line>, Diagnostic> {
    let mut sheet = Sheet { single, lines: Vec::new() };
    // People read a sum more easily than many lines, but SymPy evaluates the lines more reliably.
    let most_written = if notation == Notation::Sympy { 100 } else { 3 };
    let is_steady = match single.attempts {
        Attempts::Ticks => true,
        Attempts::Even(_, every) => single.rules.reads(every).buffs.is_empty(),
        Attempts::Random(_) => false,
    };
    match () {
        _ if !single.proc.roll.is_memoryless() => sheet.renewal(most_written)?,
        _ if single.buff.is_none() => sheet.bare_proc()?,
        _ if sheet.chance(&0.into())?.is(0) => sheet.results(0.into(), |_| 0.into()),
        _ if single.is_independent() => sheet.independent()?,
        _ if single.falls_one_at_a_time() => sheet.one_at_a_time()?,
        _ if single.has_charges() => sheet.charges()?,
        _ if is_steady => sheet.on_the_beat(most_written)?,
        _ => sheet.by_visits(most_written)?,
    }
    if single.buff.is_none() && notation == Notation::Sympy {
        sheet.results(0.into(), |_| 0.into());
    }
    Ok(sheet.lines)
}

/// The chances of a memoryless roll with no stacks and with all, which must lie between 0 and 1.
pub(crate) fn closed_chances(single: &Single) -> Result<Vec<Sym>, Diagnostic> {
    if !single.proc.roll.is_memoryless() || matches!(single.attempts, Attempts::Random(_)) {
        return Ok(Vec::new());
    }
    let sheet = Sheet { single, lines: Vec::new() };
    [0.into(), sheet.cap(0)?.0].iter().map(|stacks| sheet.chance(stacks)).collect()
}
