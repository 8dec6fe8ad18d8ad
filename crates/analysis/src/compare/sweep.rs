//! Metrics over a grid of params.

use std::sync::atomic::{AtomicU64, Ordering};

use indexmap::IndexMap;
use procchain_model::Model;
use procchain_model::internal::{Explain, Kind, error, rules_of};
use rayon::prelude::*;

use super::axis::{Axis, at_point, check_points, check_variable, values_at};
use super::probe::{Probe, Reading};
use crate::common::error::Error;
use crate::common::options::Options;
use crate::exact::fight::length_in_ticks;
use crate::results::until::Goal;

/// The most columns that a whole distribution may become.
const MAX_COLUMNS: u32 = 1000;

/// What metrics are about, beyond the model. Start from the default, the long run, and assign the fields you need.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Frame {
    /// Averages are over a fight of this many seconds.
    pub length: Option<f64>,
    /// The goal of the metrics that begin with `until.`.
    pub goal: Option<Goal>,
}

/// One point of a grid.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Row {
    /// The value of each axis.
    pub params: IndexMap<String, f64>,
    /// The value of each metric; `None` where it has none, or the point failed.
    pub metrics: IndexMap<String, Option<f64>>,
    /// Why the point failed. It names the params.
    pub error: Option<Error>,
    /// If the point is an estimate, the standard error of each metric that has a value.
    pub standard_errors: Option<IndexMap<String, Option<f64>>>,
    /// Reasons to doubt those.
    pub warnings: Vec<String>,
}

impl Row {
    fn new(values: &[(&str, f64)], paths: &[String], reading: Result<Reading, Error>) -> Self {
        let named = |figures: Vec<Option<f64>>| paths.iter().cloned().zip(figures).collect();
        let (reading, error) = match reading {
            Ok(reading) => (reading, None),
            Err(error) if values.is_empty() => (Reading::missing(paths.len()), Some(error)),
            Err(error) => (Reading::missing(paths.len()), Some(error.note(at_point(values)))),
        };
        Self {
            params: values.iter().map(|&(name, value)| (name.to_owned(), value)).collect(),
            metrics: named(reading.values),
            standard_errors: reading.errors.map(named),
            warnings: reading.warnings,
            error,
        }
    }
}

/// Solves the model at every point of a grid, in parallel. The last axis changes fastest.
///
/// A metric is a path into the JSON results, such as `buffs.gaze.uptime`. It may also be a whole `stack_distribution`, or a path into the
/// [gaps](crate::gaps()) of a proc, such as `gaps.eye.quantiles.0.9`. With none given, they are each buff's uptime
/// and mean stacks, the rate of each proc and gain, and each stat. With a `length`, they are those of a fight that long. Points with
/// no exact answer are estimated, if the options allow it.
///
/// ```
/// # use procchain_analysis::{Axis, Model, Options, sweep};
/// let mongoose = Model::parse(
///     r#"(params: {"speed": 2.6}, tick: "speed",
///         buffs: [(name: "mongoose", duration: 15)],
///         procs: [(name: "hit", roll: Ppm(rate: 1), on_proc: [Apply("mongoose")])])"#,
/// )?;
/// let rows = sweep(&mongoose, &[Axis::parse("speed=1.5,3")?], &["buffs.mongoose.uptime"], None, &Options::default())?;
/// assert!((rows[1].metrics["buffs.mongoose.uptime"].unwrap() - (1.0 - 0.95_f64.powi(5))).abs() < 1e-15);
/// # Ok::<(), procchain_analysis::Error>(())
/// ```
///
/// # Errors
/// If an axis or a metric is unknown, or the grid has more than 100,000 points. A point that fails has its own error.
pub fn sweep(
    model: &Model,
    axes: &[Axis],
    metrics: &[&str],
    length: Option<f64>,
    options: &Options,
) -> Result<Vec<Row>, Error> {
    sweep_in(&Frame { length, goal: None }, model, axes, metrics, options)
}

