//! A path to one number in an answer, such as `buffs.gaze.stack_distribution.3`.

use procchain_model::Model;
use procchain_model::internal::{Explain, Kind, Totals, error, list, rules_of, suggest};
use serde::Serialize;
use serde_json::Value;

use crate::common::error::Error;
use crate::results::averages::{ChainSize, Results, SolverReport, UPTIME_QUANTILES};
use crate::results::details::Details;
use crate::results::from_totals::averages;

pub(crate) struct Metric {
    pub path: String,
    /// The keys that lead to it within its answer.
    keys: Vec<String>,
}

impl Metric {
    /// Checks `path` against the shape of the model's results, for a fight or for the long run.
    pub fn new(model: &Model, path: &str, of_fight: bool) -> Result<Self, Error> {
        let keys = keys_of(path);
        if !of_fight && (Details::of_path(path).any() || keys.get(2).is_some_and(|key| key == "total")) {
            return Err(unknown(path, "that belongs to a fight: give its `--length`".to_owned()));
        }
        if ["gaps", "until"].contains(&keys[0].as_str()) {
            return Err(unknown(path, format!("metrics of `{}` are for `sweep` and `versus`", keys[0])));
        }
        Self::within(model, path, 0, &to_json(blank_results(model, of_fight)))
    }

    /// Checks `path` against `shape`. Its first `skipped` keys say which answer it is in.
    pub fn within(model: &Model, path: &str, skipped: usize, shape: &Value) -> Result<Self, Error> {
        let (mut value, mut keys) = (shape, keys_of(path));
        for (depth, key) in keys.iter().enumerate() {
            let parent = keys[..depth].join(".");
            value = match value {
                Value::Object(known) => known.get(key).ok_or_else(|| match depth {
                    0 => unknown(path, "a metric is a path into the JSON results, such as `buffs.NAME.uptime`, `procs.NAME.per_minute` or `stats.NAME`".into()),
                    _ => unknown(path, suggest(key, known.keys(), &format!("keys under `{parent}`"))),
                })?,
                Value::Array(entries) => match key.parse::<usize>() {
                    Ok(index) if index < entries.len() || !has_fixed_length(model, &keys) => &Value::Null,
                    _ => return Err(unknown(path, format!("`{parent}` takes an index from 0 to {}", entries.len() - 1))),
                },
                _ => return Err(unknown(path, format!("the path ends at `{parent}`"))),
            };
        }
        match value {
            Value::Object(known) => Err(unknown(path, format!("add a key: {}", list(known.keys())))),
            Value::Array(_) => Err(unknown(path, format!("add an index, as in `{path}.0`"))),
            Value::String(_) => Err(unknown(path, "that is text, not a number".into())),
            _ => Ok(Self { path: path.to_owned(), keys: keys.split_off(skipped) }),
        }
    }

    /// `None` where the results have `null`, or a time series has ended. Past the end of a distribution is 0.
    pub fn of(&self, results: &Results) -> Option<f64> {
        self.of_json(&to_json(results))
    }

    /// Its standard error, if `results` are an estimate.
    pub fn error(&self, results: &Results) -> Option<f64> {
        self.error_of_json(&to_json(results))
    }

    pub fn of_json(&self, answer: &Value) -> Option<f64> {
        find(answer, &self.keys).map_or_else(|| self.distribution_in(answer).map(|_| 0.0), Value::as_f64)
    }

    pub fn error_of_json(&self, answer: &Value) -> Option<f64> {
        let errors = answer.get("standard_errors")?;
        // Past the end of a distribution, nothing was seen: the smallest error in the list is the bound for that.
        let past_the_end = || self.distribution_in(errors)?.iter().filter_map(Value::as_f64).reduce(f64::min);
        Some(find(errors, &self.keys).map_or_else(past_the_end, Value::as_f64).unwrap_or(0.0))
    }

