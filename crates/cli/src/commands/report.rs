use std::path::PathBuf;

use clap::{Args, ValueEnum};
use procchain_questions::estimating::Estimating;
use procchain_questions::numbers::parse_length;
use procchain_render::report;

use crate::common::Common;
use crate::failure::Outcome;

/// One self-contained HTML page about a model
#[derive(Args)]
#[command(after_help = "Example:\n  procchain report gaze-of-the-twins-5.4 --output gaze.html")]
pub struct Report {
    /// A model file, `-` for standard input, or the name of a built-in model
    model: PathBuf,

    /// The length of the fight that it shows: 330, 5:30 or 5m [default: 300]
    #[arg(long, value_name = "L", value_parser = parse_length, allow_negative_numbers = true)]
    length: Option<f64>,

    /// The only format of a report
    #[arg(long, value_enum)]
    format: Option<Format>,

    #[command(flatten)]
    common: Common,

    #[command(flatten)]
    estimating: Estimating,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Html,
}

impl Report {
    pub fn run(self) -> Outcome {
        let model = self.common.load(&self.model)?;
        match self.common.format(self.format) {
            Format::Html => self.common.print(
                &self.common.work(|options| report::page(&model, self.length, &self.estimating.apply(options)))?,
            ),
        }
    }
}
