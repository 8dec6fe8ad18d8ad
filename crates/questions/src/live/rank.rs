//! The view that ranks built-in items for the open model.

use procchain_analysis::{Error, Model, Options};
use procchain_model::internal::rules_of;
use procchain_render::report::html;

use super::controls::Controls;
use super::several::fights_or_long_run;
use super::shown::Shown;
use super::work::field;
use crate::ask::rank::Question;
use crate::numbers::parse_count;

pub(super) fn fields(controls: &Controls) -> Vec<&'static str> {
    let length = (controls.form.over == "fight").then_some("length");
    ["tags", "take", "over"].into_iter().chain(length).collect()
}

pub(super) fn rank(model: &Model, controls: &Controls, options: &Options) -> Result<Shown, Error> {
    let has_damage = model.gain_names().any(|gain| gain == "damage")
        || rules_of(model).stats.iter().any(|stat| stat.name == "damage");
    if !has_damage {
        return Ok(Shown::last(html::aside(
            "Items are ranked by the damage of whoever wears them. Pick a wearer from the list.",
        )));
    }
    let form = &controls.form;
    let question = Question {
        tag: form.tags.split([' ', ',']).filter(|tag| !tag.is_empty()).map(str::to_owned).collect(),
        take: field("number of items", &form.take, parse_count)?,
        framing: fights_or_long_run(form)?,
        ..Question::default()
    };
    Ok(Shown::drawn_by(&question.ask(model, Vec::new(), options)?))
}
