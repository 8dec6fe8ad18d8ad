//! A figure as a formula in the params: exact, or fitted.

use clap::Args;
use procchain_analysis::{Analysis, Error, Formula, Model, Notation, Options};
use procchain_model::internal::{Explain, Setting, error};
use procchain_model::remedy;
use procchain_render::workbook;
use serde_json::{Value, json};

use crate::answer::Answer;
use crate::bare::Subject;
use crate::command::{Ask, Command, Flags};
use crate::estimating::is_forced;
use crate::format::Format;
use crate::framing::FrameFlags;
use crate::range::{Range, parse_range};
use crate::slips;

pub const COMMAND: Command = Command {
    name: "formula",
    about: "A figure as a formula in the model's params, exact or fitted",
    examples: "\
Examples:
  procchain formula three-stacks --format latex
  procchain formula three-stacks --metric stats.crit --output crit.xlsx
  procchain formula gaze-of-the-twins-5.2 --metric buffs.gaze.uptime --vary haste=0:0.4",
    flags: Flags::of::<Question>(),
    may_estimate: true,
    takes_chains: false,
    formats: &[Format::Text, Format::Latex, Format::Sympy, Format::Xlsx, Format::Json, Format::Csv],
    plot: None,
};

#[derive(Args, Default)]
pub struct Question {
    /// A path into the JSON results, `gaps.PROC.…` or `until.…` [default: the closed form of uptime and mean stacks]
    #[arg(long, value_name = "M")]
    pub metric: Option<String>,

    /// Fit a polynomial over this range of a param, `tick` or `length`; may be given twice
    #[arg(long, value_name = "NAME=LOW:HIGH", value_parser = parse_range, requires = "metric")]
    pub vary: Vec<Range>,

    #[command(flatten)]
    pub framing: FrameFlags,
}

pub struct FormulaAnswer<'a> {
    model: &'a Model,
    pub formula: Formula,
    slips: Vec<String>,
}

impl Ask for Question {
    fn ask<'a>(&'a self, subject: &'a Subject, options: &Options) -> Result<Box<dyn Answer + 'a>, Error> {
        Ok(Box::new(self.answer(subject.model()?, options)?))
    }
}

impl Question {
    pub fn answer<'a>(&self, model: &'a Model, options: &Options) -> Result<FormulaAnswer<'a>, Error> {
        let analysis = Analysis::of(model).with(options);
        let frame = self.framing.checked_frame()?;
        let ranges = Vec::from_iter(self.vary.iter().map(|range| (range.param.as_str(), range.ends.clone())));
        let formula = match &self.metric {
            Some(metric) if !ranges.is_empty() => analysis.fitted_formula(metric, &ranges, frame)?,
            _ if is_forced(options) => {
                let report = error("an exact formula cannot be estimated");
                return Err(report.help(remedy!["for a fit to estimates, give a range for ", Setting::Vary]).into());
            }
            Some(metric) => analysis.exact_formula(metric, frame)?,
            None if self.framing.length.is_some() || frame.goal.is_some() => {
                let report = error("the closed form is of the long run, and not of a fight or a goal");
                return Err(report.help(remedy!["name a figure of that with ", Setting::Metric]).into());
            }
            None => analysis.closed_formula().map_err(|fault| with_other_ways(&fault, model))?,
        };
        let slips = self.vary.iter().flat_map(|range| slips::of_axis(&range.as_typed, &[model])).collect();
        Ok(FormulaAnswer { model, formula, slips })
    }
}

fn with_other_ways(fault: &Error, model: &Model) -> Error {
    let uptime = model.buff_names().next().map(|buff| format!("buffs.{buff}.uptime"));
    let example = uptime.or_else(|| Some(format!("procs.{}.per_minute", model.proc_names().next()?)));
    let one_figure = Setting::Metric.to(example.unwrap_or_default());
    let remedy =
        remedy!["ask for one figure, as with ", one_figure, "; with ", Setting::Vary, " too, any model has a fit"];
    fault.diagnostic().clone().help(remedy).into()
}

impl Answer for FormulaAnswer<'_> {
    fn to_json(&self) -> Value {
        let params: Value = self.model.params().collect();
        json!({"schema": 1, "model": self.model.name(), "params": params, "formula": self.formula})
    }

    fn to_text(&self) -> String {
        self.formula.print(Notation::Text)
    }

    fn to_algebra(&self, notation: Notation) -> Result<String, Error> {
        Ok(self.formula.print(notation))
    }

    fn to_xlsx(&self) -> Result<Vec<u8>, Error> {
        workbook::of_formula(&self.formula)
    }

    fn warnings(&self) -> Vec<String> {
        self.slips.iter().chain(&self.formula.warnings).cloned().collect()
    }
}
