//! The time between procs.

use clap::Args;
use procchain_analysis::{Analysis, Error, Gaps, Model, Options};
use procchain_model::internal::{Explain, Remedy, Setting, error, list};
use procchain_model::remedy;
use procchain_render::text;
use serde_json::{Value, json};

use crate::answer::{Answer, remedies_of, warnings_of};
use crate::bare::Subject;
use crate::command::{Ask, Command, Flags};
use crate::format::Format;

pub const COMMAND: Command = Command {
    name: "gaps",
    about: "The time between procs, and the wait for the first",
    examples: "Example:\n  procchain gaps genshin-soft-pity --proc five_star",
    flags: Flags::of::<Question>(),
    may_estimate: true,
    takes_chains: false,
    formats: Format::TABLES,
    plot: None,
};

#[derive(Args)]
struct Question {
    /// The proc to time; needed if the model has several
    #[arg(long, value_name = "P")]
    proc: Option<String>,
}

struct GapsAnswer<'a> {
    model: &'a Model,
    gaps: Gaps,
}

impl Ask for Question {
    fn ask<'a>(&'a self, subject: &'a Subject, options: &Options) -> Result<Box<dyn Answer + 'a>, Error> {
        let model = subject.model()?;
        let names: Vec<&str> = model.proc_names().collect();
        let proc = match (&self.proc, &names[..]) {
            (Some(proc), _) => proc.as_str(),
            (None, [only]) => only,
            (None, _) => {
                return Err(error("this model has several procs")
                    .help(remedy!["give ", Setting::Proc, " one of ", list(names)])
                    .into());
            }
        };
        Ok(Box::new(GapsAnswer { model, gaps: Analysis::of(model).with(options).gaps(proc)? }))
    }
}

impl Answer for GapsAnswer<'_> {
    fn to_json(&self) -> Value {
        json!(self.gaps)
    }

    fn to_text(&self) -> String {
        format!(
            "{}\n{}",
            text::heading(self.model),
            text::gaps::sections(&self.gaps, self.model.counts_tries()).join("\n")
        )
    }

    fn warnings(&self) -> Vec<String> {
        warnings_of(self.gaps.estimate.as_ref())
    }

    fn remedies(&self) -> Vec<Remedy> {
        remedies_of(self.gaps.estimate.as_ref())
    }
}
