use clap::Args;
use procchain_questions::ask::gaps;
use procchain_questions::estimating::Estimating;

use crate::common::Asked;
use crate::failure::Outcome;

/// The time between procs, and the wait for the first
#[derive(Args)]
#[command(after_help = "Example:\n  procchain gaps genshin-soft-pity --proc five_star")]
pub struct Gaps {
    #[command(flatten)]
    question: gaps::Question,

    #[command(flatten)]
    asked: Asked,

    #[command(flatten)]
    estimating: Estimating,
}

impl Gaps {
    pub fn run(self) -> Outcome {
        let (model, common) = (self.asked.load()?, &self.asked.common);
        let answer = common.work(|options| self.question.ask(&model, &self.estimating.apply(options)))?;
        common.give(&answer, common.format(self.asked.format))
    }
}
