//! The flags of a sweep.

use std::path::Path;

use clap::Args;
use procchain_analysis::{Analysis, Axis, Error, Model, Options};
use procchain_model::internal::{Explain, Setting, error};
use procchain_model::remedy;
use procchain_render::svg;

use super::of_grid::SweepAnswer;
use super::of_sheet::SweptSheet;
use crate::answer::Answer;
use crate::bare::Subject;
use crate::command::{Ask, Command, Flags};
use crate::format::Format;
use crate::framing::FrameFlags;
use crate::sheet::{ParamSheet, RowFlags};
use crate::slips;

pub const COMMAND: Command = Command {
    name: "sweep",
    about: "Metrics over a grid of params, or for each row of a sheet",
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

#[derive(Args, Default)]
pub struct Question {
    /// A param, `tick` or `length`, and its values; may be repeated, and the last changes fastest
    #[arg(long, required_unless_present = "rows", value_name = "NAME=FROM:TO:STEP|NAME=A,B,C")]
    pub vary: Vec<String>,

    /// A path into the JSON results, `gaps.PROC.…` or `until.…`; may be repeated [default: uptimes, mean stacks, proc
    /// rates and stats]
    #[arg(long, value_name = "M")]
    pub metric: Vec<String>,

    #[command(flatten)]
    pub rows: RowFlags,

    #[command(flatten)]
    pub framing: FrameFlags,
}

impl Ask for Question {
    fn ask<'a>(&'a self, subject: &'a Subject, options: &Options) -> Result<Box<dyn Answer + 'a>, Error> {
        let model = subject.model()?;
        Ok(match self.rows.read(model)? {
            Some(sheet) => Box::new(self.of_sheet(model, sheet, options)?),
            None => Box::new(self.answer(model, options)?),
        })
    }

    fn other_input(&self) -> Option<&Path> {
        self.rows.rows.as_deref()
    }

    fn check_plot(&self) -> Result<(), Error> {
        if self.rows.rows.is_some() {
            return Err(error("the rows of a sheet have no axis to plot against")
                .help(remedy!["use ", Setting::Format.to("xlsx")])
                .into());
        }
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
        self.of_rows(model, &[Vec::new()], options)
    }

    pub fn of_sheet<'a>(
        &self,
        model: &'a Model,
        sheet: ParamSheet,
        options: &Options,
    ) -> Result<SweptSheet<'a>, Error> {
        Ok(SweptSheet { sweep: self.of_rows(model, &sheet.settings(), options)?, sheet })
    }

    fn of_rows<'a>(
        &self,
        model: &'a Model,
        rows: &[Vec<(&str, f64)>],
        options: &Options,
    ) -> Result<SweepAnswer<'a>, Error> {
        let axes = self.axes()?;
        let metrics = Vec::from_iter(self.metric.iter().map(String::as_str));
        let rows = Analysis::of(model).with(options).sweep_rows(rows, &axes, &metrics, self.framing.frame())?;
        let slips = self.vary.iter().flat_map(|axis| slips::of_axis(axis, &[model])).collect();
        Ok(SweepAnswer { name: model.name(), rows, axes, slips })
    }
}
