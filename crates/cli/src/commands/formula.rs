//! `formula`, whose formats are notations.

use std::path::PathBuf;

use clap::Args;
use procchain_questions::ask::formula;

use crate::common::Common;
use crate::failure::Outcome;

/// The closed form of uptime and mean stacks, in the model's params
#[derive(Args)]
#[command(after_help = "Example:\n  procchain formula three-stacks --format latex")]
pub struct Formula {
    /// A model file, `-` for standard input, or the name of a built-in model
    model: PathBuf,

    #[command(flatten)]
    question: formula::Question,

    #[command(flatten)]
    common: Common,
}

impl Formula {
    pub fn run(self) -> Outcome {
        let question = formula::Question { format: Some(self.common.format(self.question.format)) };
        self.common.print(&question.ask(&self.common.load(&self.model)?)?)
    }
}
