//! A plain simulation of the long run.

use clap::Args;
use procchain_analysis::{Analysis, Error, Options, Simulation};
use procchain_model::internal::{Remedy, Setting};
use procchain_model::remedy;
use procchain_render::text;
use serde_json::{Value, json};

use crate::answer::Answer;
use crate::bare::Subject;
use crate::command::{Ask, Command, Flags};
use crate::format::Format;
use crate::numbers::parse_positive;

pub const COMMAND: Command = Command {
    name: "simulate",
    about: "Estimate the long run by Monte Carlo, with standard errors",
    examples: "Example:\n  procchain simulate windsong --seed 7 --seconds 1e6",
    flags: Flags::of::<Question>(),
    may_estimate: false,
    takes_chains: false,
    formats: Format::TABLES,
    plot: None,
};

#[derive(Args)]
struct Question {
    /// The same seed gives the same answer
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,

    /// Seconds of combat [default: as many as take a moment]
    #[arg(long, value_name = "T", value_parser = parse_positive, allow_negative_numbers = true)]
    seconds: Option<f64>,
}

impl Ask for Question {
    fn ask<'a>(&'a self, subject: &'a Subject, options: &Options) -> Result<Box<dyn Answer + 'a>, Error> {
        Ok(Box::new(Analysis::of(subject.model()?).with(options).simulate(self.seed, self.seconds)?))
    }
}

impl Answer for Simulation {
    fn to_json(&self) -> Value {
        json!(self)
    }

    fn to_text(&self) -> String {
        text::long_run::simulated(self)
    }

    fn warnings(&self) -> Vec<String> {
        self.warnings.clone()
    }

    fn remedies(&self) -> Vec<Remedy> {
        Vec::from_iter((!self.warnings.is_empty()).then(|| remedy!["raise ", Setting::Seconds]))
    }
}
