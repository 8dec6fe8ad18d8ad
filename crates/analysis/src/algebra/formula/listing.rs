//! Lines as text, LaTeX or Python, with remarks about them all.

use std::collections::BTreeSet;

use procchain_model::internal::one_line;

use super::line::Line;
use super::print::{self, Notation};
use super::sym::Sym;

/// Comments line up in this column, unless a line is longer.
const WIDEST_ALIGNED: usize = 48;

pub(super) fn listing(lines: &[Line], remarks: &[String], notation: Notation) -> String {
    let comments = || remarks.iter().map(|remark| format!("# {}\n", one_line(remark))).collect::<String>();
    match notation {
        Notation::Text => comments() + &text(lines),
        Notation::Latex => {
            remarks.iter().map(|remark| print::latex_prose(remark) + "\n").chain([latex(lines)]).collect()
        }
        Notation::Sympy => python(lines, remarks),
    }
}

fn text(lines: &[Line]) -> String {
    let print = |sym| Notation::Text.print(sym);
    let printed = Vec::from_iter(lines.iter().map(|line| format!("{} = {}", print(&line.name), print(&line.value))));
    let commented = printed.iter().zip(lines).filter(|(_, line)| !line.meaning.is_empty());
    let width = commented.map(|(text, _)| text.chars().count()).max().unwrap_or(0).min(WIDEST_ALIGNED);
    let with_comment = |(text, line): (&String, &Line)| match line.meaning.as_str() {
        "" => format!("{text}\n"),
        meaning => format!("{text:width$}   # {}\n", one_line(meaning)),
    };
    printed.iter().zip(lines).map(with_comment).collect()
}

fn latex(lines: &[Line]) -> String {
    let print = |sym| Notation::Latex.print(sym);
    let rows = Vec::from_iter(lines.iter().map(|line| format!("  {} &= {}", print(&line.name), print(&line.value))));
    format!("\\begin{{align*}}\n{}\n\\end{{align*}}\n", rows.join(" \\\\\n"))
}

/// Every line is an assignment, so the remarks are a comment at the end of the last.
fn python(lines: &[Line], remarks: &[String]) -> String {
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
    let code: String = symbols.into_iter().chain(assignments).collect();
    if remarks.is_empty() { code } else { format!("{}  # {}\n", code.trim_end(), one_line(&remarks.join(" "))) }
}
