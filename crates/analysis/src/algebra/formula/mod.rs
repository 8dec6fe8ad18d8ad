//! The closed form and the matrix as algebra, in the model's own params and the letters of `docs/theory.md`.

mod beat;
mod counting;
mod decimal;
mod matrix;
mod print;
mod renewal;
mod sheet;
mod sym;
#[cfg(test)]
mod tests;
mod traced;
mod visits;

use std::collections::BTreeSet;

use procchain_model::internal::rules_of;
use procchain_model::{Diagnostic, Model};

use crate::algebra::closed_form::{Attempts, ClosedForm, Single};
use crate::common::error::Error;
pub(crate) use matrix::symbolic_matrix;
pub use print::Notation;
use sheet::{Line, Sheet};
use sym::Sym;

/// The lines of the closed form, in `notation`.
pub(crate) fn formula(model: &Model, notation: Notation) -> Result<String, Error> {
    let single = Single::of(rules_of(model))?;
    // This checks each chance, so that no formula is printed for a model that has no answer.
    ClosedForm::of(&single)?;
    let lines = lines(&single, notation)?;
    let printed = lines.iter().map(|line| (notation.print(&line.name), notation.print(&line.value), line.meaning));
    Ok(match notation {
        Notation::Text => {
            let printed: Vec<_> =
                printed.map(|(name, value, meaning)| (format!("{name} = {value}"), meaning)).collect();
            let width = printed
                .iter()
                .filter(|line| !line.1.is_empty())
                .map(|line| line.0.chars().count())
                .max()
                .unwrap_or(0)
                .min(48);
            let line = |(text, meaning): &(String, &str)| {
                if meaning.is_empty() { format!("{text}\n") } else { format!("{text:width$}   # {meaning}\n") }
            };
            printed.iter().map(line).collect()
        }
        Notation::Latex => {
            let rows: Vec<_> = printed.map(|(name, value, _)| format!("  {name} &= {value}")).collect();
            format!("\\begin{{align*}}\n{}\n\\end{{align*}}\n", rows.join(" \\\\\n"))
        }
        Notation::Sympy => python(&lines),
    })
}

fn lines(single: &Single, notation: Notation) -> Result<Vec<Line>, Diagnostic> {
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

fn python(lines: &[Line]) -> String {
    let print = |sym| Notation::Sympy.print(sym);
    let mut symbols = BTreeSet::new();
    for sym in lines.iter().flat_map(|line| [&line.name, &line.value]) {
        sym.walk(&mut |node| match node {
            Sym::Param(name) if print::is_reserved_in_python(name) => {
                _ = symbols.insert(format!("{name}__ = Symbol('{name}')\n"))
            }
            Sym::Series(_, operands) => {
                _ = symbols.insert(format!("{0} = Dummy('{0}', integer=True)\n", Notation::Sympy.print(&operands[0])))
            }
            _ => {}
        });
    }
    let indices =
        lines.iter().filter_map(|line| if let Sym::At(_, index) = &line.name { Some(print(index)) } else { None });
    symbols.extend(indices.map(|index| format!("{index} = Dummy('{index}', integer=True)\n")));
    let assignments = lines.iter().map(|line| match &line.name {
        Sym::At(name, index) => format!("{name} = Lambda({}, {})\n", print(index), print(&line.value)),
        // Python's own division would turn two whole numbers into a float.
        name if line.value.number().is_some_and(|number| number.is_int()) => {
            format!("{} = Integer({})\n", print(name), print(&line.value))
        }
        name => format!("{} = {}\n", print(name), print(&line.value)),
    });
    symbols.into_iter().chain(assignments).collect()
}
