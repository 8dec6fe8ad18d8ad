//! A path to one number in the results, such as `buffs.gaze.stack_distribution.3`.

use procchain_model::Model;
use procchain_model::internal::{Explain, Kind, Totals, error, list, rules_of, suggest};
use serde_json::Value;

use crate::averages::averages;
use crate::{ChainSize, Error, Results, SolverReport};

const FIGHT_DETAILS: [&str; 4] = ["uptime_sd", "mean_stacks_over_time", "mean_stacks_by_tick", "count_distribution"];

pub(crate) struct Metric {
    pub path: String,
}

impl Metric {
    /// Checks `path` against the shape of the model's results, for a fight or for the long run.
    pub fn new(model: &Model, path: &str, of_fight: bool) -> Result<Self, Error> {
        let unknown = |help: String| Error::from(error(format!("there is no metric `{path}`")).help(help));
        let blank = to_json(&blank_results(model, of_fight));
        let segments: Vec<&str> = path.split('.').collect();
        let mut value = &blank;
        for (depth, &segment) in segments.iter().enumerate() {
            let parent = segments[..depth].join(".");
            value = match value {
                Value::Object(_) if !of_fight && depth == 2 && (segment == "total" || FIGHT_DETAILS.contains(&segment)) => {
                    return Err(unknown(format!("`{segment}` belongs to a fight: sweep with `--length`")));
                }
                Value::Object(keys) => keys.get(segment).ok_or_else(|| match depth {
                    0 => unknown("a metric is a path into the JSON results, such as `buffs.NAME.uptime`, `procs.NAME.per_minute` or `stats.NAME`".into()),
                    _ => unknown(suggest(segment, keys.keys(), &format!("keys under `{parent}`"))),
                })?,
                Value::Array(entries) => match segment.parse::<usize>() {
                    Ok(index) if index < entries.len() || !has_fixed_length(model, &segments) => &Value::Null,
                    _ => return Err(unknown(format!("`{parent}` takes an index from 0 to {}", entries.len() - 1))),
                },
                _ => return Err(unknown(format!("the path ends at `{parent}`"))),
            };
        }
        match value {
            Value::Object(keys) => Err(unknown(format!("add a key: {}", list(keys.keys())))),
            Value::Array(_) => Err(unknown(format!("add an index, as in `{path}.0`"))),
            Value::String(_) => Err(unknown("that is text, not a number".into())),
            _ => Ok(Self { path: path.to_owned() }),
        }
    }

    /// Whether it needs more of a fight than its averages.
    pub fn needs_details(&self) -> bool {
        self.path.split('.').nth(2).is_some_and(|key| FIGHT_DETAILS.contains(&key))
    }

    /// `None` where the results have `null`, or a time series has ended. Past the end of a distribution is 0.
    pub fn of(&self, results: &Results) -> Option<f64> {
        let json = to_json(results);
        match json.pointer(&format!("/{}", self.path.replace('.', "/"))) {
            Some(value) => value.as_f64(),
            None => self.path.contains("_distribution.").then_some(0.0),
        }
    }

    /// Its standard error, if `results` are an estimate.
    pub fn error(&self, results: &Results) -> Option<f64> {
        let errors = serde_json::to_value(results.standard_errors.as_ref()?).unwrap_or_default();
        let listed = |path: &str| errors.pointer(&format!("/{}", path.replace('.', "/")));
        // Past the end of a distribution, nothing was seen: the smallest error in the list is the bound for that.
        let past_the_end =
            || listed(self.path.rsplit_once('.')?.0)?.as_array()?.iter().filter_map(Value::as_f64).reduce(f64::min);
        Some(listed(&self.path).map_or_else(past_the_end, Value::as_f64).unwrap_or(0.0))
    }

    /// The value, where one is needed.
    pub fn required(&self, results: &Results) -> Result<f64, Error> {
        let undefined = || {
            error(format!("`{}` has no value here", self.path))
                .note("a proc with no attempts has no chance per attempt")
        };
        self.of(results).ok_or_else(|| Error::NoAnswer(undefined()))
    }
}

/// A stack distribution whose cap no param can move.
fn has_fixed_length(model: &Model, segments: &[&str]) -> bool {
    let ["buffs", name, "stack_distribution", ..] = segments else { return false };
    rules_of(model).buffs.iter().any(|buff| buff.name == *name && matches!(buff.max_stacks_expr.kind, Kind::Literal(_)))
}

fn blank_results(model: &Model, of_fight: bool) -> Results {
    let rules = rules_of(model);
    let mut averages = averages(&Totals::new(rules), rules, &1.0, |figure| figure);
    if of_fight {
        averages.buffs.values_mut().for_each(|buff| {
            buff.uptime_sd = Some(0.0);
            *(if model.has_triggers() { &mut buff.mean_stacks_over_time } else { &mut buff.mean_stacks_by_tick }) =
                Some(vec![0.0]);
        });
        averages.add_gain_totals(1.0);
        averages.procs.values_mut().for_each(|proc| proc.count_distribution = Some(vec![0.0]));
    }
    Results::new(
        model,
        ChainSize::default(),
        SolverReport { method: "", residual: None, error_estimate: None },
        averages,
    )
}

fn to_json(results: &Results) -> Value {
    serde_json::to_value(results).unwrap_or_default()
}
