use clap::Args;
use procchain_questions::ask::sensitivity;
use procchain_questions::estimating::Estimating;

use crate::common::Asked;
use crate::failure::Outcome;

/// The derivative of a metric by every param: stat weights
#[derive(Args)]
#[command(after_help = "Example:\n  procchain sensitivity gaze-of-the-twins-5.2 --metric buffs.gaze.mean_stacks")]
pub struct Sensitivity {
    #[command(flatten)]
    question: sensitivity::Question,

    #[command(flatten)]
    asked: Asked,

    #[command(flatten)]
    estimating: Estimating,
}

impl Sensitivity {
    pub fn run(self) -> Outcome {
        let (model, common) = (self.asked.load()?, &self.asked.common);
        let answer = common.work(|options| self.question.ask(&model, &self.estimating.apply(options)))?;
        common.give(&answer, common.format(self.asked.format))
    }
}
