//! A plain simulation of the long run.

use clap::Args;
use procchain_analysis::{Analysis, Error, Model, Options, Simulation};
use procchain_model::internal::{Remedy, Setting};
use procchain_model::remedy;
use procchain_render::text;
use serde_json::{Value, json};

use crate::answer::Answer;
use crate::numbers::parse_positive;

#[derive(Args)]
pub struct Question {
    /// The same seed gives the same answer
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,

    /// Seconds of combat [default: as many as take a moment]
    #[arg(long, value_name = "T", value_parser = parse_positive, allow_negative_numbers = true)]
    seconds: Option<f64>,
}

impl Question {
    pub fn ask(&self, model: &Model, options: &Options) -> Result<Simulation, Error> {
        Analysis::of(model).with(options).simulate(self.seed, self.seconds)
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
