//! From the syntax of a model to its rules: names bound, constants evaluated, everything checked.

mod arguments;
mod buffs;
mod combinations;
mod constants;
mod effects;
mod order;
mod procs;
mod scope;
mod surprises;
mod ties;
mod triggers;
mod whole_ticks;

use crate::diagnostic::{Diagnostic, Explain, error_at};
use crate::expr::{Expr, Kind, Values, not_finite};
use crate::number::Number;
use crate::percentages::missing_percent_sign;
use crate::reads::Reads;
use crate::rules::{Flow, Named, Pace, Rules};
use crate::source::{Source, Span};
use crate::syntax;
use constants::Constants;
use scope::{Readable, Scope};

#[derive(Debug, Clone)]
pub(crate) struct Resolved<S> {
    pub name: Option<String>,
    pub about: Option<String>,
    pub rules: Rules<S>,
    /// The params as the file has them, whatever has been set.
    pub written_params: Vec<Named>,
    pub warnings: Vec<Diagnostic>,
}

/// Each of `settings` is the text `NAME=EXPRESSION`. A later one for the same name wins. `tick` replaces the file's.
pub(crate) fn resolve<S: Number>(
    source: &Source,
    settings: &[Source],
    tick: Option<&Source>,
) -> Result<Resolved<S>, Diagnostic> {
    let file = syntax::parse(source)?;
    let scope = Scope::new(source, &file)?;

    let written_params = scope.definitions(&file.params, Readable::Params)?;
    let mut params = written_params.clone();
    let mut tick_expr = read_tick(&scope, &file, source)?;
    for setting in settings {
        match read_setting(&scope, setting)? {
            (Some(param), expr) => params[param].expr = expr,
            (None, expr) if tick_expr.is_none() => {
                return Err(error_at(&expr.span, "this model has `triggers`, and so no `tick` to set")
                    .help("make a trigger's `every` read a param, and set that"));
            }
            (None, expr) => tick_expr = Some(expr),
        }
    }
    if let Some(tick) = tick {
        tick_expr = Some(scope.parse(tick.text(), &Span::of(tick, tick.text()), Readable::Params)?);
    }
    let param_values = evaluate_params(&params)?;

    let stats = scope.definitions(&file.stats, Readable::Stacks)?;
    let stat_order =
        order::of_definitions(&stats, "stats", |kind| if let Kind::Stat(stat) = kind { Some(*stat) } else { None })?;
    let mut stat_reads = vec![Reads::default(); stats.len()];
    for &stat in &stat_order {
        stat_reads[stat] = stats[stat].expr.reads(|other| stat_reads[other]);
    }

    let constants = Constants::new(&scope, &param_values, tick_expr)?;
    if let Some(format) = file.format {
        let format = constants.expr(format)?;
        syntax::refuse_newer_format(constants.whole("format", &format, 1..=i64::MAX)? as f64, &format.span)?;
    }
    let triggers = constants.triggers(&file.triggers)?;
    let buffs = file.buffs.iter().map(|buff| constants.buff(buff)).collect::<Result<_, _>>()?;
    let procs = file
        .procs
        .iter()
        .enumerate()
        .map(|(index, proc)| constants.proc(index, proc, &triggers))
        .collect::<Result<_, _>>()?;
    let sites = constants.gain_sites.get();
    let pace = constants.tick.map_or(Pace::Triggers(triggers), Pace::Tick);

    let mut rules = Rules {
        params,
        param_values,
        pace,
        stats,
        stat_order,
        stat_reads,
        buffs,
        procs,
        gains: scope.gains.clone(),
        flows: read_flows(&scope, &file)?,
        gain_sites: Vec::new(),
        influences: Vec::new(),
    };
    rules.trace_dependence(sites);
    combinations::check(&rules)?;
    Ok(Resolved {
        name: file.name.map(|name| scope.text(name)).transpose()?,
        about: file.about.map(|about| scope.text(about)).transpose()?,
        warnings: [slips(&rules, &written_params, source), ties::warnings(&rules), surprises::warnings(&rules)]
            .concat(),
        written_params,
        rules,
    })
}

