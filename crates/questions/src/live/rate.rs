//! The view of a proc's rate from a count.

use procchain_analysis::{Error, Model, Options};
use procchain_model::internal::error;
use procchain_render::report::html;

use super::controls::Controls;
use super::several::ends;
use super::shown::Shown;
use super::work::field;
use crate::answer::Answer;
use crate::ask::rate::{CountFlags, RateAnswer};
use crate::numbers::{parse_count, parse_length, parse_steps};

/// The fields that bear on it.
pub(super) fn fields(controls: &Controls) -> Vec<&'static str> {
    let steps = controls.has_tick.then_some("steps");
    let length = controls.form.steps.trim().is_empty().then_some("length");
    [&["seen", "counted"], steps.as_slice(), length.as_slice(), &["fights", "unknown", "least", "most"]].concat()
}

pub(super) fn rate(model: &Model, controls: &Controls, options: &Options) -> Result<Shown, Error> {
    let form = &controls.form;
    let slider = controls.slider(&form.unknown).ok_or_else(|| error("there is no param to find"))?;
    let Some(seen) = field("number of procs", &form.seen, parse_steps)? else {
        return Ok(Shown::last(html::aside(
            "Counted a proc in the game? Say how many you saw, and in how much play, to get its rate and how sure \
             that is.",
        )));
    };
    let flags = CountFlags {
        observed: Some((form.counted.clone(), seen as usize)),
        steps: field("number of steps", &form.steps, parse_count)?,
        fights: field("number of fights", &form.fights, parse_count)?,
        confidence: None,
    };
    let length = if flags.steps.is_none() { field("length", &form.length, parse_length)? } else { None };
    let [least, most] = ends(slider, &form.least, &form.most)?;
    let answer = RateAnswer::new(model, (&form.unknown, least..=most), flags.count(length)?, options)?;
    Ok(Shown::of(&answer, answer.to_html(), answer.rate.interval_estimate.is_none()))
}
