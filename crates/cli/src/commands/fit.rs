use clap::Args;
use procchain_questions::ask::fit;
use procchain_questions::estimating::Estimating;

use crate::common::Asked;
use crate::failure::Outcome;

/// Find the value of a param that meets a target
#[derive(Args)]
#[command(after_help = "\
Example:
  procchain fit dota-constant --vary c=0.01:0.5 --target procs.bash.chance_per_attempt=25%")]
pub struct Fit {
    #[command(flatten)]
    question: fit::Question,

    #[command(flatten)]
    asked: Asked,

    #[command(flatten)]
    estimating: Estimating,
}

impl Fit {
    pub fn run(self) -> Outcome {
        let (model, common) = (self.asked.load()?, &self.asked.common);
        let answer = common.work(|options| self.question.ask(&model, &self.estimating.apply(options)))?;
        common.give(&answer, common.format(self.asked.format))
    }
}
