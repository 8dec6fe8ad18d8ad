//! What the Until, Sweep and Rate views first ask of a model, where the usual defaults would ask nothing.
//!
//! A link leaves out the fields that are blank, and must keep its meaning. So these stand in only while every field of
//! their view is blank.

use procchain_model::Model;
use procchain_model::internal::{Roll, rules_of, workings_of};

use super::gear::is_made_to_wear;
use super::work::{Form, Work};

/// Models whose last proc is sure to fire at the pull. They wait for it to fire five times.
const SURE_AT_THE_PULL: &str = "primordius-5.4 primordius-5.2 bloodlust-5.4 bloodlust-5.2 bloodlust-hasted dancing-steel \
    windsong windsong-5.2 capacitive-primal-diamond sinister-primal-diamond lava-surge bloodlust-capacitive gear-set fury caster";

/// Models whose first metric does not change with their first param; and a metric and a param to plot instead. A blank
/// one is the first.
const PLOTS: &[[&str; 3]] = &[
    ["bloodlust-5.4 windsong sinister-primal-diamond", "", "interval"],
    ["windsong-5.2", "", "base_haste"],
    ["tiny-abomination", "procs.extra_attack.per_minute", ""],
    ["windfury", "procs.windfury.per_minute", ""],
    ["capacitive-primal-diamond bloodlust-capacitive", "procs.gem.per_minute", ""],
    ["gear-set", "procs.gem.per_minute", "base_haste"],
    ["flurry-mists", "procs.flurried.per_minute", ""],
    ["tiger-strikes", "procs.strikes.per_minute", ""],
    ["bloodlust-at-the-pull", "procs.enchant.per_minute", ""],
    ["star-force", "until.gains.mesos.total", "spare_billions"],
    ["time-to-kill", "until.steps.mean", "max_hit"],
    ["hold-for-a-proc", "gains.damage.per_minute", ""],
];

pub(super) fn with_first_questions(Work { item, form, .. }: &Work, model: &Model) -> Form {
    let is_among = |names: &str| names.split_whitespace().any(|name| name == item.name);
    let are_blank = |fields: &[&String]| fields.iter().all(|field| field.trim().is_empty());
    let mut filled = form.clone();
    if are_blank(&[&form.goal, &form.proc, &form.count]) {
        if is_among(SURE_AT_THE_PULL) {
            filled.count = "5".to_owned();
        } else if is_among("accumulator") && model.buff_names().any(|buff| buff == "frenzy") {
            filled.goal = "frenzy".to_owned();
        } else {
            filled.proc = last_telling_proc(model);
        }
    }
    if are_blank(&[&form.counted, &form.seen]) {
        filled.counted = last_telling_proc(model);
    }
    let plot = PLOTS.iter().find(|[models, ..]| is_among(models));
    if let Some([_, metric, param]) = plot.filter(|_| are_blank(&[&form.metric, &form.param, &form.from, &form.to])) {
        [filled.metric, filled.param] = [metric, param].map(ToString::to_string);
    }
    filled
}

/// The last that is neither a working nor a character's button. Blank if there is none.
fn last_telling_proc(model: &Model) -> String {
    let is_a_button =
        |roll: &Roll<f64>| is_made_to_wear(model) && matches!(roll, Roll::Chance(chance) if chance.span.text() == "1");
    let telling =
        rules_of(model).procs.iter().rfind(|proc| !workings_of(model).has(&proc.name) && !is_a_button(&proc.roll));
    telling.map(|proc| proc.name.clone()).unwrap_or_default()
}
