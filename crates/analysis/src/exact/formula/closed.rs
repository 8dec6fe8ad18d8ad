//! Closed forms as formulas.

use procchain_builder::internal::Part;
use procchain_model::internal::{Comparison, Set, rules_of};
use procchain_model::{Diagnostic, Model};

use crate::algebra::closed_form::{ClosedForm, Single};
use crate::algebra::formula::{
    Formula, Line, Notation, Sym, VALUE, closed_chances, closed_lines, evaluate, leading_to, params_in,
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

/// Fixes each shaping param that the lines do not follow, and asks that the chances stay in range.
fn add_limits(formula: &mut Formula, model: &Model, part: Part) -> Result<(), Diagnostic> {
    let rules = rules_of(model);
    let lines = lines_of(model, part, Notation::Text)?;
    let named = params_in(&lines);
    let is_named = |param: &usize| named.contains(&rules.params[*param].name);
    let mut read =
        rules.params_behind((0..rules.params.len()).filter(is_named).map(|param| &rules.params[param].expr).collect());
    read.extend((0..rules.params.len()).filter(is_named));
    // A param that is read in one place may be built into another, and then the lines change with it.
    let is_followed = |name: &str, value: f64| {
        let mut nudged = [value + 1.0, value + 0.01, value / 2.0]
            .into_iter()
            .filter_map(|other| model.with_values(&[(name, other)]).ok());
        nudged.find_map(|model| lines_of(&model, part, Notation::Text).ok()).is_some_and(|others| others == lines)
    };
    let shaping = rules.shaping_params(None);
    let is_fixed = |&(param, (name, value)): &(usize, (&str, f64))| {
        shaping.contains(&param) && !(read.contains(&param) && is_followed(name, value))
    };
    formula.fixed =
        model.params().enumerate().filter(is_fixed).map(|(_, (name, value))| (name.to_owned(), value)).collect();

    for chance in closed_chances(&Single::of_part(rules, part)?)? {
        let margin = chance.clone().min(Sym::from(1) - chance);
        let condition = Sym::compare(Comparison::GreaterOrEqual, margin, Sym::of_float(-1e-12));
        let own_value =
            |param: &Sym| if let Sym::Param(name) = param { model.param(name).unwrap_or(f64::NAN) } else { f64::NAN };
        // The chance at a cap that is never reached may be anything.
        if condition.number().is_none() && evaluate(&condition, &own_value) == 1.0 {
            formula.checks.conditions.push((condition, "a chance is in range".to_owned()));
        }
    }
    formula.checks.conditions.dedup();
    Ok(())
}
