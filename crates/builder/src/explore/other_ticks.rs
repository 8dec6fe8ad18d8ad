//! A model at other ticks.

use procchain_model::Model;
use procchain_model::internal::{Kind, Rules, rules_at_tick, rules_of};

use crate::part::Part;
use crate::time::ticks::{ExtraMemory, Instants};

/// The param that the tick is, if it is one. Chances and schedules may read it too, so it is the way to change the
/// tick.
pub(super) fn tick_param(model: &Model) -> Option<&str> {
    let rules = rules_of(model);
    if let Kind::Param(param) = rules.tick()?.expr.kind { Some(&rules.params[param].name) } else { None }
}

/// The rules and the instants of `part` with another tick, if the model is legal at that tick.
pub(super) fn at_tick(model: &Model, part: Part, tick: f64) -> Option<(Rules<f64>, Instants<f64>)> {
    let rules = match tick_param(model) {
        Some(param) => rules_of(&model.with_values(&[(param, tick)]).ok()?).clone(),
        None => rules_at_tick(model, tick).ok()?,
    };
    let instants = Instants::new(&rules, part, ExtraMemory::default()).ok()?;
    Some((rules, instants))
}
