use std::collections::BTreeSet;
use std::path::PathBuf;

use clap::Args;
use procchain_analysis::{Axis, Row, sweep_in};
use procchain_model::internal::{Explain, error, short};
use procchain_render::csv;
use procchain_render::svg::{self, Chart, Mark, Series};
use procchain_render::text::{Table, Unit, measured};
use serde_json::{Value, json};

use crate::common::{Common, PlotFormat};
use crate::estimating::Estimating;
use crate::failure::{Failure, Outcome, show, warn};
use crate::framing::Framing;

/// Failed points to explain in full. The rest are named in a line each.
const EXPLAINED: usize = 3;

/// Metrics over a grid of params
#[derive(Args)]
#[command(after_help = "\
Examples:
  procchain sweep gaze-of-the-twins-5.2 --vary haste=0:0.3:0.1 --metric buffs.gaze.uptime
  procchain sweep three-stacks --vary dp=0,0.01,0.02 --vary p=0:0.2:0.01 --format svg --output p.svg")]
pub struct Sweep {
    /// A model file, `-` for standard input, or the name of a built-in model
    model: PathBuf,

    /// A param, `tick` or `length`, and its values; may be repeated, and the last changes fastest
    #[arg(long, required = true, value_name = "NAME=FROM:TO:STEP|NAME=A,B,C")]
    vary: Vec<String>,

    /// A path into the JSON results, `gaps.PROC.…` or `until.…`; may be repeated [default: uptimes, mean stacks, proc rates and stats]
    #[arg(long, value_name = "M")]
    metric: Vec<String>,

    /// How to print the grid; `svg` plots each metric against the last `--vary`
    #[arg(long, value_enum, default_value_t = PlotFormat::Text)]
    format: PlotFormat,

    #[command(flatten)]
    framing: Framing,

    #[command(flatten)]
    common: Common,

    #[command(flatten)]
    estimating: Estimating,
}

impl Sweep {
    pub fn run(self) -> Outcome {
        let model = self.common.load(&self.model)?;
        let axes = self.vary.iter().map(|text| Axis::parse(text)).collect::<Result<Vec<_>, _>>()?;
        let lines: f64 = axes.iter().rev().skip(1).map(|axis| axis.values.len() as f64).product();
        if self.format == PlotFormat::Svg && lines > svg::MAX_SERIES as f64 {
            let message = format!("this plot would have {lines} lines, past the limit of {}", svg::MAX_SERIES);
            return Err(error(message)
                .help("the last `--vary` is the x axis: put the longest there, or use `--format csv`")
                .into());
        }
        let metrics: Vec<&str> = self.metric.iter().map(String::as_str).collect();
        let rows = self.common.work(|options| {
            sweep_in(&self.framing.frame(), &model, &axes, &metrics, &self.estimating.apply(options))
        })?;
        rows.iter().flat_map(|row| &row.warnings).collect::<BTreeSet<_>>().into_iter().for_each(warn);
        let is_estimate = rows.iter().any(|row| row.standard_errors.is_some());

        match self.format {
            PlotFormat::Text => {
                let note =
                    if is_estimate { "\nEstimated where there is a ±, which is one standard error.\n" } else { "" };
                self.common.print(&format!("{}{note}", table(&rows)))
            }
            PlotFormat::Csv => self.common.print(&to_csv(&rows, is_estimate)),
            PlotFormat::Json => {
                let mut answer =
                    json!({"schema": 1, "model": model.name(), "rows": rows.iter().map(to_json).collect::<Vec<_>>()});
                if is_estimate {
                    answer["solver"] = json!({"method": "estimate"});
                    answer["standard_errors"] =
                        json!({"rows": rows.iter().map(|row| json!({"metrics": errors(row)})).collect::<Vec<_>>()});
                }
                self.common.print_json(&answer)
            }
            PlotFormat::Svg => self.common.print(&svg::document(model.name(), &charts(&axes, &rows))),
        }?;
        report_failures(&rows)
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

fn report_failures(rows: &[Row]) -> Outcome {
    let failures: Vec<_> = rows.iter().filter_map(|row| Some((row, row.error.as_ref()?.diagnostic()))).collect();
    for (index, (row, diagnostic)) in failures.iter().enumerate() {
        if index < EXPLAINED {
            show(diagnostic)
        } else {
            show(&error(format!("at {}: {}", point(row, usize::MAX), diagnostic.message())))
        }
    }
    match failures.len() {
        0 => Ok(()),
        failed => Err(Failure::NoAnswer(error(format!("{failed} of {} points failed", rows.len())))),
    }
}
