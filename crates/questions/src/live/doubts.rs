//! What was typed and can be read, but was probably meant otherwise. A *doubt* says how it was read, and offers the
//! other reading.

use procchain_model::Model;
use procchain_model::internal::short;
use procchain_render::text::grouped;
use serde::Serialize;

use super::controls::Controls;
use super::sliders::Slider;
use super::typed::{plain, two_readings};
use super::work::{LEAST_TOTAL, Work, is_total};

/// No boss dies in fewer seconds than this, and few live for more minutes.
const LEAST_FIGHT: f64 = 20.0;

#[derive(Serialize)]
pub struct Doubt {
    pub words: String,
    /// What the button says that makes the `mend`.
    pub offer: String,
    pub mend: Mend,
}

#[derive(Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Mend {
    /// Sets a param, or with no value unsets it.
    Setting(String, Option<String>),
    Length(String),
}

pub(super) fn doubts(work: &Work, written: &Model, controls: &Controls) -> Vec<Doubt> {
    let of_slider = |slider: &Slider| of_setting(slider, work.item.settings.get(&slider.name)?, written);
    let has_seconds = controls.fields.contains(&"length") && !written.counts_tries();
    controls.sliders.iter().filter_map(of_slider).chain(of_length(&work.form.length).filter(|_| has_seconds)).collect()
}

fn of_setting(Slider { name, label, value, .. }: &Slider, typed: &str, written: &Model) -> Option<Doubt> {
    let usual = written.param(name)?;
    let shown = |value: f64| grouped(&short(value));
    let mend = |value: Option<f64>| Mend::Setting(name.clone(), value.map(short));
    let distance = |value: f64| (value / usual).ln().abs();
    if let Some([read, other]) = two_readings(typed).filter(|&[read, other]| distance(other) < distance(read)) {
        let side = if read < other { "under" } else { "over" };
        let words = format!("{label}: “{typed}” is read as {}, far {side} the usual {}.", short(read), shown(usual));
        return Some(Doubt { words, offer: format!("I meant {}", short(other)), mend: mend(Some(other)) });
    }
    let why = match *value {
        _ if !is_total(name, written) => return None,
        ..0.0 => "No gear gives less than nothing",
        total if total > 0.0 && total < LEAST_TOTAL => "If that is a percentage, give the rating behind it",
        _ => return None,
    };
    let words = format!("{label} is read as a total of {}. {why}.", shown(*value));
    Some(Doubt { words, offer: format!("Go back to {}", shown(usual)), mend: mend(None) })
}

fn of_length(typed: &str) -> Option<Doubt> {
    let short_end = |end: &str| end.trim().parse::<f64>().ok().filter(|&end| end > 0.0 && end < LEAST_FIGHT).map(short);
    let ends: Vec<String> = plain(typed).split("..").map(short_end).collect::<Option<_>>()?;
    let span = ends.join(" to ");
    Some(Doubt {
        words: format!("The fight's length is read as {span} seconds."),
        offer: format!("I meant {span} minutes"),
        mend: Mend::Length(ends.join("m..") + "m"),
    })
}
