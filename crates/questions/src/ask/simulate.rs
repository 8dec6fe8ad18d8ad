//! A plain simulation of the long run.

use clap::Args;
use procchain_analysis::{Error, Model, Options, Simulation, simulate};
use procchain_model::internal::count;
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
        simulate(model, self.seed, self.seconds, options)
    }
}

impl Answer for Simulation {
    fn to_json(&self) -> Value {
        json!(self)
    }

    fn to_text(&self) -> String {
        let runs = if self.runs == 1 { "one run".to_owned() } else { format!("{} independent runs", count(self.runs)) };
        format!(
            "{}\nSimulated {} s in {runs}, seed {}. Each ± is one standard error.\n",
            text::results_with_errors(&self.results, Some(&self.standard_errors)),
            count(self.seconds.round() as u64),
            self.seed,
        )
    }

    fn warnings(&self) -> Vec<String> {
        self.warnings.iter().map(|doubt| format!("{doubt}; raise `--seconds`")).collect()
    }
}
