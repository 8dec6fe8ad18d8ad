//! The long run.

use std::io::{self, Write};

use clap::Args;
use procchain_analysis::{Analysis, Averages, ChainResults, ClassShares, Error, Model, Options, Results, Shares};
use procchain_builder::Chain;
use procchain_exchange::BareChain;
use procchain_model::internal::{Explain, Remedy, Setting, error};
use procchain_model::remedy;
use procchain_render::records::{self, Records};
use procchain_render::report::{Outline, answers};
use procchain_render::text;
use serde::Serialize;
use serde_json::{Value, json};

use crate::answer::{Answer, remedies_of, warnings_of};
use crate::bare::{NamedChain, Reading, Subject, for_a_model};
use crate::command::{Ask, Command, Flags};
use crate::estimating::is_forced;
use crate::format::Format;
use crate::numbers::{parse_count, parse_positive};

pub const COMMAND: Command = Command {
    name: "solve",
    about: "The long run: uptime, stacks, proc rates and stats",
    examples: "\
Examples:
  procchain solve three-stacks --set p=8%
  procchain solve fury --precision 1e-3
  procchain solve simple --exact --format json",
    flags: Flags::of::<Question>(),
    may_estimate: true,
    takes_chains: true,
    formats: Format::TABLES,
    plot: None,
};

#[derive(Args, Default)]
pub struct Question {
    /// The largest L1 error to accept [default: aim for 1e-13, accept 1e-10]
    #[arg(long, value_name = "E", value_parser = parse_positive, allow_negative_numbers = true)]
    tolerance: Option<f64>,

    /// The most steps of `power`, or sweeps of `iterate`
    #[arg(long, value_name = "N", value_parser = parse_count)]
    max_iterations: Option<usize>,

    /// Also give the share of time in each state, in the order of `matrix`
    #[arg(long)]
    distribution: bool,

    /// Also give the answer in fractions
    #[arg(long)]
    exact: bool,

    /// For a bare chain: also give the long run of each closed class, whether or not the start can reach it
    #[arg(long)]
    all_classes: bool,
}

#[derive(Serialize)]
struct OfModel {
    #[serde(flatten)]
    pub results: Results,
    #[serde(skip_serializing_if = "Option::is_none")]
    exact: Option<Fractions>,
    #[serde(flatten)]
    states: Option<States>,
    #[serde(skip)]
    outline: Outline,
    #[serde(skip)]
    warnings: Vec<String>,
}

#[derive(Serialize)]
struct Fractions {
    #[serde(flatten)]
    averages: Averages<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    distribution: Option<Vec<String>>,
}

#[derive(Serialize)]
struct States {
    distribution: Vec<f64>,
    state_labels: Vec<String>,
}

#[derive(Serialize)]
pub struct OfChain<'a> {
    schema: u32,
    start: usize,
    starts: Vec<usize>,
    chain: Value,
    #[serde(flatten)]
    pub results: ChainResults,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    state_labels: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    all_classes: Option<Vec<ClassShares>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    exact: Option<ChainFractions>,
    #[serde(skip)]
    named: &'a NamedChain,
    #[serde(skip)]
    lists_all: bool,
}

#[derive(Serialize)]
struct ChainFractions {
    #[serde(flatten)]
    shares: Shares<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    all_classes: Option<Vec<ClassShares<String>>>,
}

impl Ask for Question {
    fn ask<'a>(&'a self, subject: &'a Subject, options: &Options) -> Result<Box<dyn Answer + 'a>, Error> {
        Ok(match subject {
            Subject::Chain(named) => Box::new(self.of_chain(named, options)?),
            _ => Box::new(self.of_model(subject.model()?, options)?),
        })
    }

    fn reading(&self) -> Reading {
        if self.exact { Reading::ExactChain } else { Reading::Chain }
    }
}

impl OfModel {
    fn new(model: &Model, results: Results) -> Self {
        let warnings = warnings_of(results.estimate.as_ref());
        Self { results, exact: None, states: None, outline: Outline::of(model), warnings }
    }
}

impl Question {
    fn tuned(&self, options: &Options) -> Options {
        let mut options = options.clone();
        options.solver.tolerance = self.tolerance;
        options.solver.max_iterations = self.max_iterations.map(|limit| limit as u64);
        options
    }

    fn of_model(&self, model: &Model, options: &Options) -> Result<OfModel, Error> {
        if self.all_classes {
            return Err(error("an option that was given is for a bare chain, but a model starts at the pull")
                .help(remedy!["leave out ", Setting::AllClasses])
                .into());
        }
        if is_forced(options) && (self.exact || self.distribution) {
            return Err(error("an estimate has no fractions, and no distribution over states")
                .help(remedy![
                    "leave out ",
                    Setting::Method.to("estimate"),
                    ", or ",
                    Setting::Exact,
                    " and ",
                    Setting::Distribution
                ])
                .into());
        }
        let options = &self.tuned(options);
        let analysis = Analysis::of(model).with(options);
        let mut warnings = Vec::new();
        let exactly = || -> Result<_, Error> {
            let averages = analysis.fractions()?;
            // Scripts may ask for both on any model, so states without fractions are no reason to refuse the averages.
            let distribution = self.distribution.then(|| analysis.state_fractions());
            let unless_refused = |found: Result<_, Error>| {
                found.map_err(|fault| warnings.push(fault.diagnostic().message().to_owned())).ok()
            };
            Ok(Fractions { averages, distribution: distribution.and_then(unless_refused) })
        };
        let exact = self.exact.then(exactly).transpose()?;
        let results = if self.exact || self.distribution { analysis.exact_only() } else { analysis }.long_run()?;
        let mut answer = OfModel { exact, ..OfModel::new(model, results) };
        answer.warnings.extend(warnings);
        if self.distribution {
            let chain = Chain::of(model, &options.builder)?;
            let distribution = procchain_solver::long_run(chain.matrix(), chain.start(), &options.solver)?.distribution;
            // The size must be that of the vector: the whole chain, not the sum of its parts.
            let size = &mut answer.results.chain;
            size.states = chain.states();
            size.transitions = chain.matrix().transitions();
            size.parts = 1;
            answer.states = Some(States {
                distribution,
                state_labels: (0..chain.states()).map(|state| chain.label(state)).collect(),
            });
        }
        Ok(answer)
    }

