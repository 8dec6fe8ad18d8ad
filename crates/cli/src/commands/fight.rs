use clap::Args;
use procchain_questions::ask::fight;
use procchain_questions::estimating::Estimating;

use crate::common::Asked;
use crate::failure::Outcome;

/// One fight from the pull: averages, their spread, and the count of procs
#[derive(Args)]
#[command(after_help = "Example:\n  procchain fight gaze-of-the-twins-5.4 --length 300 --observed eye=2")]
pub struct Fight {
    #[command(flatten)]
    question: fight::Question,

    #[command(flatten)]
    asked: Asked,

    #[command(flatten)]
    estimating: Estimating,
}

impl Fight {
    pub fn run(self) -> Outcome {
        let (model, common) = (self.asked.load()?, &self.asked.common);
        let answer = common.work(|options| self.question.ask(&model, &self.estimating.apply(options)))?;
        common.give(&answer, common.format(self.asked.format))
    }
}
