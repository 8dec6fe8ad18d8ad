//! The derivative of a metric by every param.

use clap::Args;
use procchain_analysis::{Analysis, Error, Model, Options, Sensitivity};
use procchain_model::internal::Remedy;
use procchain_render::text;
use serde_json::{Value, json};

use crate::answer::Answer;
use crate::framing::Framing;

#[derive(Args)]
pub struct Question {
    /// A path into the JSON results, such as `buffs.gaze.uptime`, `gaps.PROC.…` or `until.…`
    #[arg(long, value_name = "M")]
    metric: String,

    #[command(flatten)]
    framing: Framing,
}

pub struct SensitivityAnswer<'a> {
    model: &'a Model,
    answer: Sensitivity,
}

impl Question {
    pub fn ask<'a>(&self, model: &'a Model, options: &Options) -> Result<SensitivityAnswer<'a>, Error> {
        let answer = Analysis::of(model).with(options).sensitivity(&self.metric, self.framing.frame())?;
        Ok(SensitivityAnswer { model, answer })
    }
}

impl Answer for SensitivityAnswer<'_> {
    fn to_json(&self) -> Value {
        json!(self.answer)
    }

    fn to_text(&self) -> String {
        text::sensitivity::answer(self.model, &self.answer)
    }

    fn warnings(&self) -> Vec<String> {
        self.answer.warnings.clone()
    }

    fn remedies(&self) -> Vec<Remedy> {
        self.answer.remedies.clone()
    }
}
