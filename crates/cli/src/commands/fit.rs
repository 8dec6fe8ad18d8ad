use clap::Args;
use procchain_analysis::{Results, fit, fit_in_fight};
use procchain_model::internal::short;
use procchain_render::text;
use serde::Serialize;
use serde_json::{Value, json};

use crate::common::{Question, parse_length, parse_number};
use crate::estimating::{Estimating, warn_of};
use crate::failure::{Outcome, warn};

/// Find the value of a param that meets a target
#[derive(Args)]
#[command(after_help = "\
Example:
  procchain fit dota-constant --vary c=0.01:0.5 --target procs.bash.chance_per_attempt=25%")]
pub struct Fit {
    /// The param, and the range to search
    #[arg(long, value_name = "NAME=LOW:HIGH", value_parser = parse_range)]
    vary: (String, f64, f64),

    /// A path into the JSON results, and the value that it should have
    #[arg(long, value_name = "METRIC=VALUE", value_parser = parse_target)]
    target: (String, f64),

    /// For a metric of a fight this long, not the long run: 330, 5:30 or 5m
    #[arg(long, value_name = "L", value_parser = parse_length, allow_negative_numbers = true)]
    length: Option<f64>,

    #[command(flatten)]
    question: Question,

    #[command(flatten)]
    estimating: Estimating,
}

fn parse_range(text: &str) -> Result<(String, f64, f64), String> {
    let parts = text
        .split_once('=')
        .and_then(|(name, range)| Some((name, range.split_once(':').filter(|(_, high)| !high.contains(':'))?)));
    let (name, (low, high)) = parts.ok_or("expected a param and two ends, such as `p=0:1`")?;
    Ok((name.trim().to_owned(), parse_number(low)?, parse_number(high)?))
}

fn parse_target(text: &str) -> Result<(String, f64), String> {
    let (metric, value) =
        text.split_once('=').ok_or("expected a metric and a value, such as `buffs.gaze.uptime=50%`")?;
    Ok((metric.trim().to_owned(), parse_number(value)?))
}

#[derive(Serialize)]
struct Answer<'a> {
    #[serde(flatten)]
    results: &'a Results,
    fit: Value,
}

impl Fit {
    pub fn run(self) -> Outcome {
        let (model, (param, low, high), (metric, target)) = (self.question.load()?, &self.vary, &self.target);
        let found = self.question.common.work(|options| match (self.length, self.estimating.apply(options)) {
            (Some(length), options) => fit_in_fight(&model, length, param, *low..=*high, metric, *target, &options),
            (None, options) => fit(&model, param, *low..=*high, metric, *target, &options),
        })?;
        warn_of(found.results.estimate.as_ref());
        if let Some(skipped) = &found.skipped {
            warn(format!("part of the range was not searched: {}", skipped.diagnostic().message()));
        }
        if found.standard_error.is_none() && found.miss.abs() > 1e-9 * target.abs().max(1.0) {
            warn(format!(
                "this misses the target by {:.1e}: more digits would give times that add up too many states",
                found.miss
            ));
        }
        if !found.others.is_empty() {
            let others: Vec<_> = found.others.iter().take(5).map(|&other| short(other)).collect();
            warn(format!(
                "several values of `{param}` meet the target, and this is the lowest found; others are {}",
                others.join(", ")
            ));
        }
        let mut fit = json!({"param": param, "value": found.value, "metric": metric, "target": target, "miss": found.miss, "others": found.others});
        found.standard_error.into_iter().for_each(|error| fit["standard_error"] = json!(error));
        self.question.answer(&Answer { results: &found.results, fit }, || {
            format!(
                "{param} = {} gives {metric} = {}\n\n{}{}",
                found.standard_error.map_or_else(
                    || short(found.value),
                    |error| text::measured(found.value, Some(error), text::Unit::Plain)
                ),
                short(*target),
                text::results(&found.results),
                found
                    .results
                    .estimate
                    .as_ref()
                    .map(|estimate| format!("\n{}", text::estimate_line(estimate)))
                    .unwrap_or_default()
            )
        })
    }
}
