//! From the syntax of a model to its rules: names bound, constants evaluated, everything checked.

mod aliases;
mod arguments;
mod buffs;
mod choices;
mod combinations;
mod constants;
mod effects;
mod names;
mod order;
mod params;
mod pieces;
mod presentation;
mod procs;
mod scope;
mod starts;
mod stats;
mod surprises;
mod ties;
mod triggers;
mod whole_ticks;
mod worn;

use std::collections::BTreeMap;

use crate::diagnostic::{Diagnostic, Explain, error_at};
use crate::expr::Expr;
use crate::number::Number;
use crate::reads::Reads;
use crate::rules::{Buff, Choice, Flow, Named, Pace, Proc, Rules, Trigger};
use crate::source::{Source, Span};
use crate::syntax::{self, Raw};
use crate::texts::Texts;
use crate::workings::Workings;
use constants::{Constants, Gathered};
use names::Names;
use pieces::Parsed;
use scope::{Readable, Scope};
use stats::Stats;
pub use worn::WornItem;

#[derive(Debug, Clone)]
pub(crate) struct Resolved<S> {
    pub name: Option<String>,
    pub about: Option<String>,
    pub labels: BTreeMap<String, String>,
    pub workings: Workings,
    pub rules: Rules<S>,
    /// The params as the texts have them, whatever has been set.
    pub written_params: Vec<Named>,
    pub items: Vec<WornItem>,
    /// The `margin` of each piece, the wearer's first.
    pub margins: Vec<Option<Expr>>,
    pub warnings: Vec<Diagnostic>,
}

/// Each of `settings` is the text `NAME=EXPRESSION`. A later one for the same name wins. `tick` replaces the file's.
/// An arithmetic with symbols has one for each param that `is_kept`.
pub(crate) fn resolve<S: Number>(
    texts: &Texts,
    settings: &[Source],
    tick: Option<&Source>,
    is_kept: &dyn Fn(usize) -> bool,
) -> Result<Resolved<S>, Diagnostic> {
    let parsed = Parsed::new(texts)?;
    let pieces = parsed.pieces()?;
    if !texts.awaits_items && pieces.iter().all(|piece| piece.definitions.procs.is_empty()) {
        return Err(syntax::no_procs(&texts.model));
    }
    let mut names = Names::new(&pieces)?;
    let Stats { all: stats, order: stat_order, changes } = stats::read(&pieces, &mut names)?;
    let scopes = Scope::of_each(&pieces, &names);
    let wearer = scopes[0];
    let file = &parsed.model;

    let written_params = from_each(&scopes, |scope| params::written(scope, &wearer))?;
    let mut params = written_params.clone();
    let mut tick_expr = read_tick(&wearer, file)?;
    for setting in settings {
        match params::read_setting(&wearer, setting)? {
            (Some(param), expr) => params[param].expr = expr,
            (None, expr) if tick_expr.is_none() => {
                return Err(error_at(&expr.span, "this model has `triggers`, and so no `tick` to set")
                    .help("make a trigger's `every` read a param, and set that"));
            }
            (None, expr) => tick_expr = Some(expr),
        }
    }
    if let Some(tick) = tick {
        tick_expr = Some(wearer.parse(tick.text(), &Span::of(tick, tick.text()), Readable::Params)?);
    }
    let param_values = params::evaluate(&params, is_kept)?;

    let mut stat_reads = vec![Reads::default(); stats.len()];
    for &stat in &stat_order {
        stat_reads[stat] = stats[stat].expr.reads(|other| stat_reads[other]);
    }

    let gathered = Gathered::default();
    let constants = Constants::new(wearer, &param_values, &gathered, tick_expr)?;
    for scope in &scopes {
        let format = scope.piece.worn.as_ref().map_or(file.format, |worn| worn.item.format);
        check_format(&constants.within(*scope), format)?;
    }
    let choices = read_choices(&scopes, constants.tick.is_some(), &texts.rules)?;
    let Members { triggers, mut buffs, procs } = read_members(&constants, &scopes)?;
    texts.starts.iter().try_for_each(|start| constants.replace_start(start, &mut buffs))?;
    let pace = constants.tick.map_or(Pace::Triggers(triggers), Pace::Tick);

    let mut rules = Rules {
        params,
        param_values,
        read_by_constants: gathered.params.take(),
        pace,
        stats,
        stat_order,
        stat_reads,
        buffs,
        choices,
        procs,
        gains: names.gains.clone(),
        flows: from_each(&scopes, read_flows)?,
        gain_sites: Vec::new(),
        influences: Vec::new(),
    };
    rules.trace_dependence(gathered.gain_sites.get());
    combinations::check(&rules)?;
    Ok(Resolved {
        name: file.name.map(|name| wearer.text(name)).transpose()?,
        about: file.about.map(|about| wearer.text(about)).transpose()?,
        labels: presentation::labels(&wearer, &file.labels)?,
        workings: presentation::workings(&wearer, &names, &file.workings)?,
        items: scopes
            .iter()
            .zip(&changes)
            .skip(1)
            .map(|(scope, changes)| WornItem::new(scope, changes, &rules))
            .collect::<Result<_, _>>()?,
        margins: scopes.iter().map(|scope| read_margin(scope, file)).collect::<Result<_, _>>()?,
        warnings: [
            params::slips(&rules, &written_params),
            ties::warnings(&rules),
            surprises::warnings(&rules),
            scopes.iter().flat_map(triggers::own_triggers_in_on).collect(),
        ]
        .concat(),
        written_params,
        rules,
    })
}