/// Warnings about numbers from outside `source` that were set in place of the `written` params.
fn slips<S: Number>(rules: &Rules<S>, written: &[Named], source: &Source) -> Vec<Diagnostic> {
    let slip = |(index, written): (usize, &Named)| {
        let Expr { kind, span } = &rules.params[index].expr;
        let is_typed_number = span.source != *source && matches!(kind, Kind::Literal(_) | Kind::Negate(_));
        let value = rules.param_values[index].as_ref().ok().filter(|_| is_typed_number)?;
        missing_percent_sign(rules, written, span, value.approx())
    };
    written.iter().enumerate().filter_map(slip).collect()
}

/// An expression from outside the model in `source`, which may read its params, stats, buffs and gains.
pub(crate) fn condition(source: &Source, text: &Source) -> Result<Expr, Diagnostic> {
    Scope::new(source, &syntax::parse(source)?)?.parse(text.text(), &Span::of(text, text.text()), Readable::Goal)
}

fn read_flows(scope: &Scope, file: &syntax::Model) -> Result<Vec<Flow>, Diagnostic> {
    let mut flows: Vec<Flow> = Vec::new();
    for &(name, per_second) in &file.flows.0 {
        let gain = scope.gain(name)?;
        if flows.iter().any(|flow| flow.gain == gain) {
            return Err(error_at(&scope.span(name), format!("the flow `{}` is repeated", scope.gains[gain]))
                .help("add the two up in one expression"));
        }
        flows.push(Flow { gain, per_second: scope.expr(per_second, Readable::Stacks)? });
    }
    Ok(flows)
}

/// `None` if the model has triggers instead.
fn read_tick(scope: &Scope, file: &syntax::Model, source: &Source) -> Result<Option<Expr>, Diagnostic> {
    match (file.tick, file.triggers.is_empty()) {
        (Some(tick), true) => scope.expr(tick, Readable::Params).map(Some),
        (None, false) => Ok(None),
        (Some(tick), false) => Err(error_at(&scope.span(tick), "a model has a `tick` or `triggers`, never both")
            .help("remove the `tick`: with triggers, time is continuous")),
        (None, true) => Err(error_at(&syntax::beginning(source), "`Model` is missing its `tick` or its `triggers`")
            .help("add `tick: 1` for one attempt a second, or `triggers: [Trigger(name: \"swing\", every: 2.6)]`")),
    }
}

/// The param that is set, or `None` for the tick where no param has that name.
fn read_setting(scope: &Scope, setting: &Source) -> Result<(Option<usize>, Expr), Diagnostic> {
    let Some((name, value)) = setting.text().split_once('=') else {
        return Err(
            error_at(&Span::of(setting, setting.text()), "expected NAME=VALUE").help("for example, `p=0.1` or `p=10%`")
        );
    };
    let param = match scope.param(name.trim(), &Span::of(setting, name)) {
        Err(_) if name.trim() == "tick" => None,
        found => Some(found?),
    };
    Ok((param, scope.parse(value, &Span::of(setting, value), Readable::Params)?))
}

fn evaluate_params<S: Number>(params: &[Named]) -> Result<Vec<Result<S, Diagnostic>>, Diagnostic> {
    let mut values = vec![Ok(S::zero()); params.len()];
    for param in
        order::of_definitions(params, "params", |kind| if let Kind::Param(param) = kind { Some(*param) } else { None })?
    {
        let expr = &params[param].expr;
        values[param] = expr.eval(&Values::of_params(&values)).map(|value: S| value.of_param(&params[param].name));
        if let (Err(error), false) = (&values[param], S::EXACT) {
            return Err(error.clone());
        }
        if let Some(value) = values[param].as_ref().ok().map(S::approx).filter(|value| !value.is_finite()) {
            return Err(not_finite(expr, value, ""));
        }
    }
    Ok(values)
}
