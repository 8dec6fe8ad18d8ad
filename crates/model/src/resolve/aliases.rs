//! Stats that read a choice.
//!
//! A choice has a value only during an instant, so such a stat has no average over time. It is an *alias*: only a name
//! for its expression, which is put in its place wherever it is read. The rules then have no trace of it.

use crate::diagnostic::{Diagnostic, Explain, error_at};
use crate::expr::{Expr, Kind};
use crate::limits::{MAX_ALIAS_DEPTH, MAX_EXPRESSION_BYTES};
use crate::rules::Named;
use crate::wording::count;

/// What the name of a stat comes to.
#[derive(Clone)]
pub(super) enum StatName {
    /// Its index among the stats that are no aliases.
    Stat(usize),
    Alias(Expr),
}

impl StatName {
    pub fn kind(&self) -> Kind {
        match self {
            Self::Stat(stat) => Kind::Stat(*stat),
            Self::Alias(expr) => expr.kind.clone(),
        }
    }

    pub fn index(&self) -> Option<usize> {
        if let Self::Stat(stat) = self { Some(*stat) } else { None }
    }
}

/// Takes the aliases out of `stats`, and out of the `order` in which each follows those that it reads. Returns what the
/// name of each stat as written comes to.
pub(super) fn take_out(stats: &mut Vec<Named>, order: &mut Vec<usize>) -> Result<Vec<StatName>, Diagnostic> {
    let mut is_alias = vec![false; stats.len()];
    for &stat in order.iter() {
        let mut reads_choice = !stats[stat].expr.choices().is_empty();
        stats[stat].expr.walk(&mut |node| reads_choice |= matches!(node.kind, Kind::Stat(read) if is_alias[read]));
        is_alias[stat] = reads_choice;
    }
    let mut kept = 0;
    let number = |&is_alias: &bool| {
        kept += usize::from(!is_alias);
        StatName::Stat(kept.saturating_sub(1))
    };
    let mut names = Vec::from_iter(is_alias.iter().map(number));
    let mut sizes = vec![Size::LEAF; stats.len()];
    for &stat in order.iter() {
        if is_alias[stat] {
            sizes[stat] = Size::of(&stats[stat].expr, &sizes).checked(&stats[stat])?;
        }
        put_in(&mut stats[stat].expr, &names);
        if is_alias[stat] {
            names[stat] = StatName::Alias(stats[stat].expr.clone());
        }
    }
    *order = order.iter().filter_map(|&stat| names[stat].index()).collect();
    let mut is_alias = is_alias.into_iter();
    stats.retain(|_| is_alias.next() == Some(false));
    Ok(names)
}

fn put_in(expr: &mut Expr, names: &[StatName]) {
    match expr.kind {
        Kind::Stat(stat) => expr.kind = names[stat].kind(),
        _ => expr.operands_mut().into_iter().for_each(|operand| put_in(operand, names)),
    }
}

/// That of an expression once its aliases are put in. Each alias that is read twice doubles it.
#[derive(Clone, Copy)]
struct Size {
    nodes: usize,
    /// Aliases within aliases.
    depth: usize,
}

impl Size {
    const LEAF: Self = Self { nodes: 1, depth: 0 };

    fn of(expr: &Expr, of_stats: &[Self]) -> Self {
        let mut size = Self { nodes: 0, depth: 1 };
        expr.walk(&mut |node| {
            let own = if let Kind::Stat(stat) = node.kind { of_stats[stat] } else { Self::LEAF };
            size = Self { nodes: size.nodes + own.nodes, depth: size.depth.max(own.depth + 1) };
        });
        size
    }

    /// No written expression has more nodes than bytes.
    fn checked(self, stat: &Named) -> Result<Self, Diagnostic> {
        if self.nodes <= MAX_EXPRESSION_BYTES && self.depth <= MAX_ALIAS_DEPTH {
            return Ok(self);
        }
        Err(error_at(&stat.expr.span, format!("`{}` is too large once the stats in it are written out", stat.name))
            .note(format!(
                "a stat that reads a choice stands for its expression, of at most {} terms and {MAX_ALIAS_DEPTH} such \
                 stats within each other",
                count(MAX_EXPRESSION_BYTES)
            ))
            .help("move all that reads no choice into stats of its own"))
    }
}
