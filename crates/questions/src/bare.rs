//! The flags for a bare chain, and the choice between one and a model.

use clap::{Args, ValueEnum};
use procchain_analysis::Error;
use procchain_exchange::{
    BareChain, BareProcess, ChainFile, ChainFormat, Orientation, ReadOptions, read, read_process,
};
use procchain_model::internal::{Explain, Mention, Setting, error};
use procchain_model::{Model, Source, remedy};
use procchain_render::text;

use crate::input;
use crate::notice::About;
use crate::starts::Starts;

#[derive(Args)]
#[command(next_help_heading = "For a bare chain: a .mtx, .tra, .pexp or .drn file in place of MODEL")]
pub struct Bare {
    /// For a .mtx file: which sum to 1, where the sums do not tell
    #[arg(long, value_enum)]
    stochastic: Option<Stochastic>,

    /// Rescale the moves out of a state where their sum is within 1e-3 of 1
    #[arg(long, alias = "normalize")]
    normalise: bool,

    /// What to do with a state that has no moves: `loop` makes it stay where it is
    #[arg(long, value_enum)]
    deadlocks: Option<Deadlocks>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Stochastic {
    Rows,
    Columns,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Deadlocks {
    Refuse,
    Loop,
}

/// What to read from a file that is no model.
#[derive(Clone, Copy, PartialEq)]
pub enum Reading {
    Chain,
    /// With its numbers as fractions too.
    ExactChain,
    Process,
}

/// What a question is about.
pub enum Subject {
    Model(Box<Model>),
    Chain(Box<NamedChain>),
    /// Only for a question that reads one.
    Process(Box<NamedProcess>),
}

/// A bare decision process, with the name of its file.
pub struct NamedProcess {
    pub name: String,
    pub process: BareProcess,
    pub warnings: Vec<String>,
}

impl NamedProcess {
    /// Also reads the files that belong beside it.
    pub fn read(source: &Source, format: ChainFormat, options: &ReadOptions) -> Result<Self, Error> {
        let (process, warnings) =
            read_process(source, format, &|ending| input::beside(source.name(), ending), options)?;
        Ok(Self { name: source.name().to_owned(), process, warnings })
    }
}

/// A bare chain, with the name of its file.
pub struct NamedChain {
    pub name: String,
    pub file: ChainFile,
}

impl Bare {
    /// Refuses these flags, for a model.
    pub fn forbid(&self) -> Result<(), Error> {
        if self.stochastic.is_some() || self.normalise || self.deadlocks.is_some() {
            let report = error("an option that was given is for a bare chain, not a model");
            return Err(report
                .help(remedy!["leave out ", Setting::Stochastic, ", ", Setting::Normalise, " and ", Setting::Deadlocks])
                .into());
        }
        Ok(())
    }

    /// `exact` keeps a chain's numbers as fractions too.
    pub fn options(&self, starts: &Starts, max_states: usize, exact: bool) -> Result<ReadOptions, Error> {
        let mut options = ReadOptions::default();
        options.max_states = max_states;
        starts.of_chain(&mut options)?;
        options.exact = exact;
        options.normalises = self.normalise;
        options.loops_deadlocks = self.deadlocks == Some(Deadlocks::Loop);
        options.orientation =
            self.stochastic.map(|sums| if sums == Stochastic::Rows { Orientation::Rows } else { Orientation::Columns });
        Ok(options)
    }
}

impl Subject {
    /// For a question that a bare chain cannot answer.
    pub fn model(&self) -> Result<&Model, Error> {
        match self {
            Self::Model(model) => Ok(model),
            _ => Err(input::not_a_model(self.name()).into()),
        }
    }

    pub fn about(&self) -> About {
        match self {
            Self::Model(_) => About::Model,
            Self::Chain(_) | Self::Process(_) => About::BareChain,
        }
    }

    pub fn name(&self) -> &str {
        match self {
            Self::Model(model) => model.name(),
            Self::Chain(named) => &named.name,
            Self::Process(named) => &named.name,
        }
    }

    /// Its name, and its params or its start.
    pub(crate) fn heading(&self) -> String {
        match self {
            Self::Model(model) => text::heading(model),
            Self::Chain(named) => text::bare::heading(&named.name, &named.chain().starts()),
            Self::Process(named) => text::bare::heading(&named.name, &[named.process.start]),
        }
    }
}

/// The refusal of an `option` that a bare chain cannot take.
pub fn for_a_model(option: Mention) -> Error {
    error("an option that was given is for a model, not a bare chain").help(remedy!["leave out ", option]).into()
}

impl NamedChain {
    /// Also reads the files that belong beside it.
    pub fn read(source: &Source, format: ChainFormat, options: &ReadOptions) -> Result<Self, Error> {
        let file = read(source, format, &|ending| input::beside(source.name(), ending), options)?;
        Ok(Self { name: source.name().to_owned(), file })
    }

    pub fn chain(&self) -> &BareChain {
        &self.file.chain
    }

    /// Asks `question`. Where the matrix can be read either way, both answers must have the same `figures`.
    pub fn ask<T>(
        &self,
        question: impl Fn(&BareChain) -> Result<T, Error>,
        figures: impl Fn(&T) -> Vec<f64>,
    ) -> Result<T, Error> {
        let answer = question(&self.file.chain)?;
        let Some(other) = &self.file.by_rows else { return Ok(answer) };
        let own = figures(&answer);
        let other = figures(&question(other)?);
        let difference: f64 = own.iter().zip(&other).map(|(a, b)| (a - b).abs() / a.abs().max(1.0)).sum();
        if own.len() != other.len() || difference > 1e-9 {
            let report = error(
                "both the rows and the columns of this matrix sum to 1, and the two readings give different answers",
            );
            return Err(report
                .help(remedy![
                    "say which is meant: ",
                    Setting::Stochastic.to("rows"),
                    " or ",
                    Setting::Stochastic.to("columns")
                ])
                .into());
        }
        Ok(answer)
    }
}
