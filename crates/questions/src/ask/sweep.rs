//! Metrics over a grid of params.

use std::collections::BTreeSet;

use clap::Args;
use procchain_analysis::{Analysis, Axis, Diagnostic, Error, Model, Options, Row};
use procchain_model::internal::{Explain, Remedy, Setting, counted, error};
use procchain_model::remedy;
use procchain_render::records::{self, Records};
use procchain_render::svg::{self};
use procchain_render::{text, workbook};
use serde_json::{Value, json};

use crate::answer::{Answer, cautions};
use crate::bare::Subject;
use crate::command::{Ask, Command, Flags};
use crate::format::Format;
use crate::framing::FrameFlags;
use crate::slips;

pub const COMMAND: Command = Command {
    name: "sweep",
    about: "Metrics over a grid of params",
    examples: "\
Examples:
  procchain sweep gaze-of-the-twins-5.2 --vary haste=0:0.3:0.1 --metric buffs.gaze.uptime
  procchain sweep three-stacks --vary dp=0,0.01,0.02 --vary p=0:0.2:0.01 --format svg --output p.svg",
    flags: Flags::of::<Question>(),
    may_estimate: true,
    takes_chains: false,
    formats: Format::PLOTS,
    plot: Some("each metric against the last `--vary`"),
};

/// Failed points to explain in full. The rest are named in a line each.
const EXPLAINED: usize = 3;

#[derive(Args)]
pub struct Question {
    /// A param, `tick` or `length`, and its values; may be repeated, and the last changes fastest
    #[arg(long, required = true, value_name = "NAME=FROM:TO:STEP|NAME=A,B,C")]
    pub vary: Vec<String>,

    /// A path into the JSON results, `gaps.PROC.…` or `until.…`; may be repeated [default: uptimes, mean stacks, proc
    /// rates and stats]
    #[arg(long, value_name = "M")]
    pub metric: Vec<String>,

    #[command(flatten)]
    pub framing: FrameFlags,
}

pub struct SweepAnswer<'a> {
    pub name: &'a str,
    pub axes: Vec<Axis>,
    pub rows: Vec<Row>,
    pub slips: Vec<String>,
}

impl Ask for Question {
    fn ask<'a>(&'a self, subject: &'a Subject, options: &Options) -> Result<Box<dyn Answer + 'a>, Error> {
        Ok(Box::new(self.answer(subject.model()?, options)?))
    }

    fn check_plot(&self) -> Result<(), Error> {
        let lines: f64 = self.axes()?.iter().rev().skip(1).map(|axis| axis.values.len() as f64).product();
        if lines > svg::MAX_SERIES as f64 {
            let message = format!("this plot would have {lines} lines, past the limit of {}", svg::MAX_SERIES);
            return Err(error(message)
                .help(remedy!["the last ", Setting::Vary, " is the x axis: put the longest there"])
                .help(remedy!["use ", Setting::Format.to("csv")])
                .into());
        }
        Ok(())
    }
}

impl Question {
    fn axes(&self) -> Result<Vec<Axis>, Error> {
        self.vary.iter().map(|text| Axis::parse(text)).collect()
    }

    pub fn answer<'a>(&self, model: &'a Model, options: &Options) -> Result<SweepAnswer<'a>, Error> {
        let axes = self.axes()?;
        let metrics = Vec::from_iter(self.metric.iter().map(String::as_str));
        let rows = Analysis::of(model).with(options).sweep(&axes, &metrics, self.framing.frame())?;
        let slips = self.vary.iter().flat_map(|axis| slips::of_axis(axis, &[model])).collect();
        Ok(SweepAnswer { name: model.name(), rows, axes, slips })
    }
}

impl Answer for SweepAnswer<'_> {
    fn to_json(&self) -> Value {
        let mut answer =
            json!({"schema": 1, "model": self.name, "rows": self.rows.iter().map(to_json).collect::<Value>()});
        if text::sweep::is_estimate(&self.rows) {
            answer["solver"] = json!({"method": "estimate"});
            answer["standard_errors"] =
                json!({"rows": self.rows.iter().map(|row| json!({"metrics": errors(row)})).collect::<Value>()});
        }
        answer
    }

    fn to_text(&self) -> String {
        text::sweep::answer(&self.rows)
    }

    fn to_records(&self) -> Result<Records, Error> {
        Ok(records::of_sweep(&self.rows))
    }

    fn to_xlsx(&self) -> Result<Vec<u8>, Error> {
        workbook::of_sweep(&self.axes, &self.rows, [self.name.to_owned()].into_iter().chain(cautions(self)).collect())
    }

    fn to_svg(&self) -> Result<String, Error> {
        Ok(svg::document(self.name, &svg::plots::sweep(&self.axes, &self.rows)))
    }

    fn warnings(&self) -> Vec<String> {
        let of_rows: BTreeSet<_> = self.rows.iter().flat_map(|row| &row.warnings).collect();
        self.slips.iter().chain(of_rows).cloned().collect()
    }

    fn remedies(&self) -> Vec<Remedy> {
        self.rows.iter().flat_map(|row| row.remedies.clone()).collect()
    }

    fn faults(&self) -> Vec<Diagnostic> {
        let failures = self.rows.iter().filter_map(|row| Some((row, row.error.as_ref()?.diagnostic())));
        let fault = |(index, (row, diagnostic)): (usize, (&Row, &Diagnostic))| match index {
            ..EXPLAINED => diagnostic.clone(),
            _ => error(format!("at {}: {}", text::sweep::point(row, usize::MAX), diagnostic.message())),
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

fn errors(row: &Row) -> Value {
    row.metrics.keys().cloned().zip(text::sweep::errors(row).map(Value::from)).collect()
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
