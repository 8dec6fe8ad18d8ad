//! The value of a param that meets a target.

use std::ops::RangeInclusive;

use clap::Args;
use procchain_analysis::{Error, Fit, Model, Options, fit, fit_in_fight};
use procchain_model::internal::short;
use procchain_render::text::{self, Unit};
use serde_json::{Value, json};

use crate::answer::{Answer, warnings_of};
use crate::numbers::{parse_length, parse_number};
use crate::slips;

#[derive(Args)]
pub struct Question {
    /// The param, and the range to search
    #[arg(long, value_name = "NAME=LOW:HIGH", value_parser = parse_range)]
    vary: Range,

    /// A path into the JSON results, and the value that it should have
    #[arg(long, value_name = "METRIC=VALUE", value_parser = parse_target)]
    target: (String, f64),

    /// For a metric of a fight this long, not the long run: 330, 5:30 or 5m
    #[arg(long, value_name = "L", value_parser = parse_length, allow_negative_numbers = true)]
    length: Option<f64>,
}

#[derive(Clone)]
struct Range {
    param: String,
    ends: RangeInclusive<f64>,
    as_typed: String,
}

fn parse_range(text: &str) -> Result<Range, String> {
    let parts = text
        .split_once('=')
        .and_then(|(name, range)| Some((name, range.split_once(':').filter(|(_, high)| !high.contains(':'))?)));
    let (name, (low, high)) = parts.ok_or("expected a param and two ends, such as `p=0:1`")?;
    Ok(Range {
        param: name.trim().to_owned(),
        ends: parse_number(low)?..=parse_number(high)?,
        as_typed: text.to_owned(),
    })
}

fn parse_target(text: &str) -> Result<(String, f64), String> {
    let (metric, value) =
        text.split_once('=').ok_or("expected a metric and a value, such as `buffs.gaze.uptime=50%`")?;
    Ok((metric.trim().to_owned(), parse_number(value)?))
}

pub struct Fitted<'a> {
    question: &'a Question,
    found: Fit,
    slips: Vec<String>,
}

impl Question {
    pub fn ask(&self, model: &Model, options: &Options) -> Result<Fitted<'_>, Error> {
        let Range { param, ends, as_typed } = &self.vary;
        let (metric, target) = &self.target;
        let found = match self.length {
            Some(length) => fit_in_fight(model, length, param, ends.clone(), metric, *target, options),
            None => fit(model, param, ends.clone(), metric, *target, options),
        }?;
        Ok(Fitted { question: self, found, slips: slips::of_axis(as_typed, &[model]) })
    }
}

impl Answer for Fitted<'_> {
    fn to_json(&self) -> Value {
        let Self { question: Question { vary: Range { param, .. }, target: (metric, target), .. }, found, .. } = self;
        let mut answer = json!(found.results);
        answer["fit"] = json!({"param": param, "value": found.value, "metric": metric, "target": target, "miss": found.miss, "others": found.others});
        found.standard_error.into_iter().for_each(|error| answer["fit"]["standard_error"] = json!(error));
        answer
    }

    fn to_text(&self) -> String {
        let Self { question: Question { vary: Range { param, .. }, target: (metric, target), .. }, found, .. } = self;
        let value = found
            .standard_error
            .map_or_else(|| short(found.value), |error| text::measured(found.value, Some(error), Unit::Plain));
        let estimate = found.results.estimate.as_ref().map(|estimate| format!("\n{}", text::estimate_line(estimate)));
        format!(
            "{param} = {value} gives {metric} = {}\n\n{}{}",
            short(*target),
            text::results(&found.results),
            estimate.unwrap_or_default()
        )
    }

    fn warnings(&self) -> Vec<String> {
        let Self { question: Question { vary: Range { param, .. }, target: (_, target), .. }, found, .. } = self;
        let mut warnings = [self.slips.clone(), warnings_of(found.results.estimate.as_ref())].concat();
        if let Some(skipped) = &found.skipped {
            warnings.push(format!("part of the range was not searched: {}", skipped.diagnostic().message()));
        }
        if found.standard_error.is_none() && found.miss.abs() > 1e-9 * target.abs().max(1.0) {
            warnings.push(format!(
                "this misses the target by {:.1e}: more digits would give times that add up too many states",
                found.miss
            ));
        }
        if !found.others.is_empty() {
            let others: Vec<_> = found.others.iter().take(5).map(|&other| short(other)).collect();
            warnings.push(format!(
                "several values of `{param}` meet the target, and this is the lowest found; others are {}",
                others.join(", ")
            ));
        }
        warnings
    }
}
