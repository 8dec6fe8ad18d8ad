//! Metrics over a grid of params.

use std::collections::BTreeSet;

use clap::Args;
use procchain_analysis::{Axis, Diagnostic, Error, Model, Options, Row, sweep_in};
use procchain_model::internal::{Explain, counted, error, short};
use procchain_render::csv;
use procchain_render::svg::{self, Chart, Mark, Series};
use procchain_render::text::{Table, Unit, measured};
use serde_json::{Value, json};

use crate::answer::Answer;
use crate::framing::Framing;
use crate::slips;

/// Failed points to explain in full. The rest are named in a line each.
const EXPLAINED: usize = 3;

#[derive(Args)]
pub struct Question {
    /// A param, `tick` or `length`, and its values; may be repeated, and the last changes fastest
    #[arg(long, required = true, value_name = "NAME=FROM:TO:STEP|NAME=A,B,C")]
    pub vary: Vec<String>,

    /// A path into the JSON results, `gaps.PROC.…` or `until.…`; may be repeated [default: uptimes, mean stacks, proc rates and stats]
    #[arg(long, value_name = "M")]
    pub metric: Vec<String>,

    #[command(flatten)]
    pub framing: Framing,
}

pub struct Swept<'a> {
    name: &'a str,
    axes: Vec<Axis>,
    rows: Vec<Row>,
    slips: Vec<String>,
}

impl Question {
    fn axes(&self) -> Result<Vec<Axis>, Error> {
        self.vary.iter().map(|text| Axis::parse(text)).collect()
    }

    /// Refuses, before any work, a grid that could not be plotted.
    pub fn check_plot(&self) -> Result<(), Error> {
        let lines: f64 = self.axes()?.iter().rev().skip(1).map(|axis| axis.values.len() as f64).product();
        if lines > svg::MAX_SERIES as f64 {
            let message = format!("this plot would have {lines} lines, past the limit of {}", svg::MAX_SERIES);
            return Err(error(message)
                .help("the last `--vary` is the x axis: put the longest there, or use `--format csv`")
                .into());
        }
        Ok(())
    }

    pub fn ask<'a>(&self, model: &'a Model, options: &Options) -> Result<Swept<'a>, Error> {
        let (axes, metrics) = (self.axes()?, Vec::from_iter(self.metric.iter().map(String::as_str)));
        let rows = sweep_in(&self.framing.frame(), model, &axes, &metrics, options)?;
        let slips = self.vary.iter().flat_map(|axis| slips::of_axis(axis, &[model])).collect();
        Ok(Swept { name: model.name(), rows, axes, slips })
    }
}

impl Swept<'_> {
    pub fn is_estimate(&self) -> bool {
        self.rows.iter().any(|row| row.standard_errors.is_some())
    }

    pub fn table(&self) -> Table {
        table(&self.rows)
    }

    /// One for each metric.
    pub fn charts(&self) -> Vec<Chart> {
        charts(&self.axes, &self.rows)
    }
}

impl Answer for Swept<'_> {
    fn to_json(&self) -> Value {
        let mut answer =
            json!({"schema": 1, "model": self.name, "rows": self.rows.iter().map(to_json).collect::<Value>()});
        if self.is_estimate() {
            answer["solver"] = json!({"method": "estimate"});
            answer["standard_errors"] =
                json!({"rows": self.rows.iter().map(|row| json!({"metrics": errors(row)})).collect::<Value>()});
        }
        answer
    }

    fn to_text(&self) -> String {
        let note =
            if self.is_estimate() { "\nEstimated where there is a ±, which is one standard error.\n" } else { "" };
        format!("{}{note}", self.table())
    }

    fn to_csv(&self) -> String {
        to_csv(&self.rows, self.is_estimate())
    }

    fn to_svg(&self) -> Result<String, Error> {
        Ok(svg::document(self.name, &self.charts()))
    }

    fn warnings(&self) -> Vec<String> {
        let of_rows: BTreeSet<_> = self.rows.iter().flat_map(|row| &row.warnings).collect();
        self.slips.iter().chain(of_rows).cloned().collect()
    }

    fn faults(&self) -> Vec<Diagnostic> {
        let failures = self.rows.iter().filter_map(|row| Some((row, row.error.as_ref()?.diagnostic())));
        let fault = |(index, (row, diagnostic)): (usize, (&Row, &Diagnostic))| match index {
            ..EXPLAINED => diagnostic.clone(),
            _ => error(format!("at {}: {}", point(row, usize::MAX), diagnostic.message())),
        };
        let mut faults: Vec<_> = failures.enumerate().map(fault).collect();
        faults.extend(
            (!faults.is_empty()).then(|| {
                error(format!("{} of {} failed", faults.len(), counted(self.rows.len().to_string(), "point")))
            }),
        );
        faults
    }
}

