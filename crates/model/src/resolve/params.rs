//! The params of a model: as its texts have them, as they have been set, and their values.

use super::order;
use super::scope::{Readable, Scope};
use crate::diagnostic::{Diagnostic, Explain, error_at};
use crate::expr::{Expr, Kind, Values, not_finite};
use crate::number::Number;
use crate::percentages::missing_percent_sign;
use crate::rules::{Named, Rules};
use crate::source::{Source, Span};
use crate::wording::suggest;

/// Those that one piece defines, with any that the `wearer` replaces beside `from`.
pub(super) fn written(scope: &Scope, wearer: &Scope) -> Result<Vec<Named>, Diagnostic> {
    let entries = scope.piece.definitions.params;
    let mut params = scope.definitions(entries, Readable::Params)?;
    let Some(listing) = scope.piece.worn.as_ref().and_then(|worn| worn.listing) else { return Ok(params) };
    let names: Vec<String> = entries.names().map(|name| scope.text(name)).collect::<Result<_, _>>()?;
    let mut is_replaced = vec![false; names.len()];
    for &(key, value) in &listing.params.0 {
        let name = wearer.text(key)?;
        let Some(param) = names.iter().position(|other| *other == name) else {
            return Err(error_at(&wearer.span(key), format!("{} has no param `{name}`", scope.piece.in_words()))
                .help(suggest(&name, &names, "item's params")));
        };
        if std::mem::replace(&mut is_replaced[param], true) {
            return Err(
                error_at(&wearer.span(key), format!("the param `{name}` is repeated")).help("keep one of the two")
            );
        }
        params[param].expr = wearer.expr(value, Readable::Params)?;
    }
    Ok(params)
}

/// The param that is set, or `None` for the tick where no param has that name.
pub(super) fn read_setting(scope: &Scope, setting: &Source) -> Result<(Option<usize>, Expr), Diagnostic> {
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

pub(super) fn evaluate<S: Number>(
    params: &[Named],
    is_kept: &dyn Fn(usize) -> bool,
) -> Result<Vec<Result<S, Diagnostic>>, Diagnostic> {
    let mut values = vec![Ok(S::zero()); params.len()];
    for param in
        order::of_definitions(params, "params", |kind| if let Kind::Param(param) = kind { Some(*param) } else { None })?
    {
        let expr = &params[param].expr;
        let named = |value: S| if is_kept(param) { value.of_param(&params[param].name) } else { value };
        values[param] = expr.eval(&Values::of_params(&values)).map(named);
        if let (Err(error), false) = (&values[param], S::EXACT) {
            return Err(error.clone());
        }
        if let Some(value) = values[param].as_ref().ok().map(S::approx).filter(|value| !value.is_finite()) {
            return Err(not_finite(expr, value, ""));
        }
    }
    Ok(values)
}

/// Warnings about numbers that were set in place of the `written` params.
pub(super) fn slips<S: Number>(rules: &Rules<S>, written: &[Named]) -> Vec<Diagnostic> {
    let slip = |(index, written): (usize, &Named)| {
        let Expr { kind, span } = &rules.params[index].expr;
        let is_typed_number =
            span.source != written.expr.span.source && matches!(kind, Kind::Literal(_) | Kind::Negate(_));
        let value = rules.param_values[index].as_ref().ok().filter(|_| is_typed_number)?;
        missing_percent_sign(rules, written, span, value.approx())
    };
    written.iter().enumerate().filter_map(slip).collect()
}
