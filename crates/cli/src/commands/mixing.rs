use std::path::PathBuf;

use clap::Args;
use procchain_questions::ask::mixing;
use procchain_questions::bare::Bare;

use crate::common::{Common, PlotFormat};
use crate::failure::Outcome;

/// How fast the chain forgets its start: the distance of P^k·b from the long run
#[derive(Args)]
#[command(after_help = "Example:\n  procchain mixing three-stacks --format svg --output mixing.svg")]
pub struct Mixing {
    /// A model file, `-` for standard input, or the name of a built-in model
    model: PathBuf,

    /// How to print the answer; `csv` lists the distances, and `svg` plots them on a log scale [default: by the extension of `--output`, or else text]
    #[arg(long, value_enum)]
    format: Option<PlotFormat>,

    #[command(flatten)]
    question: mixing::Question,

    #[command(flatten)]
    common: Common,

    #[command(flatten)]
    bare: Bare,
}

impl Mixing {
    pub fn run(self) -> Outcome {
        let subject = self.common.load_subject(&self.model, &self.bare, false)?;
        self.common
            .give(&self.common.work(|options| self.question.ask(&subject, &options))?, self.common.format(self.format))
    }
}
