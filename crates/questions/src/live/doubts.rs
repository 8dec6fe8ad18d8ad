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

/// A value that is so many times the usual one is nearer to a hundred times it than to any likely change.
const FAR: f64 = 20.0;

/// What is usual in a count or a budget, as far as this goes: it has no thousandths, so thousands are always nearer.
const LARGE: f64 = 1e6;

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
    /// Fills in a field of the form.
    Field(String, String),
}

pub(super) fn doubts(work: &Work, written: &Model, controls: &Controls) -> Vec<Doubt> {
    let form = &work.form;
    let of_slider = |slider: &Slider| of_setting(slider, work.item.settings.get(&slider.name)?, written);
    let in_range_of = |param: &str| controls.slider(param).map(|slider| slider.value);
    let [swept, fitted, varied] =
        [&controls.form.param, &controls.form.fitted, &controls.form.across].map(|param| in_range_of(param));
    let fields = [
        ("budget", &form.budget, Some(LARGE)),
        ("within", &form.within, Some(LARGE)),
        ("instants", &form.instants, Some(LARGE)),
        ("count", &form.count, Some(LARGE)),
        ("seen", &form.seen, Some(LARGE)),
        ("steps", &form.steps, Some(LARGE)),
        ("from", &form.from, swept),
        ("to", &form.to, swept),
        ("low", &form.low, fitted),
        ("high", &form.high, fitted),
        ("across_from", &form.across_from, varied),
        ("across_to", &form.across_to, varied),
    ];
    let on_show = fields.into_iter().filter(|(name, ..)| controls.fields.contains(name));
    let has_seconds = controls.fields.contains(&"length") && !written.counts_tries();
    let of_fields = on_show.filter_map(|(name, typed, usual)| of_field(name, typed, usual?));
    controls
        .sliders
        .iter()
        .filter_map(of_slider)
        .chain(of_fields)
        .chain(of_length(&form.length).filter(|_| has_seconds))
        .collect()
}

/// The reading that `typed` gets, and the other one, if that is nearer to the `usual` value.
fn likelier_reading(typed: &str, usual: f64) -> Option<[String; 2]> {
    let distance = |value: f64| (value / usual).ln().abs();
    two_readings(typed).filter(|&[read, other]| distance(other) < distance(read)).map(|both| both.map(short))
}

/// About its last number, which in a budget follows a name.
fn of_field(name: &str, typed: &str, usual: f64) -> Option<Doubt> {
    let (before, number) = typed.split_at(typed.rfind('=').map_or(0, |sign| sign + 1));
    let [read, other] = likelier_reading(number, usual)?;
    Some(Doubt {
        words: format!("“{}” is read as {read}.", number.trim()),
        offer: format!("I meant {other}"),
        mend: Mend::Field(name.to_owned(), format!("{before}{other}")),
    })
}

fn of_setting(Slider { name, label, value, unit, .. }: &Slider, typed: &str, written: &Model) -> Option<Doubt> {
    let usual = written.param(name)?;
    let shown = |value: f64| grouped(&short(value));
    let is_bare = plain(typed).parse::<f64>().is_ok();
    let has_lost_its_sign = unit.is_empty()
        && is_bare
        && usual > 0.0
        && usual < 1.0
        && (FAR * usual..=100.0).contains(value)
        && *value > 1.0;
    let as_percentage = has_lost_its_sign.then(|| [short(*value), short(*value) + "%"]);
    if let Some([read, other]) = likelier_reading(typed, usual).or(as_percentage) {
        let words = format!("{label}: “{typed}” is read as {read}, far from the usual {}.", shown(usual));
        return Some(Doubt {
            words,
            offer: format!("I meant {other}"),
            mend: Mend::Setting(name.clone(), Some(other)),
        });
    }
    let why = match *value {
        _ if !is_total(name, written) => return None,
        ..0.0 => "It cannot be less than nothing",
        0.0 => return None,
        ..LEAST_TOTAL => "If that is a percentage, give the rating behind it",
        total if total * FAR * FAR < usual => "If that is in thousands, write them out",
        _ => return None,
    };
    let words = format!("{label} is read as {}. {why}.", shown(*value));
    Some(Doubt { words, offer: format!("Go back to {}", shown(usual)), mend: Mend::Setting(name.clone(), None) })
}

fn of_length(typed: &str) -> Option<Doubt> {
    let short_end = |end: &str| end.trim().parse::<f64>().ok().filter(|&end| end > 0.0 && end < LEAST_FIGHT).map(short);
    let ends: Vec<String> = plain(typed).split("..").map(short_end).collect::<Option<_>>()?;
    let span = ends.join(" to ");
    Some(Doubt {
        words: format!("The fight's length is read as {span} seconds."),
        offer: format!("I meant {span} minutes"),
        mend: Mend::Field("length".to_owned(), ends.join("m..") + "m"),
    })
}