/// An expression from outside the model, which may read its params, stats, buffs and gains.
pub(crate) fn condition(texts: &Texts, text: &Source) -> Result<Expr, Diagnostic> {
    let parsed = Parsed::new(texts)?;
    let pieces = parsed.pieces()?;
    let mut names = Names::new(&pieces)?;
    stats::read(&pieces, &mut names)?;
    Scope::of_each(&pieces, &names)[0].parse(text.text(), &Span::of(text, text.text()), Readable::Goal)
}

/// What `read` finds in each piece, one after another.
fn from_each<'a, T>(
    scopes: &[Scope<'a>],
    mut read: impl FnMut(&Scope<'a>) -> Result<Vec<T>, Diagnostic>,
) -> Result<Vec<T>, Diagnostic> {
    let mut all = Vec::new();
    for scope in scopes {
        all.extend(read(scope)?);
    }
    Ok(all)
}

/// `rules` replace those of the first choices.
fn read_choices(scopes: &[Scope], has_tick: bool, rules: &[Source]) -> Result<Vec<Choice>, Diagnostic> {
    let mut all = Vec::new();
    for scope in scopes {
        for choice in scope.piece.definitions.choices {
            if !has_tick {
                return Err(choices::refuse_with_triggers(scope, choice));
            }
            all.push(choices::read(scope, all.len(), choice)?);
        }
    }
    for (index, (choice, rule)) in all.iter_mut().zip(rules).enumerate() {
        choice.rule = scopes[0].parse(rule.text(), &Span::of(rule, rule.text()), Readable::ChoicesBefore(index))?;
    }
    Ok(all)
}

struct Members<S> {
    triggers: Vec<Trigger<S>>,
    buffs: Vec<Buff<S>>,
    procs: Vec<Proc<S>>,
}

fn read_members<'a, S: Number>(wearer: &Constants<'a, S>, scopes: &[Scope<'a>]) -> Result<Members<S>, Diagnostic> {
    let triggers = from_each(scopes, |scope| wearer.within(*scope).triggers())?;
    triggers::check_some_fire(&triggers)?;
    let buffs = from_each(scopes, |scope| {
        let constants = wearer.within(*scope);
        scope.piece.definitions.buffs.iter().map(|buff| constants.buff(buff)).collect()
    })?;
    let wearers_triggers = &triggers[..wearer.scope.piece.definitions.triggers.len()];
    let mut procs = Vec::new();
    for scope in scopes {
        let constants = wearer.within(*scope);
        let usual_on = constants.usual_on(wearer.scope, wearers_triggers)?;
        for proc in scope.piece.definitions.procs {
            procs.push(constants.proc(procs.len(), proc, &triggers, usual_on)?);
        }
    }
    Ok(Members { triggers, buffs, procs })
}

fn check_format<S: Number>(constants: &Constants<S>, format: Option<Raw>) -> Result<(), Diagnostic> {
    let Some(format) = format else { return Ok(()) };
    let format = constants.expr(format)?;
    syntax::refuse_newer_format(constants.whole("format", &format, 1..=i64::MAX)? as f64, &format.span)
}

fn read_margin(scope: &Scope, file: &syntax::Model) -> Result<Option<Expr>, Diagnostic> {
    let margin = scope.piece.worn.as_ref().map_or(file.margin, |worn| worn.item.margin);
    margin.map(|margin| scope.expr(margin, Readable::Params)).transpose()
}

fn read_flows(scope: &Scope) -> Result<Vec<Flow>, Diagnostic> {
    let mut flows: Vec<Flow> = Vec::new();
    for &(name, per_second) in &scope.piece.definitions.flows.0 {
        let gain = scope.gain(name)?;
        if flows.iter().any(|flow| flow.gain == gain) {
            return Err(error_at(&scope.span(name), format!("the flow `{}` is repeated", scope.text(name)?))
                .help("add the two up in one expression"));
        }
        flows.push(Flow { gain, per_second: scope.expr(per_second, Readable::Stacks)? });
    }
    Ok(flows)
}

/// `None` if the model has triggers instead.
fn read_tick(scope: &Scope, file: &syntax::Model) -> Result<Option<Expr>, Diagnostic> {
    match (file.tick, file.triggers.is_empty()) {
        (Some(tick), true) => scope.expr(tick, Readable::Params).map(Some),
        (None, false) => Ok(None),
        (Some(tick), false) => Err(error_at(&scope.span(tick), "a model has a `tick` or `triggers`, never both")
            .help("remove the `tick`: with triggers, time is continuous")),
        (None, true) => {
            Err(error_at(&syntax::beginning(scope.piece.source), "`Model` is missing its `tick` or its `triggers`")
                .help("add `tick: 1` for one attempt a second, or `triggers: [Trigger(name: \"swing\", every: 2.6)]`"))
        }
    }
}