    pub fn of_chain<'a>(&self, named: &'a NamedChain, options: &Options) -> Result<OfChain<'a>, Error> {
        if is_forced(options) {
            return Err(for_a_model(Setting::Method.to("estimate")));
        }
        let options = &self.tuned(options);
        // A matrix that can be read either way is doubly stochastic, so in both readings each class is shared evenly.
        let analysis = Analysis::of(named.chain()).with(options);
        let all_classes = self.all_classes.then(|| analysis.all_classes()).transpose()?;
        let both = |chain: &BareChain| {
            Ok((
                Analysis::of(chain).with(options).long_run()?,
                self.exact.then(|| Analysis::of(chain).fractions()).transpose()?,
            ))
        };
        let (results, exact) = named.ask(both, |(results, _)| results.shares.distribution.clone())?;
        let exact_classes =
            (self.exact && self.all_classes).then(|| analysis.all_classes_in_fractions()).transpose()?;
        let exact = exact.map(|shares| ChainFractions { shares, all_classes: exact_classes });
        let matrix = &named.chain().matrix;
        let start = named.chain().start;
        let chain = json!({"states": matrix.states(), "transitions": matrix.transitions(), "closed_classes": results.classes.len()});
        Ok(OfChain {
            schema: 1,
            start,
            starts: named.chain().starts(),
            chain,
            results,
            all_classes,
            exact,
            state_labels: &named.chain().state_labels,
            named,
            lists_all: self.distribution,
        })
    }
}

impl Answer for OfModel {
    fn to_json(&self) -> Value {
        json!(self)
    }

    fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        Ok(serde_json::to_writer_pretty(out, self)?)
    }

    fn to_text(&self) -> String {
        let fractions = self.exact.as_ref().and_then(|exact| exact.distribution.as_deref());
        let states = self.states.as_ref().map(|states| text::long_run::States {
            shares: &states.distribution,
            fractions,
            labels: &states.state_labels,
        });
        text::long_run::solved(&self.results, self.exact.as_ref().map(|exact| &exact.averages), states)
    }

    fn to_html(&self) -> String {
        answers::long_run(&self.results, &self.outline) + &answers::method(&self.results)
    }

    fn warnings(&self) -> Vec<String> {
        self.warnings.clone()
    }

    fn remedies(&self) -> Vec<Remedy> {
        remedies_of(self.results.estimate.as_ref())
    }
}

impl OfChain<'_> {
    fn classes_not_shown(&self) -> usize {
        if self.all_classes.is_some() { 0 } else { self.results.unreached_classes }
    }
}

impl Answer for OfChain<'_> {
    fn to_json(&self) -> Value {
        json!(self)
    }

    fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        Ok(serde_json::to_writer_pretty(out, self)?)
    }

    fn to_text(&self) -> String {
        let exact = self.exact.as_ref();
        let classes = self.all_classes.as_deref().map(|classes| {
            text::bare::all_classes(
                self.named.names(),
                classes,
                exact.and_then(|exact| exact.all_classes.as_deref()),
                self.lists_all,
            )
        });
        text::bare::long_run(
            &self.named.name,
            self.named.chain(),
            &self.results,
            exact.map(|exact| &exact.shares),
            classes,
            self.lists_all,
        )
    }

    /// Scripts read the rows of a chain with no names by their paths.
    fn to_records(&self) -> Result<Records, Error> {
        if self.state_labels.is_empty() || self.all_classes.is_some() {
            return Ok(records::of_json(&self.to_json()));
        }
        let fraction = |state: usize| self.exact.as_ref().map(|exact| exact.shares.distribution[state].as_str().into());
        let shares = self.results.shares.distribution.iter().enumerate();
        let cells = shares.map(|(state, &share)| [share.into()].into_iter().chain(fraction(state)).collect());
        Ok(records::by_state(
            self.named.names(),
            if self.exact.is_some() { &["share", "exact"] } else { &["share"] },
            cells,
        ))
    }

    fn warnings(&self) -> Vec<String> {
        let classes = match self.classes_not_shown() {
            0 => return Vec::new(),
            1 => "1 closed class".to_owned(),
            unreached => format!("{unreached} closed classes"),
        };
        vec![format!(
            "{} cannot reach {classes}, so another start has another answer",
            self.named.names().in_words(&self.starts)
        )]
    }

    fn remedies(&self) -> Vec<Remedy> {
        let is_cut = !self.lists_all && self.results.shares.distribution.len() > text::bare::SHOWN;
        let mut remedies = Vec::new();
        if self.classes_not_shown() > 0 {
            remedies.push(remedy![Setting::Start, " chooses another"]);
            remedies.push(remedy![Setting::AllClasses, " gives the long run of every closed class"]);
        }
        remedies.extend(is_cut.then(|| remedy![Setting::Distribution, " lists every state"]));
        remedies
    }
}