    /// The distribution that it is an entry of, if it is one.
    fn distribution_in<'a>(&self, answer: &'a Value) -> Option<&'a Vec<Value>> {
        let parents = self.keys.split_last()?.1;
        find(answer, parents)?.as_array().filter(|_| parents.last().is_some_and(|key| key.ends_with("distribution")))
    }

    /// Why it has no value in `answer`, if that says.
    pub fn reason_in<'a>(&self, answer: &'a Value) -> Option<&'a str> {
        let is_left_out = answer["left_out"]
            .as_array()
            .into_iter()
            .flatten()
            .filter_map(Value::as_str)
            .any(|path| self.path.starts_with(path));
        match self.keys.iter().map(String::as_str).collect::<Vec<_>>()[..] {
            _ if is_left_out => Some("it takes too long to find exactly, but `--method estimate` gives it"),
            ["first", ..] => answer["first"]["reason"].as_str(),
            ["gains", _, "sd" | "quantiles", ..] => answer["reason"].as_str().or(Some("it needs `--estimate`")),
            [.., "chance_per_attempt"] => Some("a proc with no attempts has no chance per attempt"),
            _ => answer["reason"].as_str(),
        }
    }

    /// The value, where one is needed.
    pub fn required(&self, results: &Results) -> Result<f64, Error> {
        let answer = to_json(results);
        let undefined = || {
            error(format!("`{}` has no value here", self.path))
                .note(self.reason_in(&answer).unwrap_or("the fight has ended by then"))
        };
        self.of_json(&answer).ok_or_else(|| Error::NoAnswer(undefined()))
    }
}

fn unknown(path: &str, help: String) -> Error {
    error(format!("there is no metric `{path}`")).help(help).into()
}

/// The key of a quantile has a point in it.
fn keys_of(path: &str) -> Vec<String> {
    let (keys, quantile) = match path.split_once("quantiles.0.") {
        Some((before, digits)) => (&path[..before.len() + "quantiles".len()], Some(format!("0.{digits}"))),
        None => (path, None),
    };
    keys.split('.').map(str::to_owned).chain(quantile).collect()
}

fn find<'a>(answer: &'a Value, keys: &[String]) -> Option<&'a Value> {
    keys.iter().try_fold(
        answer,
        |value, key| if value.is_array() { value.get(key.parse::<usize>().ok()?) } else { value.get(key) },
    )
}

/// A stack distribution whose cap no param can move.
fn has_fixed_length(model: &Model, keys: &[String]) -> bool {
    let ["buffs", name, "stack_distribution", ..] = keys.iter().map(String::as_str).collect::<Vec<_>>()[..] else {
        return false;
    };
    rules_of(model).buffs.iter().any(|buff| buff.name == name && matches!(buff.max_stacks_expr.kind, Kind::Literal(_)))
}

fn blank_results(model: &Model, of_fight: bool) -> Results {
    let rules = rules_of(model);
    let mut averages = averages(&Totals::new(rules), rules, &1.0, |figure| figure);
    if of_fight {
        averages.buffs.values_mut().for_each(|buff| {
            (buff.uptime_sd, buff.uptime_quantiles) = (Some(0.0), Some(UPTIME_QUANTILES.into_iter().collect()));
            *(if model.has_triggers() { &mut buff.mean_stacks_over_time } else { &mut buff.mean_stacks_by_tick }) =
                Some(vec![0.0]);
        });
        averages.gains.values_mut().for_each(|gain| (gain.total, gain.total_sd) = (Some(0.0), Some(0.0)));
        averages.stats_sd = averages.stats.clone();
        averages.procs.values_mut().for_each(|proc| proc.count_distribution = Some(vec![0.0]));
    }
    Results::new(model, ChainSize::default(), SolverReport::named(""), averages)
}

pub(crate) fn to_json(answer: impl Serialize) -> Value {
    serde_json::to_value(answer).unwrap_or_default()
}
