//! One fight from the pull.

use clap::Args;
use procchain_analysis::{Analysis, Error, Luck, Model, Options, Results, Seen};
use procchain_model::internal::{Remedy, Setting};
use procchain_model::remedy;
use procchain_render::text;
use serde_json::{Value, json};

use crate::answer::{Answer, remedies_of, warnings_of};
use crate::bare::Subject;
use crate::command::{Ask, Command, Flags};
use crate::format::Format;
use crate::numbers::{parse_length, parse_number};

pub const COMMAND: Command = Command {
    name: "fight",
    about: "One fight from the pull: averages, their spread, and the count of procs",
    examples: "Example:\n  procchain fight gaze-of-the-twins-5.4 --length 300 --observed eye=2",
    flags: Flags::of::<Question>(),
    may_estimate: true,
    takes_chains: false,
    formats: Format::TABLES,
    plot: None,
};

#[derive(Args)]
pub struct Question {
    /// The fight's length: 330, 5:30 or 5m
    #[arg(long, value_name = "L", value_parser = parse_length, allow_negative_numbers = true)]
    pub length: f64,

    /// Say how surprising it is to see K of a proc, an uptime such as `gaze=7%`, or a total of a gain; may be repeated
    #[arg(long, value_name = "PROC=K|BUFF=UPTIME|GAIN=TOTAL", value_parser = parse_observed)]
    pub observed: Vec<(String, f64)>,

    /// Leave out the distribution of each proc's count, which is most of the work of a large exact fight
    #[arg(long)]
    pub no_counts: bool,
}

pub fn parse_observed(text: &str) -> Result<(String, f64), String> {
    let (name, value) = text
        .split_once('=')
        .ok_or("expected a proc and its count, such as `eye=10`; a buff and its uptime, such as `gaze=7%`; or a gain and its total")?;
    Ok((name.trim().to_owned(), parse_number(value)?))
}

pub struct FightAnswer {
    pub results: Results,
    pub observations: Vec<Luck>,
}

impl Ask for Question {
    fn ask<'a>(&'a self, subject: &'a Subject, options: &Options) -> Result<Box<dyn Answer + 'a>, Error> {
        Ok(Box::new(self.answer(subject.model()?, options)?))
    }
}

impl Question {
    pub fn answer(&self, model: &Model, options: &Options) -> Result<FightAnswer, Error> {
        let seen =
            self.observed.iter().map(|(name, value)| Seen::new(model, name, *value)).collect::<Result<Vec<_>, _>>()?;
        let mut options = options.clone();
        options.skips_counts = self.no_counts;
        let analysis = Analysis::of(model).with(&options);
        let results = analysis.fight(self.length)?;
        let observations = seen.into_iter().map(|seen| analysis.luck(&results, seen)).collect::<Result<_, _>>()?;
        Ok(FightAnswer { results, observations })
    }
}

impl Answer for FightAnswer {
    fn to_json(&self) -> Value {
        let mut answer = json!(self.results);
        if let Some(first) = self.observations.first() {
            answer["observed"] = json!(first);
            answer["observations"] = json!(self.observations);
        }
        answer
    }

    fn to_text(&self) -> String {
        text::fight::answer(&self.results, &self.observations)
    }

    fn warnings(&self) -> Vec<String> {
        warnings_of(self.results.estimate.as_ref())
    }

    fn remedies(&self) -> Vec<Remedy> {
        let mut remedies = remedies_of(self.results.estimate.as_ref());
        if !self.results.left_out.is_empty() {
            remedies.push(remedy![Setting::Method.to("estimate"), " gives every spread"]);
        }
        remedies
    }
}
