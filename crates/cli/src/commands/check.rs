//! `check`, which takes several models and goes on past one that fails.

use std::path::PathBuf;

use clap::Args;
use procchain_model::internal::error;
use procchain_questions::ask::check::CheckAnswer;
use procchain_questions::format::Format;

use crate::common::Common;
use crate::extension::one_of;
use crate::failure::{Failure, Outcome, show};

/// Check models, and say how large each chain is
#[derive(Args)]
#[command(after_help = "Example:\n  procchain check simple windsong")]
pub struct Check {
    /// Model files, `-` for standard input, or names of built-in models
    #[arg(required = true, value_name = "MODEL")]
    models: Vec<PathBuf>,

    /// How to print the answer [default: by the extension of `--output`, or else text]
    #[arg(long, value_parser = one_of(Format::TABLES))]
    format: Option<Format>,

    #[command(flatten)]
    common: Common,
}

impl Check {
    pub fn run(self) -> Outcome {
        let mut passed = CheckAnswer::default();
        for path in &self.models {
            let check =
                |model| Ok(self.common.work(|options| passed.check(&path.display().to_string(), &model, &options))?);
            match self.common.load(path).and_then(check) {
                Err(Failure::Refused(diagnostic)) if self.models.len() > 1 => show(&diagnostic),
                checked => checked?,
            }
        }
        if !passed.0.is_empty() {
            self.common.give(&passed, self.common.format_of_answer(Format::TABLES, self.format)?)?;
        }
        match self.models.len() - passed.0.len() {
            0 => Ok(()),
            failed => Err(error(format!("{failed} of {} models did not pass", self.models.len())).into()),
        }
    }
}
