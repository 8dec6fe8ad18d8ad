//! `report`, which writes a whole page.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use procchain_questions::ask::report;
use procchain_questions::bare::{Bare, Reading};
use procchain_questions::estimating::Estimating;

use crate::common::Common;
use crate::failure::Outcome;

/// One self-contained HTML page about a model or a bare chain
#[derive(Args)]
#[command(after_help = "Example:\n  procchain report gaze-of-the-twins-5.4 --output gaze.html")]
pub struct Report {
    /// A model file, `-` for standard input, or the name of a built-in model
    model: PathBuf,

    #[command(flatten)]
    question: report::Question,

    /// The only format of a report
    #[arg(long, value_enum)]
    format: Option<Format>,

    #[command(flatten)]
    common: Common,

    #[command(flatten)]
    estimating: Estimating,

    #[command(flatten)]
    bare: Bare,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Html,
}

impl Report {
    pub fn run(self) -> Outcome {
        let subject = self.common.load_subject(&self.model, &self.bare, Reading::Chain)?;
        let page = |options| self.question.of_subject(&subject, &self.estimating.apply(options));
        match self.common.format(self.format) {
            Format::Html => self.common.print(&self.common.work_about(subject.about(), page)?),
        }
    }
}
