//! A range for each param. A model states none, so it is found from the param's value and from what the model accepts.

use procchain_model::Model;
use procchain_model::internal::{param_places, short, significant};
use serde::Serialize;

use super::typed::plain;
use crate::numbers::parse_number;

/// Finding a range reads the model again several times, so later params get no slider.
const MAX_SLIDERS: usize = 40;

/// About how many places a slider has.
const NOTCHES: f64 = 100.0;

#[derive(Clone, Serialize)]
pub struct Slider {
    pub name: String,
    /// What a player calls it.
    pub label: String,
    /// The rest are in this unit, which is `%` or nothing.
    pub unit: &'static str,
    pub value: f64,
    pub least: f64,
    pub most: f64,
    pub step: f64,
    /// Whether the model refuses the values between two steps.
    pub is_discrete: bool,
    /// The value with its unit.
    pub text: String,
    /// What the model's text has for it. When that is edited, a setting is out of date.
    pub written: String,
}

impl Slider {
    pub(super) fn with_unit(&self, value: f64) -> String {
        short(value) + self.unit
    }

    /// What two ends stand for, as they were `typed`. One that is blank is its `usual` one, or else lies beyond the
    /// other if `model` accepts that.
    pub(super) fn ends_or(&self, typed: [&str; 2], usual: [f64; 2], model: &Model) -> [String; 2] {
        let [from, to] = typed.map(|end| self.read(&plain(end)).ok().map(|value| value / self.plain(1.0)));
        let accepts = |value: f64| model.with_values(&[(&self.name, value)]).is_ok();
        let around = |end: f64| range(self.plain(end), self.is_discrete, &accepts).map(|end| end / self.plain(1.0));
        let least = to.filter(|&to| to <= usual[0]).map_or(usual[0], |to| around(to)[0]);
        let most = from.filter(|&from| from >= usual[1]).map_or(usual[1], |from| around(from)[1]);
        let or = |typed: &str, end: f64| if typed.trim().is_empty() { self.with_unit(end) } else { typed.to_owned() };
        [or(typed[0], least), or(typed[1], most)]
    }

    /// A value as the model has it, in this slider's unit.
    pub(super) fn shown(&self, plain: f64) -> String {
        self.with_unit(plain / self.plain(1.0))
    }

    /// A range around its value, within its own. The ends of that may be degenerate, as a chance of 0 is.
    pub(super) fn neighbourhood(&self) -> [f64; 2] {
        let reach = if self.value == 0.0 { (self.most - self.least) / 4.0 } else { self.value.abs() / 2.0 };
        let steps = |distance: f64| {
            if self.is_discrete { (distance / self.step).floor().max(1.0) * self.step } else { distance }
        };
        let ends = [(self.value - steps(reach)).max(self.least), (self.value + steps(reach)).min(self.most)];
        if ends[0] < ends[1] { ends.map(|end| significant(end, 12)) } else { [self.least, self.most] }
    }

    /// The same with each end moved out by a `factor`, as far as `model` accepts. `None` if neither can move.
    pub(super) fn widened(&self, factor: f64, model: &Model) -> Option<Self> {
        let accepts = |value: f64| model.with_values(&[(&self.name, self.plain(value))]).is_ok();
        let lower = if self.least < 0.0 { self.least * factor } else { self.least / factor };
        let least = if accepts(lower) { lower } else { self.least };
        let most = farthest(self.most, self.most.max(self.most * factor), self.step, &accepts);
        (least < self.least || most > self.most).then(|| Self { least, most, ..self.clone() })
    }

    /// A `value` in this slider's unit, as the model takes it.
    pub(super) fn plain(&self, value: f64) -> f64 {
        if self.unit.is_empty() { value } else { significant(value / 100.0, 15) }
    }

    /// A number that was typed for this param. Where it is shown as a percentage, 25 means 25%.
    pub(super) fn read(&self, typed: &str) -> Result<f64, String> {
        parse_number(typed).map(|value| if typed.contains('%') { value } else { self.plain(value) })
    }
}

