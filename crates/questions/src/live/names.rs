//! All that a model names.

use procchain_model::Model;
use procchain_model::internal::rules_of;

/// Its params, stats, buffs, choices, procs, triggers and gains, which share one namespace.
pub(super) fn names_in(model: &Model) -> impl Iterator<Item = &str> {
    let rules = rules_of(model);
    model
        .params()
        .map(|param| param.0)
        .chain(rules.stats.iter().map(|stat| stat.name.as_str()))
        .chain(model.buff_names())
        .chain(rules.choices.iter().map(|choice| choice.name.as_str()))
        .chain(model.proc_names())
        .chain(model.trigger_names())
        .chain(model.gain_names())
}
