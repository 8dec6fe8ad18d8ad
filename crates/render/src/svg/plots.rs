//! The chart of each question that has one.

use procchain_analysis::internal::Unit;
use procchain_analysis::{Axis, Mixing, Row, Until};

use super::chart::{Chart, Mark, Series};
use super::markup::shortened;
use crate::text::sweep::point;
use crate::text::versus::Scoreboard;

const MAX_POINTS: usize = 600;

/// The characters of a goal or of a model's name that fit in a chart.
const MAX_NAME: usize = 44;

/// Distances below this are rounding.
const FLOOR: f64 = 1e-12;

/// The chance of being done, which never passes that of the goal. `None` if there is no curve.
pub fn until(way: &Until, goal: &str) -> Option<Chart> {
    let mut chart = way_to_goal(way, &format!("steps until {}", shortened(goal, MAX_NAME)), |steps| steps)?;
    chart.whole_x = true;
    Some(chart)
}

/// The same against time, where the first step is at 0 s and each takes a `tick`.
pub fn until_in_seconds(way: &Until, goal: &str, tick: f64) -> Option<Chart> {
    way_to_goal(way, &format!("seconds until {}", shortened(goal, MAX_NAME)), |steps| (steps - 1.0).max(0.0) * tick)
}

fn way_to_goal(way: &Until, x_label: &str, x_of_steps: impl Fn(f64) -> f64) -> Option<Chart> {
    let curve = way.curve.as_ref()?;
    let errors = way.standard_errors.as_deref();
    let points = (0..)
        .zip(&curve.done)
        .map(|(entry, done)| (x_of_steps(f64::from(entry) * curve.stride), Some(done * way.chance)))
        .collect();
    let errors = errors.and_then(|errors| {
        Some(
            errors
                .curve
                .as_ref()?
                .done
                .iter()
                .zip(&curve.done)
                .map(|(error, done)| (error * way.chance).hypot(done * errors.chance))
                .collect(),
        )
    });
    let series = Series { errors: errors.unwrap_or_default(), ..Series::plain(points) };
    let mut chart = Chart::new(Mark::Line, x_label, "chance of being done", vec![series]);
    chart.from_zero = true;
    chart.percent = true;
    chart.level = Some(way.chance).filter(|&chance| chance < 1.0);
    Some(chart)
}

pub fn mixing(mixing: &Mixing) -> Chart {
    let last = mixing.distance.len() - 1;
    let steps = (0..last).step_by(last.div_ceil(MAX_POINTS).max(1)).chain([last]);
    let points = steps.map(|step| (step as f64, Some(mixing.distance[step].max(FLOOR).log10()))).collect();
    let mut chart =
        Chart::new(Mark::Line, "steps from the start", "distance from the long run", vec![Series::plain(points)]);
    chart.from_zero = true;
    chart.whole_x = true;
    chart.log_y = true;
    chart
}

/// A line for each model against the axis, or without one a bar for each.
pub fn versus(board: &Scoreboard) -> Chart {
    let mut rows: Vec<_> = board.found.rows.iter().collect();
    rows.sort_by(|a, b| a.at.unwrap_or(0.0).total_cmp(&b.at.unwrap_or(0.0)));
    let series = |(model, name): (usize, &String)| Series {
        name: shortened(name, MAX_NAME),
        points: rows
            .iter()
            .map(|row| (row.at.unwrap_or(model as f64), Some(row.values[model]).filter(|value| !value.is_nan())))
            .collect(),
        errors: rows.iter().map(|row| row.standard_errors.as_ref().map_or(0.0, |errors| errors[model])).collect(),
    };
    let mark = if board.axis().is_some() { Mark::Line } else { Mark::Bars(1.0) };
    let mut chart = Chart::new(
        mark,
        board.axis().unwrap_or_default(),
        board.label,
        board.names.iter().enumerate().map(series).collect(),
    );
    chart.percent = board.unit == Unit::Share;
    chart.places = board.found.crossovers.iter().map(|crossover| crossover.at).collect();
    chart
}

/// A chart for each metric against the last of `axes`, with a line for each point of the others.
pub fn sweep(axes: &[Axis], rows: &[Row]) -> Vec<Chart> {
    let Some((across, others)) = axes.split_last() else { return Vec::new() };
    let x = |row: &Row| row.params[&across.name];
    let chart = |(column, metric): (usize, &String)| {
        let series = |line: &[Row]| {
            let mut line: Vec<&Row> = line.iter().collect();
            line.sort_by(|a, b| x(a).total_cmp(&x(b)));
            let error = |row: &&Row| row.standard_errors.as_ref().and_then(|errors| errors[column]).unwrap_or(0.0);
            let points = line.iter().map(|row| (x(row), row.metrics[column])).collect();
            Series { name: point(line[0], others.len()), points, errors: line.iter().map(error).collect() }
        };
        Chart::new(Mark::Line, &across.name, metric, rows.chunks(across.values.len()).map(series).collect())
    };
    rows.iter().take(1).flat_map(|row| row.metrics.keys().enumerate()).map(chart).collect()
}
