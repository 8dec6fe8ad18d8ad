//! A *margin* is how far an item's worth on a model may lie from its worth in the game, as a share of that worth.
//!
//! It is no part of the rules, so it is worked out in floats alone, and never stands in the way of an exact answer.

use crate::diagnostic::{Diagnostic, Explain, error_at};
use crate::expr::{Expr, Values, not_finite};
use crate::resolve::Resolved;
use crate::wording::short;

/// Those of one model.
#[derive(Debug, Clone)]
pub struct Margins {
    /// Its own, which holds for any item.
    pub wearer: f64,
    /// What each of its items adds to that.
    pub items: Vec<f64>,
}

impl Margins {
    pub(crate) fn of(resolved: &Resolved<f64>) -> Result<Self, Diagnostic> {
        let params = Values::of_params(&resolved.rules.param_values);
        let value = |margin: &Option<Expr>| margin.as_ref().map_or(Ok(0.0), |expr| checked(expr, expr.eval(&params)?));
        let mut items: Vec<f64> = resolved.margins.iter().map(value).collect::<Result<_, _>>()?;
        Ok(Self { wearer: items.remove(0), items })
    }
}

fn checked(expr: &Expr, margin: f64) -> Result<f64, Diagnostic> {
    match margin {
        _ if !margin.is_finite() => Err(not_finite(expr, margin, "")),
        ..0.0 => Err(error_at(&expr.span, format!("`margin` cannot be negative, but is {}", short(margin)))
            .help("give a share of the worth, such as `\"5%\"`")),
        _ => Ok(margin),
    }
}
