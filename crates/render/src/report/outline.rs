//! Which of a model's figures a reader wants first.

use procchain_model::Model;
use procchain_model::internal::{Expr, Function, Kind, Reads, rules_of, workings_of, written_param};

/// The names that get a card or a picture. The rest of the figures go into a table.
#[derive(Clone)]
pub struct Outline {
    /// Whether it is a model of pulls or tries, whose minutes mean nothing.
    pub counts_tries: bool,
    /// Those that buffs change, and that go into no other stat or flow: what it is all worth in the end.
    pub stats: Vec<String>,
    /// The stats that are written as percentages.
    pub shares: Vec<String>,
    /// Those that some stat or flow reads, or else all that can be up. Any other only keeps count of something.
    pub buffs: Vec<String>,
    /// Those that have an effect, or else all.
    pub procs: Vec<String>,
}

impl Outline {
    pub fn of(model: &Model) -> Self {
        let (rules, workings) = (rules_of(model), workings_of(model));
        let values =
            || rules.stats.iter().map(|stat| &stat.expr).chain(rules.flows.iter().map(|flow| &flow.per_second));
        let mut is_read = vec![false; rules.stats.len()];
        for value in values() {
            value.walk(&mut |node| {
                if let Kind::Stat(stat) = node.kind {
                    is_read[stat] = true;
                }
            });
        }
        let stats =
            rules.stats.iter().zip(is_read).filter(|(stat, is_read)| !is_read && !rules.reads(&stat.expr).is_empty());
        let valued = values().map(|value| rules.reads(value)).collect::<Reads>().buffs;
        let is_applied = |buff: usize| rules.buffs[buff].start > 0 || rules.actions().any(|action| action.0 == buff);
        let buffs = rules
            .buffs
            .iter()
            .enumerate()
            .filter(|(index, _)| valued.contains(*index) || valued.is_empty() && is_applied(*index));
        let has_effects = rules.procs.iter().any(|proc| !proc.on_proc.is_empty());
        let procs = rules.procs.iter().filter(|proc| !has_effects || !proc.on_proc.is_empty());
        Self {
            counts_tries: model.counts_tries(),
            stats: stats.map(|(stat, _)| stat.name.clone()).filter(|name| !workings.has(name)).collect(),
            shares: rules
                .stats
                .iter()
                .filter(|stat| is_share(&stat.expr, model))
                .map(|stat| stat.name.clone())
                .collect(),
            buffs: buffs.map(|(_, buff)| buff.name.clone()).filter(|name| !workings.has(name)).collect(),
            procs: procs.map(|proc| proc.name.clone()).filter(|name| !workings.has(name)).collect(),
        }
    }
}

/// Whether `expr` is a percentage, or starts from one and only adds to it or caps it, as `base_crit + 5% * gaze` does.
fn is_share(expr: &Expr, model: &Model) -> bool {
    let is_percentage = |expr: &Expr| expr.span.text().ends_with('%') && expr.is_constant();
    match &expr.kind {
        Kind::Param(param) => written_param(model, &rules_of(model).params[*param].name)
            .is_some_and(|written| is_percentage(&written.expr)),
        Kind::Sum(terms) => is_share(&terms[0].1, model),
        Kind::Call(Function::Min | Function::Max, values) => values.iter().any(|value| is_share(value, model)),
        Kind::Literal(_) => is_percentage(expr),
        _ => false,
    }
}
