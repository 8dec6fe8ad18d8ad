//! The stats of a model, with what its items add to them and multiply them by.

use super::aliases;
use super::names::{Names, Sort};
use super::order;
use super::pieces::Piece;
use super::scope::{Readable, Scope};
use crate::diagnostic::{Diagnostic, Explain, as_misfit, error_at, placed_at};
use crate::expr::{Expr, Kind};
use crate::rules::Named;
use crate::syntax::{self, Entries};
use crate::wording::suggest;

/// One entry of an item's `adds` or `multiplies`.
pub(super) struct Change {
    /// One of the wearer's.
    pub stat: usize,
    is_factor: bool,
    expr: Expr,
}

/// All that one piece does to the wearer's stats.
#[derive(Default)]
pub(super) struct Changes {
    pub made: Vec<Change>,
    /// The names of the `optional` stats that the wearer lacks.
    pub left_out: Vec<String>,
}

/// The stats of a whole model.
pub(super) struct Stats {
    pub all: Vec<Named>,
    /// Each comes after those that it reads.
    pub order: Vec<usize>,
    /// By piece.
    pub changes: Vec<Changes>,
}

/// Reads the stats of `pieces`, and tells `names` what the name of each comes to.
pub(super) fn read(pieces: &[Piece], names: &mut Names) -> Result<Stats, Diagnostic> {
    let scopes = Scope::of_each(pieces, names);
    // An item that changes a missing stat most likely lacks much else, and the stat is the plainest thing to report.
    let of_pieces: Vec<Changes> = scopes.iter().map(changes).collect::<Result<_, _>>()?;
    let mut written = Vec::new();
    for scope in &scopes {
        written.extend(scope.definitions(scope.piece.definitions.stats, Readable::Stat)?);
    }
    let (mut all, mut order) = with_changes(&written, &Vec::from_iter(of_pieces.iter().flat_map(|own| &own.made)))?;
    names.stats = aliases::take_out(&mut all, &mut order)?;
    // Only now can a change be refused for reading a choice through a stat.
    let changes = Scope::of_each(pieces, names).iter().map(changes).collect::<Result<_, _>>()?;
    Ok(Stats { all, order, changes })
}

/// Those of the piece that has this `scope`.
fn changes(scope: &Scope) -> Result<Changes, Diagnostic> {
    let Some(worn) = &scope.piece.worn else { return Ok(Changes::default()) };
    let optional = optional_names(scope, worn.item)?;
    let mut made = read_changes(scope, &worn.item.adds, &optional, false)?;
    made.extend(read_changes(scope, &worn.item.multiplies, &optional, true)?);
    let left_out = optional.into_iter().filter(|name| scope.of_wearer(Sort::Stat, name).is_none()).collect();
    Ok(Changes { made, left_out })
}

fn optional_names(scope: &Scope, item: &syntax::Item) -> Result<Vec<String>, Diagnostic> {
    let keys = item.adds.names().chain(item.multiplies.names());
    let changed: Vec<String> = keys.map(|key| scope.text(key)).collect::<Result<_, _>>()?;
    let mut names = Vec::new();
    for &raw in &item.optional {
        let name = scope.text(raw)?;
        if !changed.contains(&name) {
            return Err(error_at(&scope.span(raw), format!("`{name}` is in neither `adds` nor `multiplies`"))
                .help(suggest(&name, &changed, "stats that this item changes")));
        }
        if names.contains(&name) {
            return Err(error_at(&scope.span(raw), format!("`{name}` is repeated")).help("keep one of the two"));
        }
        names.push(name);
    }
    Ok(names)
}

fn read_changes(
    scope: &Scope,
    entries: &Entries,
    optional: &[String],
    is_factor: bool,
) -> Result<Vec<Change>, Diagnostic> {
    let mut changes: Vec<Change> = Vec::new();
    for &(key, value) in &entries.0 {
        let name = scope.text(key)?;
        let Some(stat) = scope.of_wearer(Sort::Stat, &name) else {
            if optional.contains(&name) {
                continue;
            }
            let help = suggest(&name, scope.all_of_wearer(Sort::Stat), "wearer's stats");
            let fault = error_at(&scope.span(key), format!("the wearer has no stat `{name}`")).help(help);
            return Err(scope.piece.unfit(fault));
        };
        if changes.iter().any(|earlier| earlier.stat == stat) {
            return Err(error_at(&scope.span(key), format!("the stat `{name}` is repeated"))
                .help("put the two in one expression"));
        }
        changes.push(Change { stat, is_factor, expr: scope.expr(value, Readable::Stacks)? });
    }
    Ok(changes)
}

/// The `written` stats after all the `changes`, and an order in which each follows those that it reads.
fn with_changes(written: &[Named], changes: &[&Change]) -> Result<(Vec<Named>, Vec<usize>), Diagnostic> {
    let after = |count: usize| {
        let stats = changed(written, &changes[..count]);
        let read_stat = |kind: &Kind| if let Kind::Stat(stat) = kind { Some(*stat) } else { None };
        order::of_definitions(&stats, "stats", read_stat).map(|order| (stats, order))
    };
    after(changes.len()).or_else(|cycle| {
        after(0)?;
        // The cycle is blamed on the change that closes it.
        let culprit = Vec::from_iter(1..=changes.len()).partition_point(|&count| after(count).is_ok());
        let cycle = after(culprit + 1).err().unwrap_or(cycle);
        let Change { stat, expr, .. } = changes[culprit];
        let fault = placed_at(&expr.span, cycle).help("for a share of the stat itself, use `multiplies`");
        // Unless it reads the very stat that it changes, the cycle runs through this wearer's formulas.
        let mut reads_itself = false;
        expr.walk(&mut |node| reads_itself |= matches!(node.kind, Kind::Stat(read) if read == *stat));
        Err(if reads_itself { fault } else { as_misfit(fault) })
    })
}

/// Each stat becomes (its own expression + all that is added) × all the multipliers.
fn changed(written: &[Named], changes: &[&Change]) -> Vec<Named> {
    let mut operands = vec![[Vec::new(), Vec::new()]; written.len()];
    for change in changes {
        operands[change.stat][usize::from(change.is_factor)].push(change.expr.clone());
    }
    let join = |first: Expr, others: Vec<Expr>, kind: fn(Vec<(bool, Expr)>) -> Kind| {
        if others.is_empty() {
            return first;
        }
        let span = first.span.clone();
        Expr { kind: kind([first].into_iter().chain(others).map(|operand| (false, operand)).collect()), span }
    };
    let change = |(Named { name, expr }, [terms, factors]): (&Named, [Vec<Expr>; 2])| Named {
        name: name.clone(),
        expr: join(join(expr.clone(), terms, Kind::Sum), factors, Kind::Product),
    };
    written.iter().zip(operands).map(change).collect()
}
