//! Metrics over a grid of params.

use std::sync::atomic::{AtomicU64, Ordering};

use dashu_ratio::RBig;
use indexmap::IndexMap;
use procchain_model::internal::{Explain, Number, Span, constant, count, error, error_at, rules_of};
use procchain_model::{Diagnostic, Model, Source};
use rayon::prelude::*;

use crate::answer::{Groundwork, Horizon};
use crate::error::position_of;
use crate::fight::length_in_ticks;
use crate::metric::Metric;
use crate::{Error, Options, Results};

/// The most points in a grid.
const MAX_POINTS: usize = 100_000;

/// A param and the values that it takes.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Axis {
    /// The param, or `tick` for the model's tick.
    pub name: String,
    /// In order.
    pub values: Vec<f64>,
}

impl Axis {
    /// An axis with the given values.
    pub fn new(name: impl Into<String>, values: impl IntoIterator<Item = f64>) -> Self {
        Self { name: name.into(), values: values.into_iter().collect() }
    }

    /// Reads `NAME=FROM:TO:STEP` or `NAME=A,B,C`. Steps are taken in exact decimals, so `0:0.3:0.1` ends at 0.3.
    ///
    /// # Errors
    /// If it has neither form, the step leads away from `TO`, or there would be more than 100,000 values.
    pub fn parse(text: &str) -> Result<Self, Error> {
        let source = Source::new("--vary", text);
        let whole = Span::of(&source, source.text());
        let malformed = || {
            error_at(&whole, "expected NAME=FROM:TO:STEP or NAME=A,B,C")
                .help("for example, `haste=0:0.3:0.05`, with decimal points")
        };
        let (name, values) = source.text().split_once('=').ok_or_else(malformed)?;
        let number = |text: &str| -> Result<RBig, Diagnostic> {
            let span = Span::of(&source, text);
            constant::<f64>(&span).map(|rounded| constant(&span).unwrap_or_else(|_| RBig::from_float(rounded)))
        };
        let values = match values.split(':').collect::<Vec<_>>()[..] {
            [list] => list.split(',').map(number).collect::<Result<_, _>>()?,
            [from, to, step] => steps(number(from)?, &number(to)?, &number(step)?, &Span::of(&source, step))?,
            _ => return Err(malformed().into()),
        };
        Ok(Self::new(name.trim(), values.iter().map(RBig::approx)))
    }
}

fn steps(from: RBig, to: &RBig, step: &RBig, place: &Span) -> Result<Vec<RBig>, Error> {
    let Some(last) = (!step.is_zero()).then(|| (to - &from) / step).filter(|last| *last >= RBig::ZERO) else {
        return Err(error_at(place, "this step never gets from FROM to TO")
            .help("give a step that is not 0, and negative only to go down")
            .into());
    };
    let points = last.round_down().approx() + 1.0;
    check_points(points)?;
    Ok((0..points as u64).map(|index| &from + step * RBig::from(index)).collect())
}

fn check_points(points: f64) -> Result<(), Error> {
    if points <= MAX_POINTS as f64 {
        return Ok(());
    }
    let shown = if points < 1e15 { count(points as u64) } else { format!("{points:.1e}") };
    let message = format!("a grid of {shown} points is past the limit of {}", count(MAX_POINTS));
    Err(Error::TooLarge(error(message).help("take larger steps, or vary fewer params")))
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
    fn new(values: &[(&str, f64)], metrics: &[Metric], results: Result<Results, Error>) -> Self {
        let found = results.as_ref().ok();
        let each = |figure: &dyn Fn(&Metric) -> Option<f64>| {
            metrics.iter().map(|metric| (metric.path.clone(), figure(metric))).collect()
        };
        let estimate = found.and_then(|results| results.estimate.as_ref());
        Self {
            params: values.iter().map(|&(name, value)| (name.to_owned(), value)).collect(),
            metrics: each(&|metric| metric.of(found?)),
            standard_errors: estimate.map(|_| each(&|metric| metric.of(found?).and(metric.error(found?)))),
            warnings: estimate.map(|estimate| estimate.warnings.clone()).unwrap_or_default(),
            error: results.err().map(|error| error.note(at_point(values))),
        }
    }
}

/// Solves the model at every point of a grid, in parallel. The last axis changes fastest.
///
/// A metric is a path into the JSON results, such as `buffs.gaze.uptime`. With none given, they are each buff's uptime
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
    for (index, axis) in axes.iter().enumerate() {
        check_variable(model, &axis.name)?;
        if axes[..index].iter().any(|earlier| earlier.name == axis.name) {
            return Err(error(format!("`{}` is varied twice", axis.name))
                .help("list all its values in one `--vary`")
                .into());
        }
    }
    check_points(axes.iter().map(|axis| axis.values.len() as f64).product())?;
    length.map(|length| length_in_ticks(length, rules_of(model))).transpose()?;
    let paths =
        if metrics.is_empty() { usual_metrics(model) } else { metrics.iter().map(|&path| path.to_owned()).collect() };
    let metrics = paths.iter().map(|path| Metric::new(model, path, length.is_some())).collect::<Result<Vec<_>, _>>()?;
    let details = metrics.iter().any(Metric::needs_details);

    let points: usize = axes.iter().map(|axis| axis.values.len()).product();
    let horizon = length.map_or(Horizon::LongRun, |length| Horizon::Fight { length, details });
    let (quiet, done) = (options.quiet(), AtomicU64::new(0));
    let row = |point: usize, results: Result<Results, Error>| {
        options.progress().report("points", done.fetch_add(1, Ordering::Relaxed) + 1, Some(points as u64));
        Row::new(&values_at(axes, point), &metrics, results)
    };
    let at = |point: usize| Ok::<_, Error>(model.with_values(&values_at(axes, point))?);
    let begin = |point: usize| match at(point).and_then(|model| horizon.begin(&model, &quiet)) {
        Ok(Groundwork::Exact(results)) => Ok(row(point, Ok(*results))),
        Ok(groundwork) => Err(groundwork),
        Err(error) => Ok(row(point, Err(error))),
    };
    let begun: Vec<Result<Row, Groundwork>> = (0..points).into_par_iter().map(begin).collect();
    let shared = quiet.clone().shared_among(begun.iter().filter(|point| point.is_err()).count().max(2));
    let finish = |(point, begun): (usize, Result<Row, Groundwork>)| {
        begun.unwrap_or_else(|groundwork| {
            row(point, at(point).and_then(|model| horizon.finish(&model, groundwork, &shared)))
        })
    };
    Ok(begun.into_iter().enumerate().map(finish).collect())
}

/// Checks that `name` is a param or the tick.
pub(crate) fn check_variable(model: &Model, name: &str) -> Result<(), Error> {
    if name == "tick" && !model.has_triggers() {
        Ok(())
    } else {
        position_of("param", name, model.params().map(|(name, _)| name)).map(drop)
    }
}

/// A note that says where an error arose.
pub(crate) fn at_point(values: &[(&str, f64)]) -> String {
    format!("at {}", values.iter().map(|(name, value)| format!("{name}={value}")).collect::<Vec<_>>().join(", "))
}

fn values_at(axes: &[Axis], mut point: usize) -> Vec<(&str, f64)> {
    let mut values = Vec::new();
    for axis in axes.iter().rev() {
        values.insert(0, (axis.name.as_str(), axis.values[point % axis.values.len()]));
        point /= axis.values.len();
    }
    values
}

fn usual_metrics(model: &Model) -> Vec<String> {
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
