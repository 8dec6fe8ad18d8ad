use clap::Args;
use procchain_questions::ask::simulate;

use crate::common::Asked;
use crate::failure::Outcome;

/// Estimate the long run by Monte Carlo, with standard errors
#[derive(Args)]
#[command(after_help = "Example:\n  procchain simulate windsong --seed 7 --seconds 1e6")]
pub struct Simulate {
    #[command(flatten)]
    question: simulate::Question,

    #[command(flatten)]
    asked: Asked,
}

impl Simulate {
    pub fn run(self) -> Outcome {
        let (model, common) = (self.asked.load()?, &self.asked.common);
        let answer = common.work(|options| self.question.ask(&model, &options))?;
        common.give(&answer, common.format(self.asked.format))
    }
}
