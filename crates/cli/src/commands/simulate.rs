use clap::Args;
use procchain_analysis::simulate;
use procchain_model::internal::count;
use procchain_render::text;

use crate::common::{Question, parse_positive};
use crate::failure::{Outcome, warn};

/// Estimate the long run by Monte Carlo, with standard errors
#[derive(Args)]
#[command(after_help = "Example:\n  procchain simulate windsong --seed 7 --seconds 1e6")]
pub struct Simulate {
    /// The same seed gives the same answer
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,

    /// Seconds of combat [default: as many as take a moment]
    #[arg(long, value_name = "T", value_parser = parse_positive, allow_negative_numbers = true)]
    seconds: Option<f64>,

    #[command(flatten)]
    question: Question,
}

impl Simulate {
    pub fn run(self) -> Outcome {
        let model = self.question.load()?;
        let simulation = self.question.common.work(|options| simulate(&model, self.seed, self.seconds, &options))?;
        simulation.warnings.iter().for_each(|doubt| warn(format!("{doubt}; raise `--seconds`")));
        self.question.answer(&simulation, || {
            let runs = if simulation.runs == 1 {
                "one run".to_owned()
            } else {
                format!("{} independent runs", count(simulation.runs))
            };
            format!(
                "{}\nSimulated {} s in {runs}, seed {}. Each ± is one standard error.\n",
                text::results_with_errors(&simulation.results, Some(&simulation.standard_errors)),
                count(simulation.seconds.round() as u64),
                simulation.seed,
            )
        })
    }
}
