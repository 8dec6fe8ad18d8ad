//! Where things stand after some steps.

use clap::Args;
use procchain_analysis::{After, Analysis, ChainAfter, Error, Model, Options};
use procchain_model::internal::workings_of;
use procchain_model::internal::{Remedy, Setting, count, counted};
use procchain_model::remedy;
use procchain_render::records::{self, Records};
use procchain_render::report::{self, html};
use procchain_render::text;
use serde_json::{Value, json};

use crate::answer::{Answer, joined};
use crate::bare::{NamedChain, Subject};
use crate::command::{Ask, Command, Flags};
use crate::format::Format;
use crate::numbers::parse_exact_steps;

pub const COMMAND: Command = Command {
    name: "after",
    about: "Where things stand after so many tries or ticks: P^K·b",
    examples: "Example:\n  procchain after upgrade-ladder --steps 30",
    flags: Flags::of::<Question>(),
    may_estimate: false,
    takes_chains: true,
    formats: Format::TABLES,
    plot: None,
};

#[derive(Args)]
pub struct Question {
    /// How many instants, of which the first is the pull; for a bare chain, how many moves
    #[arg(long, value_name = "K", value_parser = parse_exact_steps)]
    pub steps: u64,

    /// For a bare chain: list every state, however many there are
    #[arg(long)]
    pub distribution: bool,
}

struct OfModel<'a>(&'a Model, After);

struct OfChain<'a> {
    named: &'a NamedChain,
    found: ChainAfter,
    lists_all: bool,
}

impl Ask for Question {
    fn ask<'a>(&'a self, subject: &'a Subject, options: &Options) -> Result<Box<dyn Answer + 'a>, Error> {
        let Subject::Chain(named) = subject else {
            let model = subject.model()?;
            return Ok(Box::new(OfModel(model, Analysis::of(model).with(options).after(self.steps)?)));
        };
        let found = named.ask(
            |chain| Analysis::of(chain).with(options).after(self.steps),
            |found| found.shares.distribution.clone(),
        )?;
        Ok(Box::new(OfChain { named, found, lists_all: self.distribution }))
    }
}

impl Answer for OfModel<'_> {
    fn to_json(&self) -> Value {
        let Self(model, found) = self;
        let params: Value = model.params().collect();
        joined([json!({"schema": 1, "model": model.name(), "params": params, "tick": model.tick()}), json!(found)])
    }

    fn to_text(&self) -> String {
        format!("{}\n{}", text::heading(self.0), text::after::of_model(self.0, &self.1).join("\n"))
    }

    fn to_html(&self) -> String {
        let tables: String = text::after::tables(&self.1, workings_of(self.0)).iter().map(html::table).collect();
        html::paragraph(&format!("{}.", text::after::moment(self.0, self.1.steps))) + &tables
    }
}

impl Answer for OfChain<'_> {
    fn to_json(&self) -> Value {
        joined([self.named.to_json(), json!({"starts": self.named.chain().starts()}), json!(self.found)])
    }

    fn to_text(&self) -> String {
        format!(
            "{}\n{}",
            self.named.heading(),
            text::after::of_chain(self.named.names(), &self.found, self.lists_all).join("\n")
        )
    }

    fn to_html(&self) -> String {
        let heading = format!("chance after {}", counted(count(self.found.steps), "step"));
        report::bare::distribution(self.named.names(), &heading, &self.found.shares.distribution)
    }

    fn to_records(&self) -> Result<Records, Error> {
        let chances = &self.found.shares;
        Ok(match chances.labels.is_empty() && chances.rewards.is_empty() {
            true => records::by_state(
                self.named.names(),
                &["chance"],
                chances.distribution.iter().map(|&chance| vec![chance.into()]),
            ),
            false => records::of_json(&self.to_json()),
        })
    }

    fn remedies(&self) -> Vec<Remedy> {
        let is_cut = !self.lists_all && self.found.shares.distribution.len() > text::bare::SHOWN;
        Vec::from_iter(is_cut.then(|| remedy![Setting::Distribution, " lists every state"]))
    }
}
