use clap::Args;
use procchain_questions::ask::compare;
use procchain_questions::bare::Bare;

use crate::common::Asked;
use crate::failure::Outcome;

/// The closed form, every numeric method, a simulation, an estimate and the folk formulas, side by side
#[derive(Args)]
#[command(after_help = "Example:\n  procchain compare unerring-vision")]
pub struct Compare {
    #[command(flatten)]
    asked: Asked,

    #[command(flatten)]
    bare: Bare,
}

impl Compare {
    pub fn run(self) -> Outcome {
        let Asked { model, format, common } = &self.asked;
        let subject = common.load_subject(model, &self.bare, false)?;
        common.give(&common.work(|options| compare::ask(&subject, &options))?, common.format(*format))
    }
}
