//! The flags for a bare chain, and the choice between one and a model.

use clap::{Args, ValueEnum};
use procchain_analysis::Error;
use procchain_exchange::{
    BareChain, BareProcess, ChainFile, Orientation, ReadOptions, Spreadsheet, read, read_process, read_table,
};
use procchain_model::internal::{Explain, Mention, Remedy, Setting, error};
use procchain_model::{Diagnostic, Model, remedy};
use procchain_render::text::{self, StateNames};
use serde_json::{Value, json};

use crate::input::{self, BareFile};
use crate::notice::About;
use crate::starts::{ChainStart, Starts};

#[derive(Args, Default)]
#[command(
    next_help_heading = "For a bare chain: a table (.csv, .xlsx, .ods, text) or a .mtx, .tra, .pexp or .drn file in place of MODEL"
)]
pub struct Bare {
    /// For a matrix: which sum to 1, where the sums do not tell
    #[arg(long, value_enum)]
    pub(crate) stochastic: Option<Stochastic>,

    /// Rescale the moves out of a state where their sum is within 1e-3 of 1
    #[arg(long, alias = "normalize")]
    normalise: bool,

    /// What to do with a state that has no moves: `loop` makes it stay where it is
    #[arg(long, value_enum)]
    deadlocks: Option<Deadlocks>,

    /// For a table: its numbers are counts, so divide each row by its sum
    #[arg(long)]
    pub(crate) counts: bool,

