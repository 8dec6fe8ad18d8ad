//! The value of a param that meets a target.

use std::path::Path;

use clap::Args;
use procchain_analysis::{Analysis, Error, Fit, Model, Options};
use procchain_model::internal::{Explain, Remedy, Setting, error};
use procchain_model::remedy;
use procchain_render::text::fit::Target;
use procchain_render::text::until::Wording;
use procchain_render::text::{self};
use serde_json::{Value, json};

use super::fitted_sheet::{FittedSheet, fit_to_json};
use super::rate::{CountFlags, RateAnswer};
use crate::answer::{Answer, remedies_of};
use crate::bare::Subject;
use crate::command::{Ask, Command, Flags};
use crate::format::Format;
use crate::framing::FrameFlags;
use crate::numbers::parse_number;
use crate::range::{Range, parse_range};
use crate::sheet::RowFlags;
use crate::slips;

pub const COMMAND: Command = Command {
    name: "fit",
    about: "Find the value of a param that meets a target, or a proc's rate from a count",
    examples: "\
Examples:
  procchain fit dota-constant --vary c=0.01:0.5 --target procs.bash.chance_per_attempt=25%
  procchain fit dota-constant --vary c=0.0001:0.1 --proc bash --target until.steps.mean=40
  procchain fit unknown-rate --vary ppm=0.1:5 --observed proc=69 --steps 1543",
    flags: Flags::of::<Question>(),
    may_estimate: true,
    takes_chains: false,
    formats: Format::TABLES,
    plot: None,
};

/// The keys of the results that still mean something where there are no averages.
const ABOUT_THE_MODEL: [&str; 4] = ["schema", "model", "params", "tick"];

#[derive(Args)]
struct Question {
    /// The param, and the range to search
    #[arg(long, value_name = "NAME=LOW:HIGH", value_parser = parse_range)]
    vary: Range,

    /// A path into the JSON results, `gaps.PROC.…` or `until.…`, and the value that it should have
    #[arg(long, value_name = "METRIC=VALUE", value_parser = parse_target, required_unless_present = "observed")]
    target: Option<(String, f64)>,

    #[command(flatten)]
    rows: RowFlags,

    #[command(flatten)]
    framing: FrameFlags,

    #[command(flatten)]
    seen: CountFlags,
}

fn parse_target(text: &str) -> Result<(String, f64), String> {
    let (metric, value) =
        text.split_once('=').ok_or("expected a metric and a value, such as `buffs.gaze.uptime=50%`")?;
    Ok((metric.trim().to_owned(), parse_number(value)?))
}

struct FitAnswer<'a> {
    model: &'a Model,
    target: Target<'a>,
    wording: Wording,
    found: Fit,
    slips: Vec<String>,
}

impl Ask for Question {
    fn ask<'a>(&'a self, subject: &'a Subject, options: &Options) -> Result<Box<dyn Answer + 'a>, Error> {
        let model = subject.model()?;
        let Range { param, ends, as_typed } = &self.vary;
        let slips = slips::of_axis(as_typed, &[model]);
        let Some((metric, value)) = &self.target else {
            if self.rows.rows.is_some() {
                return Err(error("each row of a sheet is fitted to a target, and not to a count")
                    .help(remedy!["give ", Setting::Target, ", or leave out ", Setting::Rows])
                    .into());
            }
            let count = self.seen.count(self.framing.one_length()?)?;
            let mut answer = RateAnswer::new(model, (param, ends.clone()), count, options)?;
            answer.slips = slips;
            return Ok(Box::new(answer));
        };
        let target = Target { param, metric, value: *value };
        if let Some(sheet) = self.rows.read(model)? {
            let mut answer =
                FittedSheet::new(model, sheet, (target, ends.clone()), &self.framing.checked_frame()?, options)?;
            answer.sheet.warnings.extend(slips);
            return Ok(Box::new(answer));
        }
        let found = Analysis::of(model).with(options).fit(
            param,
            ends.clone(),
            target.metric,
            target.value,
            self.framing.checked_frame()?,
        )?;
        Ok(Box::new(FitAnswer { model, target, wording: self.framing.aim.wording(model), found, slips }))
    }

    fn other_input(&self) -> Option<&Path> {
        self.rows.rows.as_deref()
    }
}

impl Answer for FitAnswer<'_> {
    /// Gaps and goals stand under the keys that the metric's path names.
    fn to_json(&self) -> Value {
        let Self { target, found, .. } = self;
        let mut answer = json!(found.results);
        if let (Some(keys), true) = (answer.as_object_mut(), found.gaps.is_some() || found.until.is_some()) {
            let is_estimate = found.results.estimate.is_some();
            keys.retain(|key, _| {
                ABOUT_THE_MODEL.contains(&key.as_str()) || is_estimate && ["solver", "estimate"].contains(&key.as_str())
            });
        }
        if let Some(gaps) = &found.gaps {
            answer["gaps"] = json!({&gaps.proc: gaps});
        }
        if let Some(until) = &found.until {
            answer["until"] = json!(until);
        }
        answer["fit"] = fit_to_json(target, found);
        answer
    }

    fn to_text(&self) -> String {
        text::fit::answer(self.model, &self.target, &self.found, &self.wording)
    }

    fn warnings(&self) -> Vec<String> {
        let miss = Vec::from_iter(text::fit::miss(self.target.value, &self.found));
        [self.slips.clone(), miss, text::fit::warnings(self.target.param, &self.found)].concat()
    }

    fn remedies(&self) -> Vec<Remedy> {
        remedies_of(self.found.results.estimate.as_ref())
    }
}
