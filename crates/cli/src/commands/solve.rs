use clap::Args;
use procchain_questions::ask::solve;
use procchain_questions::bare::Bare;
use procchain_questions::estimating::Estimating;

use crate::common::Asked;
use crate::failure::Outcome;

/// The long run: uptime, stacks, proc rates and stats
#[derive(Args)]
#[command(after_help = "\
Examples:
  procchain solve three-stacks --set p=8%
  procchain solve fury --precision 1e-3
  procchain solve simple --exact --format json")]
pub struct Solve {
    #[command(flatten)]
    question: solve::Question,

    #[command(flatten)]
    asked: Asked,

    #[command(flatten)]
    estimating: Estimating,

    #[command(flatten)]
    bare: Bare,
}

impl Solve {
    pub fn run(self) -> Outcome {
        let Asked { model, format, common } = &self.asked;
        let subject = common.load_subject(model, &self.bare, self.question.exact)?;
        common.give(
            &*common.work(|options| self.question.ask(&subject, &self.estimating.apply(options)))?,
            common.format(*format),
        )
    }
}
