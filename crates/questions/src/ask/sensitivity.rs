//! The derivative of a metric by every param.

use clap::Args;
use procchain_analysis::{Analysis, Error, Model, Options, Sensitivity};
use procchain_model::internal::Remedy;
use procchain_render::text;
use serde_json::{Value, json};

use crate::answer::Answer;
use crate::bare::Subject;
use crate::command::{Ask, Command, Flags};
use crate::format::Format;
use crate::framing::FrameFlags;

pub const COMMAND: Command = Command {
    name: "sensitivity",
    about: "The derivative of a metric by every param: stat weights",
    examples: "Example:\n  procchain sensitivity gaze-of-the-twins-5.2 --metric buffs.gaze.mean_stacks",
    flags: Flags::of::<Question>(),
    may_estimate: true,
    takes_chains: false,
    formats: Format::TABLES,
    plot: None,
};

#[derive(Args)]
struct Question {
    /// A path into the JSON results, such as `buffs.gaze.uptime`, `gaps.PROC.…` or `until.…`
    #[arg(long, value_name = "M")]
    metric: String,

    #[command(flatten)]
    framing: FrameFlags,
}

struct SensitivityAnswer<'a> {
    model: &'a Model,
    answer: Sensitivity,
}

impl Ask for Question {
    fn ask<'a>(&'a self, subject: &'a Subject, options: &Options) -> Result<Box<dyn Answer + 'a>, Error> {
        let model = subject.model()?;
        let answer = Analysis::of(model).with(options).sensitivity(&self.metric, self.framing.checked_frame()?)?;
        Ok(Box::new(SensitivityAnswer { model, answer }))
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
