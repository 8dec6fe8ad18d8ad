//! A proc's rate from a count of it.

use procchain_analysis::{Count, FightLength, Rate};
use procchain_model::Model;
use procchain_model::internal::{count as in_digits, counted, number, short, significant, written_param};

use super::method::{estimate_line, method_line};
use super::numbers::{decimals, rough, rounded};
use super::summary::results;

/// A count, and what it says of a param of a model.
pub struct Reading<'a> {
    pub model: &'a Model,
    pub param: &'a str,
    pub count: &'a Count,
    pub rate: &'a Rate,
}

/// Words for a `value` that lies a hair beside the number that is shown for it, because that itself is on the other
/// side of a jump. It is further off than rounding would leave it.
fn side_of_jump(value: f64) -> &'static str {
    let past = value - significant(value, 4);
    match (1e-13..1e-8).contains(&(past / value).abs()) {
        true if past > 0.0 => "just above ",
        true => "just below ",
        false => "",
    }
}

impl Reading<'_> {
    /// A value of the param, as a percentage if the model has it so. An estimate keeps the digits that its error
    /// supports, but not its ±, which would read as the count's own noise. An exact value needs few digits, as the
    /// count is noisy.
    fn shown(&self, value: f64, error: Option<f64>) -> String {
        let is_percentage =
            written_param(self.model, self.param).is_some_and(|param| param.expr.span.text().ends_with('%'));
        let (factor, unit) = if is_percentage { (100.0, "%") } else { (1.0, "") };
        match error.filter(|&error| error > 0.0) {
            Some(error) => format!("about {}{unit}", rounded(factor * value, decimals(factor * error))),
            None => format!("{}{}{unit}", side_of_jump(value), rough(factor * value)),
        }
    }

    pub fn value(&self) -> String {
        self.shown(self.rate.fit.value, self.rate.fit.standard_error)
    }

    pub fn confidence(&self) -> String {
        format!("{}%", number(significant(100.0 * self.count.confidence, 8)))
    }

    /// The values that agree with the count.
    pub fn interval(&self) -> String {
        let errors = self.rate.interval_errors.unwrap_or_default();
        match &self.rate.stretches[..] {
            [only] => self.stretch(*only, errors),
            several => {
                let error = errors.into_iter().flatten().reduce(f64::max);
                Vec::from_iter(several.iter().map(|&ends| self.stretch(ends, [error; 2]))).join(", or ")
            }
        }
    }

    fn stretch(&self, ends: [Option<f64>; 2], errors: [Option<f64>; 2]) -> String {
        match [0, 1].map(|side| Some(self.shown(ends[side]?, errors[side]))) {
            [Some(low), Some(high)] => format!("from {low} to {high}"),
            [Some(low), None] => format!("from {low} to beyond the range"),
            [None, Some(high)] => format!("from below the range to {high}"),
            [None, None] => "not within the range that was searched".to_owned(),
        }
    }

    /// Such as "69 procs of crusader in 1,543 steps".
    pub fn what_was_seen(&self) -> String {
        let Count { proc, seen, fights, .. } = self.count;
        let each = self.play(|length| length);
        let play = if *fights == 1 { each } else { format!("{} fights of {each}", in_digits(*fights)) };
        let which = if proc == "proc" { String::new() } else { format!(" of {proc}") };
        format!("{}{which} in {play}", counted(in_digits(*seen), "proc"))
    }

    /// The length of a fight, as `scaled`.
    fn play(&self, scaled: impl Fn(f64) -> f64) -> String {
        match self.count.length {
            FightLength::Steps(steps) => counted(in_digits(scaled(steps as f64) as u64), "step"),
            _ => format!("{} s", short(scaled(self.rate.fit.results.length.unwrap_or_default()))),
        }
    }

    /// How to read the interval, a sentence or two each.
    pub fn remarks(&self) -> Vec<String> {
        let mut remarks = Vec::new();
        let (fit, seen) = (&self.rate.fit, self.count.seen as f64);
        if fit.standard_error.is_none() && fit.miss.abs() > 1e-4 * seen {
            remarks.push(format!(
                "No value in the range makes the mean count {}. This one comes nearest, with {}, so read the interval.",
                in_digits(self.count.seen),
                rough(seen + fit.miss)
            ));
        } else if self.count.seen == 0 {
            remarks.push("With no procs, the value says little. Read the interval.".to_owned());
        }
        let own = format!("{} = {}", self.param, short(self.model.param(self.param).unwrap_or_default()));
        remarks.extend(self.rate.agrees_with_model.map(|agrees| match agrees {
            true => format!("With the model's own {own}, chance alone can explain the count."),
            false => format!(
                "With the model's own {own}, the count disagrees with this model and these attempts. Check which hits \
                 can proc, and how many there were."
            ),
        }));
        remarks.push(self.to_halve());
        remarks.extend(self.rate.interval_errors.map(|errors| {
            let largest = errors.into_iter().flatten().reduce(f64::max).filter(|&error| error > 0.0);
            let noise =
                largest.map(|error| format!(" That leaves its ends unsure by about {}.", short(significant(error, 1))));
            format!("The chances behind the interval are estimated.{}", noise.unwrap_or_default())
        }));
        remarks
    }

    /// An interval narrows as the root of the play, but as the play itself for as long as no proc is seen.
    fn to_halve(&self) -> String {
        let (times, in_all) = match self.count.seen {
            0 => (1, "twice the hits in all, and still no proc"),
            _ => (3, "four times the hits in all"),
        };
        let more = match self.count.fights {
            1 => self.play(|length| significant(times as f64 * length, 2)),
            fights => format!("{} such fights", in_digits(times * fights)),
        };
        format!("Halving the interval takes about {more} more: {in_all}.")
    }

    pub fn to_text(&self) -> String {
        let verdict = format!(
            "From {}: {} is {}\n{} interval: {}\n",
            self.what_was_seen(),
            self.param,
            self.value(),
            self.confidence(),
            self.interval()
        );
        let fight = &self.rate.fit.results;
        let method = self.rate.interval_estimate.as_ref().map_or_else(|| method_line(fight), estimate_line);
        [verdict, self.remarks().join("\n") + "\n", results(fight), method].join("\n")
    }
}