fn columns(rows: &[Row]) -> impl Iterator<Item = &String> {
    rows.iter().take(1).flat_map(|row| row.params.keys().chain(row.metrics.keys()))
}

fn table(rows: &[Row]) -> Table {
    let mut table = Table::new(columns(rows));
    for row in rows {
        let missing = if row.error.is_some() { "failed" } else { "-" };
        let metrics = row.metrics.iter().map(|(metric, value)| {
            value.map_or_else(|| missing.to_owned(), |value| measured(value, error_of(row, metric), Unit::Plain))
        });
        table.row(row.params.values().map(|&value| short(value)).chain(metrics));
    }
    table
}

fn to_csv(rows: &[Row], is_estimate: bool) -> String {
    let with_errors = rows.iter().take(1).filter(|_| is_estimate).flat_map(|row| row.metrics.keys());
    let header = columns(rows).cloned().chain(with_errors.map(|metric| format!("standard_errors.{metric}")));
    let cells = |row: &Row| {
        let values = row.params.values().copied().map(Some).chain(row.metrics.values().copied());
        values
            .chain(row.metrics.keys().filter(|_| is_estimate).map(|metric| error_of(row, metric)))
            .map(Value::from)
            .collect()
    };
    csv::of_rows([header.map(Value::from).collect()].into_iter().chain(rows.iter().map(cells)))
}

/// 0 for an exact point.
fn error_of(row: &Row, metric: &str) -> Option<f64> {
    row.standard_errors.as_ref().map_or(row.metrics[metric].map(|_| 0.0), |errors| errors[metric])
}

fn errors(row: &Row) -> Value {
    row.metrics.keys().map(|metric| (metric.clone(), json!(error_of(row, metric)))).collect()
}

fn to_json(row: &Row) -> Value {
    let mut value = json!({"params": row.params, "metrics": row.metrics});
    if row.standard_errors.is_some() {
        value["standard_errors"] = errors(row);
    }
    if let Some(error) = &row.error {
        value["error"] = json!(error.diagnostic().message());
    }
    value
}

fn point(row: &Row, params: usize) -> String {
    row.params
        .iter()
        .take(params)
        .map(|(name, &value)| format!("{name}={}", short(value)))
        .collect::<Vec<_>>()
        .join(", ")
}

fn charts(axes: &[Axis], rows: &[Row]) -> Vec<Chart> {
    let Some((across, others)) = axes.split_last() else { return Vec::new() };
    let chart = |metric: &String| {
        let series = |line: &[Row]| {
            let mut line: Vec<&Row> = line.iter().collect();
            line.sort_by(|a, b| a.params[&across.name].total_cmp(&b.params[&across.name]));
            let points = line.iter().map(|row| (row.params[&across.name], row.metrics[metric])).collect();
            let errors = line.iter().map(|row| error_of(row, metric).unwrap_or(0.0)).collect();
            Series { name: point(line[0], others.len()), points, errors }
        };
        Chart::new(Mark::Line, &across.name, metric, rows.chunks(across.values.len()).map(series).collect())
    };
    rows.iter().take(1).flat_map(|row| row.metrics.keys()).map(chart).collect()
}
