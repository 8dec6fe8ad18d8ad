//! Quick counts of a model's chain at other ticks.

use procchain_model::Model;
use procchain_model::internal::{Kind, Rules, rules_at_tick, rules_of};

use crate::options::Options;
use crate::part::Part;
use crate::time::ticks::{ExtraMemory, Instants};

/// States to count in each trial, so that it takes a moment only.
pub(super) const TRIAL_STATES: usize = 150_000;

/// Options for a quick count of at most `states`.
pub(super) fn trial(states: usize) -> Options {
    Options { max_states: states.min(TRIAL_STATES), ..Options::default() }
}

/// The param that the tick is, if it is one. Chances and schedules may read it too, so it is the way to change the
/// tick.
pub(super) fn tick_param(model: &Model) -> Option<&str> {
    let rules = rules_of(model);
    if let Kind::Param(param) = rules.tick()?.expr.kind { Some(&rules.params[param].name) } else { None }
}

/// The rules and the instants of `part` with another tick, if the model is legal at that tick.
pub(super) fn at_tick(model: &Model, part: Part, tick: f64) -> Option<(Rules<f64>, Instants<f64>)> {
    let Some(param) = tick_param(model) else { return with_tick_replaced(model, part, tick) };
    laid_out(rules_of(&model.with_values(&[(param, tick)]).ok()?).clone(), part)
}

/// The rules and the instants of `part` with another tick, but with every param as it is. That is no model to
/// recommend, but its size says something of this one's.
pub(super) fn with_tick_replaced(model: &Model, part: Part, tick: f64) -> Option<(Rules<f64>, Instants<f64>)> {
    laid_out(rules_at_tick(model, tick).ok()?, part)
}

fn laid_out(rules: Rules<f64>, part: Part) -> Option<(Rules<f64>, Instants<f64>)> {
    let instants = Instants::new(&rules, part, ExtraMemory::default()).ok()?;
    Some((rules, instants))
}
