use std::path::PathBuf;

use clap::Args;
use procchain_questions::ask::sweep;
use procchain_questions::estimating::Estimating;

use crate::common::{Common, PlotFormat};
use crate::failure::Outcome;

/// Metrics over a grid of params
#[derive(Args)]
#[command(after_help = "\
Examples:
  procchain sweep gaze-of-the-twins-5.2 --vary haste=0:0.3:0.1 --metric buffs.gaze.uptime
  procchain sweep three-stacks --vary dp=0,0.01,0.02 --vary p=0:0.2:0.01 --format svg --output p.svg")]
pub struct Sweep {
    /// A model file, `-` for standard input, or the name of a built-in model
    model: PathBuf,

    /// How to print the grid; `svg` plots each metric against the last `--vary` [default: by the extension of `--output`, or else text]
    #[arg(long, value_enum)]
    format: Option<PlotFormat>,

    #[command(flatten)]
    question: sweep::Question,

    #[command(flatten)]
    common: Common,

    #[command(flatten)]
    estimating: Estimating,
}

impl Sweep {
    pub fn run(self) -> Outcome {
        let model = self.common.load(&self.model)?;
        let format = self.common.format(self.format);
        if format == PlotFormat::Svg {
            self.question.check_plot()?;
        }
        let answer = self.common.work(|options| self.question.ask(&model, &self.estimating.apply(options)))?;
        self.common.give(&answer, format)
    }
}
