//! Closed forms as formulas.

use itertools::Itertools;
use procchain_builder::internal::Part;
use procchain_model::internal::{Comparison, Function, Set, rules_of, short};
use procchain_model::{Diagnostic, Model};

use crate::algebra::closed_form::{ClosedForm, Single};
use crate::algebra::formula::{
    Formula, Line, NOT_AT_THE_EDGE, Notation, Sym, VALUE, closed_chances, closed_lines, evaluate, leading_to, params_in,
};
use crate::common::error::Error;
use crate::results::figure::{Metric, Quantity};

/// The long run of a model of one proc and at most one buff. Its lines are printed as they are, with no param fixed in
/// them; a workbook checks those that should be.
pub(crate) fn whole_closed_form(model: &Model) -> Result<Formula, Error> {
    let part = Part::whole(rules_of(model));
    let mut formula = Formula::new(model, None, lines_of(model, part, Notation::Text)?);
    formula.lines_for_sympy = Some(lines_of(model, part, Notation::Sympy)?);
    add_limits(&mut formula, model, part)?;
    Ok(formula)
}

/// The closed form of `metric` in the long run, if the part that decides it has one.
pub(super) fn of_metric(model: &Model, metric: &Metric) -> Option<Formula> {
    let rules = rules_of(model);
    let buff = || Some(Part::around_buffs(rules, Set::of(model.buff_names().position(|name| name == metric.owner)?)));
    let proc = || Some(Part::around_proc(rules, model.proc_names().position(|name| name == metric.owner)?));
    let (part, result) = match metric.quantity {
        Quantity::Uptime => (buff()?, "uptime"),
        Quantity::MeanStacks => (buff()?, "mean_stacks"),
        Quantity::ProcsPerMinute => (proc()?, "per_minute"),
        Quantity::ChancePerAttempt => (proc()?, "chance_per_attempt"),
        _ => return None,
    };
    let lines = |notation| {
        let mut lines = leading_to(result, lines_of(model, part, notation).ok()?);
        *lines.last_mut()? = Line::new(VALUE, lines.last()?.value.clone(), metric.label());
        Some(lines)
    };
    let mut formula = Formula::new(model, Some(metric.to_string()), lines(Notation::Text)?);
    formula.lines_for_sympy = Some(lines(Notation::Sympy)?);
    add_limits(&mut formula, model, part).ok()?;
    formula.notes.extend((!params_in(&formula.lines).is_empty()).then(|| NOT_AT_THE_EDGE.to_owned()));
    for (name, &value) in &formula.fixed {
        let lines = formula.lines.iter_mut().chain(formula.lines_for_sympy.iter_mut().flatten());
        lines.for_each(|line| line.value = line.value.with(&Sym::Param(name.clone()), &Sym::of_float(value)));
    }
    Some(formula)
}

fn lines_of(model: &Model, part: Part, notation: Notation) -> Result<Vec<Line>, Diagnostic> {
    let single = Single::of_part(rules_of(model), part)?;
    // This checks each chance, so that no formula is printed for a model that has no answer.
    ClosedForm::of(&single)?;
    closed_lines(&single, notation)
}

/// Fixes each shaping param that the lines do not follow, and asks that the others and the chances stay in range.
fn add_limits(formula: &mut Formula, model: &Model, part: Part) -> Result<(), Diagnostic> {
    let rules = rules_of(model);
    let lines = lines_of(model, part, Notation::Text)?;
    let named = params_in(&lines);
    let is_named = |param: &usize| named.contains(&rules.params[*param].name);
    let mut read =
        rules.params_behind((0..rules.params.len()).filter(is_named).map(|param| &rules.params[param].expr).collect());
    read.extend((0..rules.params.len()).filter(is_named));
    let shaping = rules.shaping_params(None);
    for (param, (name, value)) in model.params().enumerate() {
        let lines_at = |other: f64| lines_of(&model.with_values(&[(name, other)]).ok()?, part, Notation::Text).ok();
        // A param that is read in one place may be built into another, and then the lines change with it. Of these
        // other values, one suits a count, one a time, and the last two a chance.
        let others = [value + 1.0, value + rules.unit(), value + 0.01, value / 2.0];
        let is_followed =
            || read.contains(&param) && others.into_iter().find_map(lines_at).is_some_and(|there| there == lines);
        if shaping.contains(&param) && !is_followed() {
            formula.fixed.insert(name.to_owned(), value);
        } else if read.contains(&param) {
            formula.checks.conditions.extend(bounds(name, value, rules.unit(), |other| lines_at(other).is_some()));
        }
    }

    let own_value =
        |param: &Sym| if let Sym::Param(name) = param { model.param(name).unwrap_or(f64::NAN) } else { f64::NAN };
    for chance in closed_chances(&Single::of_part(rules, part)?)?.into_iter().dedup() {
        let margin = chance.clone().min(Sym::from(1) - chance);
        let condition = Sym::compare(Comparison::GreaterOrEqual, margin, Sym::of_float(-1e-12));
        // The chance at a cap that is never reached may be anything.
        if condition.number().is_none() && evaluate(&condition, &own_value) == 1.0 {
            formula.checks.conditions.push((condition, "a chance is in range".to_owned()));
        }
    }
    Ok(())
}

/// Those of the usual bounds on a param that the model keeps to, by what it `takes` just past each: not below 0, not
/// above 1, and in whole numbers or whole ticks.
fn bounds(name: &str, value: f64, tick: f64, takes: impl Fn(f64) -> bool) -> Vec<(Sym, String)> {
    let param = Sym::Param(name.to_owned());
    let at_most = |left: Sym, right: Sym| Sym::compare(Comparison::LessOrEqual, left, right);
    let mut bounds = Vec::new();
    if value >= 0.0 && !takes(-0.01) && !takes(-tick) && !takes(-1.0) {
        bounds.push((at_most(0.into(), param.clone()), format!("{name} is not below 0")));
    }
    if value <= 1.0 && takes(1.0) && !takes(1.01) && !takes(1.0 + tick) && !takes(2.0) {
        bounds.push((at_most(param.clone(), 1.into()), format!("{name} is not above 1")));
    }
    if let Some(step) =
        [1.0, tick].into_iter().filter(|step| takes(value + step) && !takes(value + 0.37 * step)).reduce(f64::min)
    {
        let steps = param / Sym::of_float(step);
        let past_whole = steps.clone() - steps.of_function(Function::Floor);
        bounds.push((at_most(past_whole, Sym::of_float(1e-9)), format!("{name} is a multiple of {}", short(step))));
    }
    bounds
}