/// As [`sweep()`], where a metric may also be a path into the way to the goal of `frame`, such as `until.steps.mean`.
///
/// ```
/// # use procchain_analysis::{Axis, Frame, Goal, Model, Options, sweep_in};
/// let drop = Model::parse(r#"(params: {"p": 0.1}, tick: 1, procs: [(name: "drop", roll: Chance("p"))])"#)?;
/// let mut frame = Frame::default();
/// frame.goal = Some(Goal::procs("drop", 3));
/// let rows = sweep_in(&frame, &drop, &[Axis::parse("p=0.25,0.5")?], &["until.steps.mean"], &Options::default())?;
/// assert!((rows[0].metrics["until.steps.mean"].unwrap() - 12.0).abs() < 1e-13);
/// # Ok::<(), procchain_analysis::Error>(())
/// ```
///
/// # Errors
/// As [`sweep()`].
pub fn sweep_in(
    frame: &Frame,
    model: &Model,
    axes: &[Axis],
    metrics: &[&str],
    options: &Options,
) -> Result<Vec<Row>, Error> {
    let (length_axis, points) = (check_axes(frame, model, axes)?, axes.iter().map(|axis| axis.values.len()).product());
    let at = |point: usize| {
        let mut values = values_at(axes, point);
        let length = length_axis.map(|axis| values.remove(axis).1).or(frame.length);
        Ok::<_, Error>((model.with_values(&values)?, length))
    };
    let models = || (0..points).filter_map(|point| Some(at(point).ok()?.0));
    let paths = if metrics.is_empty() {
        usual_metrics(model, frame)
    } else {
        metrics.iter().flat_map(|path| columns(path, model, models)).collect()
    };
    let probe = Probe::new(model, &paths, frame.length.is_some() || length_axis.is_some(), frame.goal.as_ref())?;

    let (quiet, done) = (options.quiet(), AtomicU64::new(0));
    let row = |point: usize, reading: Result<Reading, Error>| {
        options.progress().report("points", done.fetch_add(1, Ordering::Relaxed) + 1, Some(points as u64));
        Row::new(&values_at(axes, point), &paths, reading)
    };
    let begin = |point: usize| match at(point).and_then(|(model, length)| probe.begin(&model, length, &quiet)) {
        Ok(begun) => probe.read_if_done(begun).map(|reading| row(point, Ok(reading))),
        Err(error) => Ok(row(point, Err(error))),
    };
    let begun: Vec<_> = (0..points).into_par_iter().map(begin).collect();
    let shared = quiet.clone().shared_among(begun.iter().filter(|point| point.is_err()).count().max(2));
    let finish = |point: usize, begun| {
        row(point, at(point).and_then(|(model, length)| probe.finish(&model, length, begun, &shared)))
    };
    Ok(begun.into_iter().enumerate().map(|(point, begun)| begun.unwrap_or_else(|begun| finish(point, begun))).collect())
}

/// Returns the place of the axis that varies the length of the fight, if one does.
fn check_axes(frame: &Frame, model: &Model, axes: &[Axis]) -> Result<Option<usize>, Error> {
    let length_axis = axes.iter().position(|axis| axis.name == "length" && model.param("length").is_none());
    for (index, axis) in axes.iter().enumerate() {
        if axes[..index].iter().any(|earlier| earlier.name == axis.name) {
            return Err(error(format!("`{}` is varied twice", axis.name))
                .help("list all its values in one `--vary`")
                .into());
        }
        if Some(index) != length_axis {
            check_variable(model, &axis.name)?;
        } else if frame.length.is_some() {
            return Err(error("the length of the fight is both given and varied").help("leave out `--length`").into());
        }
    }
    check_points(axes.iter().map(|axis| axis.values.len() as f64).product())?;
    frame.length.map(|length| length_in_ticks(length, rules_of(model))).transpose()?;
    Ok(length_axis)
}

/// `path`; or for a whole stack distribution, each of its entries up to the highest cap of any of `models`.
fn columns<Models: Iterator<Item = Model>>(path: &str, model: &Model, models: impl FnOnce() -> Models) -> Vec<String> {
    let name = path.strip_prefix("buffs.").and_then(|rest| rest.strip_suffix(".stack_distribution"));
    let Some(buff) = model.buff_names().position(|buff| Some(buff) == name) else { return vec![path.to_owned()] };
    let (cap, written) =
        (|model: &Model| rules_of(model).buffs[buff].max_stacks, &rules_of(model).buffs[buff].max_stacks_expr.kind);
    let varied = (!matches!(written, Kind::Literal(_))).then(|| models().map(|model| cap(&model)).max()).flatten();
    match varied.unwrap_or(cap(model)) {
        cap @ ..MAX_COLUMNS => (0..=cap).map(|stacks| format!("{path}.{stacks}")).collect(),
        _ => vec![path.to_owned()],
    }
}

fn usual_metrics(model: &Model, frame: &Frame) -> Vec<String> {
    if frame.goal.is_some() {
        let gains = model.gain_names().map(|name| format!("until.gains.{name}.total"));
        let within = frame.goal.as_ref().and_then(|goal| goal.within).map(|_| "within");
        let figures = ["chance", "steps.mean", "steps.quantiles.0.9"].into_iter().chain(within);
        return figures.map(|figure| format!("until.{figure}")).chain(gains).collect();
    }
    let buffs =
        model.buff_names().flat_map(|name| [format!("buffs.{name}.uptime"), format!("buffs.{name}.mean_stacks")]);
    let procs = model.proc_names().map(|name| format!("procs.{name}.per_minute"));
    let gains = model.gain_names().map(|name| format!("gains.{name}.per_minute"));
    buffs
        .chain(procs)
        .chain(gains)
        .chain(rules_of(model).stats.iter().map(|stat| format!("stats.{}", stat.name)))
        .collect()
}
