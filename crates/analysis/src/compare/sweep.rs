//! Metrics over a grid of params.

use std::sync::atomic::{AtomicU64, Ordering};

use indexmap::IndexSet;
use procchain_model::internal::{Explain, Kind, Setting, error, rules_of};
use procchain_model::{Model, remedy};
use rayon::prelude::*;

use super::axis::{Axis, check_points, check_variable, values_at};
use super::row::{Row, mean_over};
use crate::choice::{Attempt, Query, Response};
use crate::common::error::Error;
use crate::common::frame::{Frame, Horizon};
use crate::common::options::Options;
use crate::exact::fight::length_in_ticks;
use crate::results::figure::{Metric, Quantity};

/// The most columns that a whole distribution may become.
const MAX_COLUMNS: u32 = 1000;

/// A point after its exact work. Most are done by then, and keep only their row.
enum Stage {
    Done(Box<Row>),
    NeedsEstimate(Vec<Attempt<Response>>),
}

/// The metrics at `paths`, or else the usual ones, at every point of the grid. All exact work is done first, on all
/// cores, since only then is it known how many estimates must share the budget.
pub(crate) fn sweep(
    model: &Model,
    axes: &[Axis],
    paths: &[&str],
    frame: &Frame,
    options: &Options,
) -> Result<Vec<Row>, Error> {
    let length_axis = check_axes(frame, model, axes)?;
    let points = axes.iter().map(|axis| axis.values.len()).product();
    let at = |point: usize| {
        let mut values = values_at(axes, point);
        let horizon = length_axis.map_or(frame.horizon(), |axis| Horizon::Fight(values.remove(axis).1));
        Ok::<_, Error>((model.with_values(&values)?, horizon))
    };
    // Any one length stands for all, in telling which metrics exist.
    let frame = &Frame { length: frame.length.or(length_axis.map(|_| 1.0)), ..frame.clone() };
    let columns = columns(model, frame, paths, &|| (0..points).filter_map(|point| Some(at(point).ok()?.0)))?;
    let metrics = Vec::from_iter(columns.iter().map(|(_, metric)| metric.clone()));
    let queries = Query::all_for(&metrics, frame)?;
    if let Some(lengths) = frame.lengths.filter(|_| !Query::can_pool(model, &metrics, options)) {
        return mean_over(lengths, options, |length, options| {
            sweep(model, axes, paths, &Frame { length: Some(length), lengths: None, ..frame.clone() }, options)
        });
    }

    let quiet = options.quiet();
    let done = AtomicU64::new(0);
    let row = |point: usize, responses: Result<Vec<Response>, Error>| {
        options.progress().report("points", done.fetch_add(1, Ordering::Relaxed) + 1, Some(points as u64));
        Row::new(&values_at(axes, point), &columns, responses)
    };
    let finish = |point: usize, attempts: Vec<Attempt<Response>>, options: &Options| {
        let (model, horizon) = at(point)?;
        queries
            .iter()
            .zip(attempts)
            .map(|(query, attempt)| query.over(horizon).finish(&model, attempt, options))
            .collect()
    };
    let attempt = |point: usize| {
        let attempts = at(point).and_then(|(model, horizon)| {
            queries.iter().map(|query| query.over(horizon).attempt(&model, &quiet)).collect::<Result<Vec<_>, _>>()
        });
        match attempts {
            Ok(attempts) if attempts.iter().any(Attempt::needs_estimate) => Stage::NeedsEstimate(attempts),
            attempts => {
                Stage::Done(row(point, attempts.map(|all| all.into_iter().filter_map(Attempt::exact).collect())).into())
            }
        }
    };
    let stages: Vec<Stage> = (0..points).into_par_iter().map(attempt).collect();
    let estimates = stages.iter().filter(|stage| matches!(stage, Stage::NeedsEstimate(_))).count();
    let shared = quiet.clone().shared_among(estimates.max(2));
    let complete = |(point, stage)| match stage {
        Stage::Done(row) => *row,
        Stage::NeedsEstimate(attempts) => row(point, finish(point, attempts, &shared)),
    };
    Ok(stages.into_iter().enumerate().map(complete).collect())
}

/// Returns the place of the axis that varies the length of the fight, if one does.
fn check_axes(frame: &Frame, model: &Model, axes: &[Axis]) -> Result<Option<usize>, Error> {
    let length_axis = axes.iter().position(|axis| axis.name == "length" && model.param("length").is_none());
    for (index, axis) in axes.iter().enumerate() {
        if axes[..index].iter().any(|earlier| earlier.name == axis.name) {
            return Err(error(format!("`{}` is varied twice", axis.name)).help("list all its values together").into());
        }
        if Some(index) != length_axis {
            check_variable(model, &axis.name)?;
        } else if frame.horizon() != Horizon::LongRun {
            return Err(error("the length of the fight is both given and varied")
                .help(remedy!["leave out ", Setting::Length])
                .into());
        }
    }
    check_points(axes.iter().map(|axis| axis.values.len() as f64).product())?;
    if let Horizon::Fight(length) = frame.horizon() {
        length_in_ticks(length, rules_of(model))?;
    }
    Ok(length_axis)
}

/// Each metric with its path, once. A whole stack distribution stands for its entries, up to the highest cap in any of
/// `models`.
fn columns<Models: Iterator<Item = Model>>(
    model: &Model,
    frame: &Frame,
    paths: &[&str],
    models: &impl Fn() -> Models,
) -> Result<Vec<(String, Metric)>, Error> {
    let mut all: IndexSet<String> = IndexSet::new();
    if paths.is_empty() {
        all.extend(usual_metrics(model, frame).iter().map(Metric::to_string));
    }
    for &path in paths {
        let whole = Quantity::StackDistribution.of_each(model).position(|list| list.to_string() == path);
        match whole.map(|buff| highest_cap(model, buff, models)) {
            Some(cap @ ..MAX_COLUMNS) => all.extend((0..=cap).map(|stacks| format!("{path}.{stacks}"))),
            _ => all.extend([path.to_owned()]),
        }
    }
    all.into_iter().map(|path| Metric::parse(model, frame, &path).map(|metric| (path, metric))).collect()
}

fn highest_cap<Models: Iterator<Item = Model>>(model: &Model, buff: usize, models: &impl Fn() -> Models) -> u32 {
    let cap = |model: &Model| rules_of(model).buffs[buff].max_stacks;
    let is_fixed = matches!(rules_of(model).buffs[buff].max_stacks_expr.kind, Kind::Literal(_));
    let varied = if is_fixed { None } else { models().map(|model| cap(&model)).max() };
    varied.unwrap_or(cap(model))
}

fn usual_metrics(model: &Model, frame: &Frame) -> Vec<Metric> {
    let mut metrics = Vec::new();
    if let Some(goal) = &frame.goal {
        metrics.extend([Quantity::GoalChance.of(""), Quantity::StepsMean.of("")]);
        metrics.extend(Quantity::StepsQuantiles.of("").at_share(0.9));
        metrics.extend(goal.within.map(|_| Quantity::GoalWithin.of("")));
        metrics.extend(Quantity::GainToGoal.of_each(model));
    } else {
        metrics.extend(model.buff_names().flat_map(|buff| [Quantity::Uptime.of(buff), Quantity::MeanStacks.of(buff)]));
        for quantity in [Quantity::ProcsPerMinute, Quantity::GainPerMinute, Quantity::StatAverage] {
            metrics.extend(quantity.of_each(model));
        }
    }
    metrics
}