/// The ranges are those of the model as `written`, so that they stay put as a slider moves. The values are those of
/// `model`, and one that lies outside gives its slider the range that it would have if it were written.
pub(super) fn sliders(written: &Model, model: &Model) -> Vec<Slider> {
    let slider = |name: &str, start: f64, value: f64, text: &str| {
        let accepts = |value: f64| written.with_values(&[(name, value)]).is_ok();
        let is_discrete = start.fract() == 0.0 && !accepts(start + 0.37) && !accepts(start - 0.37);
        let (unit, scale) = if text.trim_end_matches('"').ends_with('%') { ("%", 100.0) } else { ("", 1.0) };
        let mut ends = range(start, is_discrete, &accepts);
        if !(ends[0]..=ends[1]).contains(&value) {
            let [least, most, step] = range(value, is_discrete, &accepts);
            ends = [least.min(ends[0]), most.max(ends[1]), step.max(ends[2])];
        }
        let [least, most, step] = ends.map(|end| significant(end * scale, 12));
        let value = significant(value * scale, 13);
        Slider {
            name: name.to_owned(),
            label: written.label(name).to_owned(),
            unit,
            value,
            least,
            most,
            step,
            is_discrete,
            text: short(value) + unit,
            written: text.to_owned(),
        }
    };
    let texts = param_places(written.source()).into_iter().map(|place| &written.source().text()[place]);
    let params = written.params().zip(model.params()).zip(texts).take(MAX_SLIDERS);
    params.map(|(((name, start), (_, value)), text)| slider(name, start, value, text)).collect()
}

/// The two ends and the step, for a param that has the value `start`. The ends meet if the model accepts no value
/// nearby.
fn range(start: f64, is_discrete: bool, accepts: &dyn Fn(f64) -> bool) -> [f64; 3] {
    if is_discrete {
        let most = [start + 100.0, start + 10.0, 2.0 * start, start + 1.0].into_iter();
        let most = most.filter(|&most| most > start && (start == 0.0 || most <= 10.0 * start.abs() + 10.0));
        let least = [0.0, 1.0].into_iter().find(|&least| least <= start && accepts(least));
        return match (least.unwrap_or(start), most.into_iter().find(|&most| accepts(most)).unwrap_or(start)) {
            // Such as a tick that must divide some time.
            (least, most) if least == most && start > 0.0 && accepts(start / 2.0) => [start / 2.0, start, start / 2.0],
            (least, most) => [least, most, 1.0],
        };
    }
    let size = match start.abs() {
        0.0 => 0.5,
        // A value under 1 is usually a chance.
        size @ ..0.5 => round_up(3.0 * size).min(1.0),
        ..1.0 => 1.0,
        size => round_up(2.0 * size),
    };
    let step = round_up(size / NOTCHES);
    let least = match () {
        () if start < 0.0 => -size,
        () if start == 0.0 || accepts(0.0) => 0.0,
        // Such as a tick or a weapon's speed, where the smallest values make the largest chains.
        () => (start / 2.0 / step).floor().max(1.0) * step,
    };
    [farthest(start, least, step, accepts), farthest(start, size, step, accepts), step]
}

/// `end` if the model accepts it. If not, the multiple of `step` on the way there from `start` past which it accepts no
/// more.
fn farthest(start: f64, end: f64, step: f64, accepts: &dyn Fn(f64) -> bool) -> f64 {
    if accepts(end) {
        return end;
    }
    let mut good = start;
    let mut bad = end;
    loop {
        let middle = significant(((good + bad) / 2.0 / step).round() * step, 12);
        if !(good.min(bad) < middle && middle < good.max(bad)) {
            return good;
        }
        *(if accepts(middle) { &mut good } else { &mut bad }) = middle;
    }
}

/// The next of 1, 2 or 5 times a power of ten.
pub(super) fn round_up(value: f64) -> f64 {
    let decade = 10_f64.powf(value.log10().floor());
    let round = [1.0, 2.0, 5.0, 10.0].map(|digit| significant(digit * decade, 1));
    round.into_iter().find(|&round| round >= value * (1.0 - 1e-9)).unwrap_or(value)
}
