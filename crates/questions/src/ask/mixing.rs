//! How fast a chain forgets its start.

use clap::Args;
use procchain_analysis::{Analysis, Error, Mixing, Options};
use procchain_render::records::{self, Records};
use procchain_render::{svg, text};
use serde_json::{Value, json};

use crate::answer::Answer;
use crate::bare::Subject;
use crate::command::{Ask, Command, Flags};
use crate::format::Format;
use crate::numbers::parse_steps;

pub const COMMAND: Command = Command {
    name: "mixing",
    about: "How fast the chain forgets its start: the distance of P^k·b from the long run",
    examples: "Example:\n  procchain mixing three-stacks --format svg --output mixing.svg",
    flags: Flags::of::<Question>(),
    may_estimate: false,
    takes_chains: true,
    formats: Format::PLOTS,
    plot: Some("the distances on a log scale"),
};

#[derive(Args)]
struct Question {
    /// Give the distances up to this step [default: until they are under 1e-12]
    #[arg(long, value_name = "K", value_parser = parse_steps)]
    steps: Option<u64>,
}

struct MixingAnswer<'a> {
    subject: &'a Subject,
    found: Mixing,
    is_cut_short: bool,
}

impl Ask for Question {
    fn ask<'a>(&'a self, subject: &'a Subject, options: &Options) -> Result<Box<dyn Answer + 'a>, Error> {
        let steps = self.steps.map(|steps| usize::try_from(steps).unwrap_or(usize::MAX));
        let found = match subject {
            Subject::Chain(named) => {
                named.ask(|chain| Analysis::of(chain).with(options).mixing(steps), |found| found.distance.clone())
            }
            _ => Analysis::of(subject.model()?).with(options).mixing(steps),
        }?;
        let is_cut_short = steps.is_none() && found.distance.last().is_some_and(|&last| last >= 1e-12);
        Ok(Box::new(MixingAnswer { subject, found, is_cut_short }))
    }
}

impl Answer for MixingAnswer<'_> {
    fn to_json(&self) -> Value {
        json!(self.found)
    }

    fn to_text(&self) -> String {
        let tick = match self.subject {
            Subject::Model(model) if !model.counts_tries() => Some(model.tick()),
            _ => None,
        };
        format!("{}\n{}", self.subject.heading(), text::mixing::sections(&self.found, tick).join("\n"))
    }

    fn to_records(&self) -> Result<Records, Error> {
        Ok(records::of_mixing(&self.found))
    }

    fn to_svg(&self) -> Result<String, Error> {
        Ok(svg::document(self.subject.name(), &[svg::plots::mixing(&self.found)]))
    }

    fn warnings(&self) -> Vec<String> {
        let warning = || "the distances end at the limit on work, before they are under 1e-12".to_owned();
        Vec::from_iter(self.is_cut_short.then(warning))
    }
}
