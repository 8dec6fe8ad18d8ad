use std::path::PathBuf;

use clap::{Args, ValueEnum};
use procchain_analysis::{Axis, Contest, Model, Standing, versus};
use procchain_model::internal::{Explain, error};
use procchain_render::text::versus::Scoreboard;
use procchain_render::{csv, report, svg, text};
use serde_json::{Value, json};

use crate::common::Common;
use crate::estimating::Estimating;
use crate::failure::{Outcome, warn};
use crate::framing::Framing;
use crate::input;

/// Which item is better: one metric over several models
#[derive(Args)]
#[command(after_help = "\
Example:
  procchain versus three-stacks gaze-of-the-twins-5.4 --metric stats.crit --vary p=0:0.04:0.01

A --set or --vary applies to each model that has that param.")]
pub struct Versus {
    /// Model files, or names of built-in models
    #[arg(required = true, num_args = 2.., value_name = "MODEL")]
    models: Vec<PathBuf>,

    /// A path into the JSON results that every model has, `gaps.PROC.…` or `until.…`
    #[arg(long, value_name = "M")]
    metric: String,

    /// The lowest value is the best, not the highest
    #[arg(long)]
    lowest: bool,

    /// A param, `tick` or `length`, and its values
    #[arg(long, value_name = "NAME=FROM:TO:STEP|NAME=A,B,C")]
    vary: Option<String>,

    /// How to print the answer
    #[arg(long, value_enum, default_value_t = Format::Table)]
    format: Format,

    #[command(flatten)]
    framing: Framing,

    #[command(flatten)]
    common: Common,

    #[command(flatten)]
    estimating: Estimating,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    #[value(alias = "text")]
    Table,
    Json,
    Csv,
    Svg,
    Html,
}

impl Versus {
    pub fn run(self) -> Outcome {
        if matches!(self.format, Format::Svg | Format::Html) && self.models.len() > svg::MAX_SERIES {
            return Err(error(format!("a plot holds at most {} models", svg::MAX_SERIES))
                .help("use `--format csv`")
                .into());
        }
        let (models, mut contest) = (self.load()?, Contest::new(&self.metric));
        (contest.lowest, contest.frame, contest.axis) =
            (self.lowest, self.framing.frame(), self.vary.as_deref().map(Axis::parse).transpose()?);
        let found = self.common.work(|options| versus(&models, &contest, &self.estimating.apply(options)))?;
        found.warnings.iter().for_each(warn);
        // Copies of one file keep its name, so those are told apart by their paths.
        let is_shared = |model: &Model| models.iter().filter(|other| other.name() == model.name()).count() > 1;
        let name = |(model, path): (&Model, &PathBuf)| {
            text::one_line(&if is_shared(model) { path.display().to_string() } else { model.name().to_owned() })
        };
        let board = Scoreboard {
            names: &models.iter().zip(&self.models).map(name).collect::<Vec<_>>(),
            contest: &contest,
            found: &found,
        };
        match self.format {
            Format::Table => self.common.print(&format!(
                "{}\n\n{}\n{}\n",
                board.question(),
                board.table(),
                board.verdicts().join("\n")
            )),
            Format::Json => self.common.print_json(&to_json(&board)),
            Format::Csv => self.common.print(&to_csv(&board)),
            Format::Svg => self.common.print(&svg::document(&board.question(), &[svg::plots::versus(&board)])),
            Format::Html => self.common.print(&report::versus::page(&board, &models)),
        }
    }

    /// Each model, with the settings of the params that it has.
    fn load(&self) -> Outcome<Vec<Model>> {
        let (mut is_used, mut models) = (vec![false; self.common.set.len()], Vec::new());
        for path in &self.models {
            let plain = Model::load(input::read_model(path)?, &[])?;
            let applies = |setting: &str| {
                setting.split_once('=').is_none_or(|(name, _)| {
                    plain.param(name.trim()).is_some() || (name.trim() == "tick" && !plain.has_triggers())
                })
            };
            self.common.set.iter().zip(&mut is_used).for_each(|(setting, is_used)| *is_used |= applies(setting));
            let settings: Vec<&str> =
                self.common.set.iter().map(String::as_str).filter(|setting| applies(setting)).collect();
            models.push(self.common.parse_with(plain.source().clone(), &settings)?);
        }
        match is_used.iter().position(|is_used| !is_used) {
            Some(unused) => {
                Err(error(format!("none of the models has the param of `--set {}`", self.common.set[unused]))
                    .help("check its name, or leave it out")
                    .into())
            }
            None => Ok(models),
        }
    }
}

fn errors(row: &Standing) -> Vec<f64> {
    row.standard_errors.clone().unwrap_or_else(|| vec![0.0; row.values.len()])
}

fn to_json(board: &Scoreboard) -> Value {
    let (rows, crossovers) = (&board.found.rows, &board.found.crossovers);
    let mut answer = json!({"schema": 1, "metric": board.contest.metric});
    let errors = if let Some(axis) = board.axis() {
        answer["models"] = board.names.iter().map(|name| json!({"model": name})).collect();
        answer["rows"] = rows
            .iter()
            .map(|row| json!({"params": {axis: row.at}, "values": row.values, "best": row.best, "tied": row.is_tied}))
            .collect();
        answer["crossovers"] = crossovers.iter().map(|crossover| crossover.at).collect();
        answer["changes"] = crossovers
            .iter()
            .map(|change| json!({"from": change.from, "to": change.to, "between": change.between}))
            .collect();
        json!({"rows": rows.iter().map(|row| json!({"values": errors(row)})).collect::<Value>()})
    } else {
        answer["models"] = board
            .names
            .iter()
            .zip(&rows[0].values)
            .map(|(name, value)| json!({"model": name, "value": value}))
            .collect();
        (answer["best"], answer["tied"]) = (json!(rows[0].best), json!(rows[0].is_tied));
        json!({"models": errors(&rows[0]).iter().map(|error| json!({"value": error})).collect::<Value>()})
    };
    if board.is_estimate() {
        (answer["solver"], answer["standard_errors"]) = (json!({"method": "estimate"}), errors);
    }
    answer
}

fn to_csv(board: &Scoreboard) -> String {
    let with_errors = board.names.iter().filter(|_| board.is_estimate()).map(|name| format!("standard_errors.{name}"));
    let header = board.axis().map(str::to_owned).into_iter().chain(board.names.iter().cloned()).chain(with_errors);
    let cells = |row: &Standing| {
        row.at
            .into_iter()
            .chain(row.values.iter().copied())
            .chain(errors(row).into_iter().filter(|_| board.is_estimate()))
            .map(Value::from)
            .collect()
    };
    csv::of_rows([header.map(Value::from).collect()].into_iter().chain(board.found.rows.iter().map(cells)))
}
