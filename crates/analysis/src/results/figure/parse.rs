//! From a path that someone typed to its metric, or to what they may have meant.

use indexmap::IndexSet;
use procchain_model::internal::{
    Explain, Kind, Setting, Span, constant, error, in_one_line, list, rules_of, suggest, without_equipped,
};
use procchain_model::{Model, Source, remedy};
use strum::VariantArray;

use super::definition::{Condition, Owner, Shape, Topic};
use super::metric::{Metric, WORTH};
use super::quantity::Quantity;
use crate::common::error::Error;
use crate::common::frame::{Frame, Horizon};
use crate::common::quantile::QuantileLevel;

impl Metric {
    /// The metric of `model` at `path`, which must be one number that exists within `frame`.
    pub(crate) fn parse(model: &Model, frame: &Frame, path: &str) -> Result<Self, Error> {
        let keys = keys_of(path.strip_prefix(WORTH).unwrap_or(path));
        let metric =
            Self { is_worth: path.starts_with(WORTH), ..find(model, &keys).map_err(|help| unknown(path).help(help))? };
        if metric.is_worth && metric.quantity.owner() != Owner::Gain && find(&without_equipped(model)?, &keys).is_err()
        {
            let report = error(format!("`{path}` has nothing to take off, as `{}` comes with the items", metric.owner));
            return Err(report.help(format!("leave out `{WORTH}`")).into());
        }
        if metric.quantity.is_of_fight() && frame.horizon() == Horizon::LongRun {
            return Err(unknown(path).help(remedy!["that belongs to a fight: give ", Setting::Length]).into());
        }
        if metric.quantity.topic() == Topic::Until {
            let no_goal = || {
                error(format!("the metric `{path}` needs a goal")).help(remedy![
                    "give ",
                    Setting::Goal,
                    " or ",
                    Setting::Proc
                ])
            };
            let goal = frame.goal.as_ref().ok_or_else(no_goal)?;
            goal.bind(model)?;
            let lacking = match metric.quantity.definition().condition {
                Some(Condition::StepLimit) if goal.within.is_none() => Some(("a limit on steps", Setting::Within)),
                Some(Condition::Budget) if goal.budgets.is_empty() => Some(("a budget", Setting::Budget)),
                _ => None,
            };
            if let Some((what, setting)) = lacking {
                return Err(error(format!("the metric `{path}` needs {what}")).help(remedy!["give ", setting]).into());
            }
        }
        Ok(metric)
    }
}

fn unknown(path: &str) -> procchain_model::Diagnostic {
    error(format!("there is no metric `{path}`"))
}

/// The key of a quantile has a point in it.
fn keys_of(path: &str) -> Vec<&str> {
    match path
        .rsplit_once("quantiles.")
        .filter(|(_, level)| level.starts_with(|first: char| first.is_ascii_digit() || first == '.'))
    {
        Some((before, _)) => {
            let (keys, quantile) = path.split_at(before.len() + "quantiles".len());
            keys.split('.').chain([&quantile[1..]]).collect()
        }
        None => path.split('.').collect(),
    }
}

/// Every metric of `model`, with its keys. A list, or a set of quantiles, stands once, as a whole.
fn candidates(model: &Model) -> Vec<(Vec<String>, Metric)> {
    let exists = |quantity: &&Quantity| match quantity.definition().condition {
        None | Some(Condition::StepLimit | Condition::Budget) => true,
        Some(Condition::Tick) => !model.has_triggers(),
        Some(Condition::Triggers) => model.has_triggers(),
    };
    let metrics = Quantity::VARIANTS.iter().filter(exists).flat_map(|quantity| quantity.of_each(model));
    metrics.map(|metric| (metric.keys(), metric)).collect()
}

/// Narrows the candidates down a key at a time. If that leaves none or several, says what would work.
fn find(model: &Model, keys: &[&str]) -> Result<Metric, String> {
    let mut left = candidates(model);
    let mut depth = 0;
    loop {
        let parent = keys[..depth].join(".");
        if let Some((_, metric)) = left.iter().find(|(own, _)| own.len() == depth) {
            return with_entry(model, metric.clone(), &keys[depth..]);
        }
        let known: IndexSet<String> = left.iter().map(|(own, _)| own[depth].clone()).collect();
        let Some(key) = keys.get(depth) else { return Err(format!("add a key: {}", list(&known))) };
        left.retain(|(own, _)| own[depth] == *key);
        if left.is_empty() {
            return Err(if depth == 0 {
                unknown_section(key)
            } else {
                suggest(key, &known, &format!("keys under `{parent}`"))
            });
        }
        depth += 1;
    }
}

fn unknown_section(key: &str) -> String {
    let is_its_section = |quantity: &Quantity| quantity.definition().path.split('.').next() == Some(key);
    if Quantity::VARIANTS.iter().any(is_its_section) {
        return format!("this model has nothing under `{key}`");
    }
    "a metric is the path of a number in the JSON, such as `buffs.NAME.uptime`, `stats.NAME`, `gaps.PROC.mean` or \
     `until.steps.mean`"
        .to_owned()
}

/// `metric`, at the index that the `rest` of the keys give if it is a list.
fn with_entry(model: &Model, metric: Metric, rest: &[&str]) -> Result<Metric, String> {
    if metric.quantity.is_quantile() {
        return with_level(metric, rest);
    }
    let is_list = matches!(metric.quantity.definition().shape, Shape::Distribution | Shape::Series);
    match (is_list, rest) {
        (false, []) => Ok(metric),
        (false, _) => Err(format!("the path ends at `{metric}`")),
        (true, []) => Err(format!("add an index, as in `{metric}.0`")),
        (true, [index, more @ ..]) => match (index.parse::<usize>(), last_index(model, &metric)) {
            (Ok(_), _) if !more.is_empty() => Err(format!("the path ends at `{metric}.{index}`")),
            (Ok(index), last) if last.is_none_or(|last| index <= last) => Ok(metric.at(index)),
            (_, Some(last)) => Err(format!("`{metric}` takes an index from 0 to {last}")),
            (_, None) => Err(format!("`{metric}` takes an index from 0")),
        },
    }
}

fn with_level(quantiles: Metric, rest: &[&str]) -> Result<Metric, String> {
    let needs_level = || format!("add a level, as in `{quantiles}.0.9`");
    let [level] = rest else { return Err(needs_level()) };
    let source = Source::new("", level);
    let share = constant(&Span::of(&source, source.text())).map_err(|_| needs_level())?;
    let level = QuantileLevel::new(share).map_err(|fault| in_one_line(fault.diagnostic()))?;
    Ok(quantiles.at_level(level))
}

/// That of a stack distribution whose cap no param can move.
fn last_index(model: &Model, list: &Metric) -> Option<usize> {
    let buff = rules_of(model).buffs.iter().find(|buff| buff.name == list.owner)?;
    let is_fixed =
        list.quantity == Quantity::StackDistribution && matches!(buff.max_stacks_expr.kind, Kind::Literal(_));
    is_fixed.then_some(buff.max_stacks as usize)
}
