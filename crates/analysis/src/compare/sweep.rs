//! Metrics over a grid of params.

use indexmap::IndexSet;
use procchain_model::internal::{Explain, Kind, Setting, error, rules_of};
use procchain_model::{Model, remedy};

use super::axis::{Axis, check_points, check_variable, values_at};
use super::points::{Points, model_at};
use super::row::{Row, mean_over};
use crate::common::error::Error;
use crate::common::frame::{Frame, Horizon};
use crate::common::options::Options;
use crate::common::quantile::QuantileLevel;
use crate::exact::fight::length_in_ticks;
use crate::planner::Query;
use crate::results::figure::{Metric, Quantity};

/// The most columns that a whole distribution may become.
const MAX_COLUMNS: u32 = 1000;

/// The metrics at `paths`, or else the usual ones, at every point of the grid.
pub(crate) fn sweep(
    model: &Model,
    axes: &[Axis],
    paths: &[&str],
    frame: &Frame,
    options: &Options,
) -> Result<Vec<Row>, Error> {
    sweep_rows(model, &[Vec::new()], axes, paths, frame, options)
}

/// The same for each of some `rows`, which give params their values unless the grid does.
pub(crate) fn sweep_rows(
    model: &Model,
    rows: &[Vec<(&str, f64)>],
    axes: &[Axis],
    paths: &[&str],
    frame: &Frame,
    options: &Options,
) -> Result<Vec<Row>, Error> {
    let length_axis = check_axes(frame, model, axes)?;
    let is_varied = |name: &str| axes.iter().any(|axis| axis.name == name);
    let set: IndexSet<&str> = rows.iter().flatten().map(|&(name, _)| name).filter(|name| !is_varied(name)).collect();
    set.iter().try_for_each(|name| check_variable(model, name))?;
    let grid: usize = axes.iter().map(|axis| axis.values.len()).product();
    check_points(rows.len() as f64 * grid as f64)?;
    let points = rows.len() * grid;
    let values = |point: usize| {
        let of_row = rows[point / grid].iter().copied().filter(|(name, _)| set.contains(name));
        Vec::from_iter(values_at(axes, point % grid).into_iter().chain(of_row))
    };
    let at = |point: usize| model_at(model, frame, length_axis, values(point));
    // Any one length stands for all, in telling which metrics exist.
    let frame = &Frame { length: frame.length.or(length_axis.map(|_| 1.0)), ..frame.clone() };
    let columns = columns(model, frame, (paths, &options.quantiles), &|| {
        (0..points).filter_map(|point| Some(at(point).ok()?.0))
    })?;
    let metrics = Vec::from_iter(columns.iter().map(|(_, metric)| metric.clone()));
    let queries = Query::all_for(&metrics, frame)?;
    if let Some(lengths) = frame.lengths.filter(|_| !Query::can_pool(model, &metrics, options)) {
        return mean_over(lengths, options, |length, options| {
            sweep_rows(
                model,
                rows,
                axes,
                paths,
                &Frame { length: Some(length), lengths: None, ..frame.clone() },
                options,
            )
        });
    }

    let all = Points { model, frame, length_axis, columns, queries };
    let mut found = all.rows(points, values, |_| 0, options);
    // A param that a row leaves has the model's value, which may follow those that it sets.
    for (point, row) in found.iter_mut().enumerate().filter(|(_, row)| row.params.len() < axes.len() + set.len()) {
        let Ok((model, _)) = at(point) else { continue };
        row.params.extend(set.iter().map(|&name| (name.to_owned(), model.param(name).unwrap_or(model.tick()))));
    }
    Ok(found)
}

/// Returns the place of the axis that varies the length of the fight, if one does.
pub(super) fn check_axes(frame: &Frame, model: &Model, axes: &[Axis]) -> Result<Option<usize>, Error> {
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
    (paths, levels): (&[&str], &[QuantileLevel]),
    models: &impl Fn() -> Models,
) -> Result<Vec<(String, Metric)>, Error> {
    let mut all: IndexSet<String> = IndexSet::new();
    if paths.is_empty() {
        all.extend(usual_metrics(model, frame, levels).iter().map(Metric::to_string));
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

fn usual_metrics(model: &Model, frame: &Frame, levels: &[QuantileLevel]) -> Vec<Metric> {
    let mut metrics = Vec::new();
    if let Some(goal) = &frame.goal {
        metrics.extend([Quantity::GoalChance.of(""), Quantity::StepsMean.of("")]);
        metrics.extend(Quantity::StepsQuantiles.of("").at_share(0.9));
        metrics.extend(levels.iter().map(|&level| Quantity::StepsQuantiles.of("").at_level(level)));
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
