use std::path::PathBuf;

use clap::Args;
use procchain_questions::ask::until;
use procchain_questions::bare::Bare;
use procchain_questions::estimating::Estimating;

use crate::common::{Common, PlotFormat};
use crate::failure::Outcome;

/// How many tries, how long or how much gold until a goal
#[derive(Args)]
#[command(after_help = "\
Examples:
  procchain until genshin-copies --proc featured --count 2 --set pity=60 --within 90
  procchain until upgrade-ladder --goal level==7 --estimate

With --estimate, an exact answer also gets the spread and the quantiles of each gain.")]
pub struct Until {
    /// A model file, `-` for standard input, or the name of a built-in model
    model: PathBuf,

    /// How to print the answer; `svg` plots the chance of being done against steps [default: by the extension of `--output`, or else text]
    #[arg(long, value_enum)]
    format: Option<PlotFormat>,

    #[command(flatten)]
    question: until::Question,

    #[command(flatten)]
    common: Common,

    #[command(flatten)]
    estimating: Estimating,

    #[command(flatten)]
    bare: Bare,
}

impl Until {
    pub fn run(self) -> Outcome {
        let subject = self.common.load_subject(&self.model, &self.bare, false)?;
        let answer = self.common.work(|options| self.question.ask(&subject, &self.estimating.apply(options)))?;
        self.common.give(&answer, self.common.format(self.format))
    }
}
