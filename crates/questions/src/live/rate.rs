//! The view of a proc's rate from a count.

use std::iter::successors;

use procchain_analysis::{Error, Model, Options};
use procchain_model::internal::error;
use procchain_render::report::html;

use super::controls::Controls;
use super::several::ends;
use super::shown::Shown;
use super::sliders::Slider;
use super::work::field;
use crate::answer::Answer;
use crate::ask::rate::{CountFlags, RateAnswer};
use crate::numbers::{parse_count, parse_length, parse_steps};

/// An end of the search that was left blank starts at that of the slider, and moves out by this factor while the value or
/// the top of its interval is not found. A thousandfold is past any slip in a model's first guess.
const WIDENING: f64 = 4.0;
const MAX_WIDENINGS: usize = 5;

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
    let search = |slider: &Slider| {
        let [least, most] = ends(slider, &form.least, &form.most)?;
        RateAnswer::new(model, (&form.unknown, least..=most), flags.count(length)?, options)
    };
    let [is_least_free, is_most_free] = [&form.least, &form.most].map(|end| end.trim().is_empty());
    let wider = successors(slider.widened(WIDENING, model), |slider| slider.widened(WIDENING, model));
    let mut found = search(slider);
    for slider in wider.take(if is_least_free || is_most_free { MAX_WIDENINGS } else { 0 }) {
        if found.as_ref().is_ok_and(|answer| answer.rate.interval[1].is_some() || !is_most_free) {
            break;
        }
        // A wider search may fail where a narrower one at least found the value.
        found = search(&slider).or_else(|fault| found.map_err(|_| fault));
    }
    let answer = found?;
    Ok(Shown::of(&answer, answer.to_html(), answer.rate.interval_estimate.is_none()))
}