    /// For a workbook: the sheet to read [default: the first that holds a chain]
    #[arg(long, value_name = "NAME")]
    pub(crate) sheet: Option<String>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum Stochastic {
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
    /// For a question that can be asked from each state in turn.
    ChainFromAnyStart,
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

/// A bare chain, with the name of its file.
pub struct NamedChain {
    pub name: String,
    pub file: ChainFile,
    /// Whether the question is asked from each state in turn, in place of the chain's start.
    pub is_from_each: bool,
}

impl Bare {
    /// Refuses these flags, for a model.
    pub fn forbid(&self) -> Result<(), Error> {
        let of_any = [
            (self.stochastic.is_some(), Setting::Stochastic),
            (self.normalise, Setting::Normalise),
            (self.deadlocks.is_some(), Setting::Deadlocks),
        ];
        refuse_any(of_any.into_iter().chain(self.of_tables()), "a bare chain, not a model")
    }

    fn of_tables(&self) -> [(bool, Setting); 2] {
        [(self.counts, Setting::Counts), (self.sheet.is_some(), Setting::Sheet)]
    }

    /// What `file` holds, by this `reading`. The files that belong beside it are read too.
    pub fn read(&self, file: BareFile, starts: &Starts, max_states: usize, reading: Reading) -> Result<Subject, Error> {
        let (source, format) = match file {
            BareFile::Table(spreadsheet) => return self.read_table(spreadsheet, starts, max_states, reading),
            BareFile::Chain(source, format) => (source, format),
        };
        let (name, beside) = (source.name().to_owned(), &|ending: &str| input::beside(source.name(), ending));
        if reading == Reading::Process {
            let options = self.options_for_numbered(starts, max_states, reading)?.0;
            let (process, warnings) = read_process(&source, format, beside, &options)?;
            return Ok(Subject::Process(Box::new(NamedProcess { name, process, warnings })));
        }
        let named =
            self.read_numbered(name, |options| read(&source, format, beside, options), (starts, max_states, reading))?;
        Ok(Subject::Chain(Box::new(named)))
    }

    /// The chain that `read` gives, whose states have only numbers.
    pub fn read_numbered(
        &self,
        name: String,
        read: impl FnOnce(&ReadOptions) -> Result<ChainFile, Diagnostic>,
        (starts, max_states, reading): (&Starts, usize, Reading),
    ) -> Result<NamedChain, Error> {
        let (options, start) = self.options_for_numbered(starts, max_states, reading)?;
        Ok(NamedChain { name, file: read(&options)?, is_from_each: start == ChainStart::Each })
    }

    fn options_for_numbered(
        &self,
        starts: &Starts,
        max_states: usize,
        reading: Reading,
    ) -> Result<(ReadOptions, ChainStart), Error> {
        refuse_any(self.of_tables(), "a table, and this file is none")?;
        let mut options = self.options(max_states, reading);
        let start = starts.of_chain(None)?;
        match start {
            ChainStart::Usual => {}
            ChainStart::State(state) => options.start = Some(state),
            ChainStart::Initial => options.starts_from_all_initial = true,
            // Any one start keeps back the warning that there are several.
            ChainStart::Each => options.start = Some(reading.allow_each_start().map(|()| 0)?),
        }
        Ok((options, start))
    }

    fn read_table(
        &self,
        spreadsheet: Spreadsheet,
        starts: &Starts,
        max_states: usize,
        reading: Reading,
    ) -> Result<Subject, Error> {
        let name = spreadsheet.name().to_owned();
        if reading == Reading::Process {
            let report = error(format!("`{name}` is a table, which has no choices"));
            return Err(report
                .help("give a model with `choices`, or a decision process as a `.tra` or `.drn` file")
                .into());
        }
        let spreadsheet = self.sheet.iter().try_fold(spreadsheet, |all, sheet| all.only_sheet(sheet))?;
        let mut file = read_table(&spreadsheet, &self.options(max_states, reading))?;
        let start = starts.of_chain(Some(&file.chain))?;
        match start {
            ChainStart::Usual => {}
            ChainStart::State(state) => file.start_in(state)?,
            ChainStart::Initial => {
                return Err(error("a table marks no states as initial")
                    .help(remedy!["give one state for ", Setting::Start])
                    .into());
            }
            ChainStart::Each => reading.allow_each_start()?,
        }
        Ok(Subject::Chain(Box::new(NamedChain { name, file, is_from_each: start == ChainStart::Each })))
    }

    fn options(&self, max_states: usize, reading: Reading) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.max_states = max_states;
        options.exact = reading == Reading::ExactChain;
        options.normalises = self.normalise;
        options.counts = self.counts;
        options.loops_deadlocks = self.deadlocks == Some(Deadlocks::Loop);
        options.orientation =
            self.stochastic.map(|sums| if sums == Stochastic::Rows { Orientation::Rows } else { Orientation::Columns });
        options
    }
}

/// Refuses the first of `settings` that was given, since it is `only_for` something else.
fn refuse_any(settings: impl IntoIterator<Item = (bool, Setting)>, only_for: &str) -> Result<(), Error> {
    let Some((_, setting)) = settings.into_iter().find(|setting| setting.0) else { return Ok(()) };
    Err(error(format!("an option that was given is for {only_for}")).help(remedy!["leave out ", setting]).into())
}

impl Reading {
    fn allow_each_start(self) -> Result<(), Error> {
        if self == Self::ChainFromAnyStart {
            return Ok(());
        }
        Err(error("only the way to a goal can be asked from every start at once")
            .help(remedy!["give one state for ", Setting::Start])
            .help(remedy![Setting::AllClasses, " gives the long run of every closed class"])
            .into())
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

    /// What was assumed or passed over in reading a file that is no model, and what would mend that.
    pub fn remarks_on_file(&self) -> (&[String], &[Remedy]) {
        match self {
            Self::Model(_) => (&[], &[]),
            Self::Chain(named) => (&named.file.warnings, &named.file.remedies),
            Self::Process(named) => (&named.warnings, &[]),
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
            Self::Chain(named) => named.heading(),
            Self::Process(named) => text::bare::heading(&named.name, StateNames::NONE, &[named.process.start]),
        }
    }
}

/// The refusal of an `option` that a bare chain cannot take.
pub fn for_a_model(option: Mention) -> Error {
    error("an option that was given is for a model, not a bare chain").help(remedy!["leave out ", option]).into()
}

impl NamedChain {
    /// Its name and its start.
    pub(crate) fn heading(&self) -> String {
        text::bare::heading(&self.name, self.names(), &self.chain().starts())
    }

    /// What the JSON of an answer begins with.
    pub(crate) fn to_json(&self) -> Value {
        let mut json = json!({"schema": 1, "model": self.name});
        if !self.names().0.is_empty() {
            json["state_labels"] = json!(self.names().0);
        }
        json
    }

    pub fn names(&self) -> StateNames<'_> {
        StateNames(&self.file.chain.state_labels)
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
            return Err(either_way("give different answers"));
        }
        Ok(answer)
    }

    /// Refuses a matrix that can be read either way.
    pub fn check_one_way(&self) -> Result<(), Error> {
        if self.file.by_rows.is_some() { Err(either_way("have different moves")) } else { Ok(()) }
    }
}

fn either_way(difference: &str) -> Error {
    error(format!("both the rows and the columns of this matrix sum to 1, and the two readings {difference}"))
        .help(remedy![
            "say which is meant: ",
            Setting::Stochastic.to("rows"),
            " or ",
            Setting::Stochastic.to("columns")
        ])
        .into()
}
