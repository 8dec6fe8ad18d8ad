//! The transition matrix.

use clap::{Args, ValueEnum};
use procchain_analysis::{Analysis, Error, Model, Notation, Options};
use procchain_builder::internal::{ChoiceProcess, Part, Purpose, block_size};
use procchain_builder::{BuildError, Chain, Layout};
use procchain_exchange::Export;
use procchain_model::internal::{Explain, Mention, Referral, Setting, count, error, rules_of};
use procchain_model::remedy;
use procchain_render::svg::{Diagram, MAX_DIAGRAM_STATES};
use procchain_render::text::{Grid, grid_number};
use procchain_solver::StochasticMatrix;

use crate::bare::{NamedChain, for_a_model};

/// The most states to print as a full grid.
const MAX_GRID_STATES: usize = 1000;

#[derive(Args, Default)]
pub struct Question {
    /// For the plain model: one state for the buff down, or one at the end of each block
    #[arg(long, value_enum, default_value_t = LayoutName::Compact)]
    pub layout: LayoutName,

    /// Write the entries in terms of the params, for rolls without a memory
    #[arg(long, conflicts_with = "power")]
    pub symbolic: bool,

    /// Print the matrix of K steps
    #[arg(long, value_name = "K")]
    pub power: Option<u64>,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub enum LayoutName {
    #[default]
    Compact,
    Blocks,
}

impl Question {
    fn layout(&self) -> Layout {
        if self.layout == LayoutName::Blocks { Layout::Blocks } else { Layout::Compact }
    }

    /// One that `is_grid` is to be printed in full.
    pub fn chain(&self, model: &Model, is_grid: bool, options: &Options) -> Result<Chain, Error> {
        let is_grid = is_grid && options.builder.max_states > MAX_GRID_STATES;
        let mut limits = options.builder.clone();
        if is_grid {
            limits.max_states = MAX_GRID_STATES;
            limits.skips_advice = true;
        }
        let built = if self.layout == LayoutName::Blocks {
            Chain::of_plain(model, self.layout(), &limits)
        } else {
            Chain::of(model, &limits)
        };
        match built {
            Err(BuildError::TooLarge(_)) if is_grid => Err(too_large_for_a_grid()),
            Err(BuildError::TooLarge(report)) => Err(Error::TooLarge(report.help(remedy![
                Referral::LongRun,
                " needs only a chain for each part, and as an estimate none at all"
            ]))),
            built => Ok(built?),
        }
    }

    pub fn grid(
        &self,
        export: &Export,
        model: Option<&Model>,
        notation: Notation,
        options: &Options,
    ) -> Result<Grid, Error> {
        let entries = match model.filter(|_| self.symbolic) {
            Some(model) => self.symbolic_entries(model, notation, options)?,
            None => export.entries().map(|(from, to, chance)| (to, from, grid_number(chance, notation))).collect(),
        };
        Ok(Grid::new(
            export.matrix().states(),
            entries,
            model.and_then(|model| block_size(rules_of(model), self.layout())),
        ))
    }

    /// The row, the column and the text of each that is not 0.
    pub fn symbolic_entries(
        &self,
        model: &Model,
        notation: Notation,
        options: &Options,
    ) -> Result<Vec<(usize, usize, String)>, Error> {
        Analysis::of(model).with(options).symbolic_matrix(self.layout(), notation)
    }

    /// Refuses the flags that need a model, and a matrix that could be read two ways.
    pub fn check_bare(&self, named: &NamedChain) -> Result<(), Error> {
        if self.symbolic || self.layout == LayoutName::Blocks {
            return Err(for_a_model(if self.symbolic {
                Mention::Setting(Setting::Symbolic)
            } else {
                Setting::Layout.to("blocks")
            }));
        }
        named.check_one_way()
    }

    /// The power of `matrix` that was asked for, if any.
    pub fn power_of(&self, matrix: &StochasticMatrix) -> Result<Option<StochasticMatrix>, Error> {
        self.power.map(|exponent| power(matrix, exponent)).transpose()
    }
}

/// The decision process of the whole model.
pub fn process_of(model: &Model, options: &Options) -> Result<ChoiceProcess, Error> {
    let rules = rules_of(model);
    if rules.choices.is_empty() {
        return Err(error("this model has no `choices`, so it is a chain")
            .help("leave out the option for choices")
            .into());
    }
    Ok(ChoiceProcess::build(rules, Part::whole(rules), Purpose::Averages, &options.builder)?)
}

/// A diagram of the states, as a file.
pub fn diagram(export: &Export) -> Result<String, Error> {
    let too_many = || {
        let states = count(export.matrix().states());
        let report =
            error(format!("a diagram of {states} states would be a tangle: the limit is {MAX_DIAGRAM_STATES}"));
        Error::TooLarge(
            report
                .help(remedy![Setting::Format.to("dot"), " is for Graphviz, which can lay out more"])
                .help("a report pictures the matrix instead"),
        )
    };
    Ok(Diagram::of(export).ok_or_else(too_many)?.to_document(&export.title()))
}

/// Refuses a matrix that is too large to print in full.
pub fn check_grid(export: &Export) -> Result<(), Error> {
    if export.matrix().states() > MAX_GRID_STATES { Err(too_large_for_a_grid()) } else { Ok(()) }
}

fn too_large_for_a_grid() -> Error {
    error(format!("this chain has too many states for a full grid: more than the limit of {}", count(MAX_GRID_STATES)))
        .help(remedy![
            Setting::Format.to("mtx"),
            " lists only the entries that are not 0, for a chain within ",
            Setting::MaxStates
        ])
        .into()
}

fn power(matrix: &StochasticMatrix, exponent: u64) -> Result<StochasticMatrix, Error> {
    let states = matrix.states();
    let power = matrix.dense_power(exponent).and_then(|dense| {
        StochasticMatrix::from_transitions(
            states,
            dense.iter().enumerate().map(|(index, &chance)| (index / states, index % states, chance)),
        )
    });
    Ok(power.map_err(|fault| {
        error(fault.to_string()).help(remedy![
            "the distribution over states from ",
            Referral::LongRun,
            " is the limit of the powers"
        ])
    })?)
}
