//! `versus`, which takes several models and shares the settings among them.

use std::path::PathBuf;

use clap::Args;
use procchain_model::Model;
use procchain_questions::ask::versus;
use procchain_questions::estimating::Estimating;
use procchain_questions::format::Format;
use procchain_questions::input;

use crate::common::Common;
use crate::extension::one_of;
use crate::failure::Outcome;

/// Which item is better: one metric over several models
#[derive(Args)]
#[command(after_help = "\
Example:
  procchain versus three-stacks gaze-of-the-twins-5.4 --metric stats.crit --vary p=0:0.04:0.01

A --set or --vary applies to each model that has that param, and an --equip to all of them.")]
pub struct Versus {
    /// Model files, or names of built-in models
    #[arg(required = true, num_args = 2.., value_name = "MODEL")]
    models: Vec<PathBuf>,

    /// How to print the answer [default: by the extension of `--output`, or else text]
    #[arg(long, value_parser = one_of(Format::PAGES))]
    format: Option<Format>,

    #[command(flatten)]
    question: versus::Question,

    #[command(flatten)]
    common: Common,

    #[command(flatten)]
    estimating: Estimating,
}

impl Versus {
    pub fn run(self) -> Outcome {
        let format = self.common.format_of_answer(Format::PAGES, self.format)?;
        if matches!(format, Format::Svg | Format::Html) {
            versus::check_plot(self.models.len())?;
        }
        let models = self.load()?;
        let paths = Vec::from_iter(self.models.iter().map(|path| path.display().to_string()));
        let answer = self.common.work(|options| self.question.ask(&models, &paths, &self.estimating.apply(options)))?;
        self.common.give(&answer, format)
    }

    /// Each model, with the settings of the params that it has.
    fn load(&self) -> Outcome<Vec<Model>> {
        let equipment = self.common.equipment()?;
        let load = |path: &PathBuf| Model::load_wearing(input::read_model(path)?, &equipment, &[]);
        let plain = self.models.iter().map(load).collect::<Result<Vec<_>, _>>()?;
        let settings = versus::share_settings(&plain, &self.common.set)?;
        plain
            .iter()
            .zip(settings)
            .map(|(model, settings)| self.common.parse_with(model.source().clone(), &settings))
            .collect()
    }
}
