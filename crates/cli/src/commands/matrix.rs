use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use procchain_analysis::{Notation, Options, symbolic_matrix};
use procchain_builder::internal::block_size;
use procchain_builder::{BuildError, Chain, Layout};
use procchain_exchange::{BareChain, Export, Writer};
use procchain_model::Model;
use procchain_model::internal::{Explain, count, error, rules_of};
use procchain_render::csv;
use procchain_render::text::{Grid, grid_number};
use procchain_solver::StochasticMatrix;

use crate::bare::{Bare, Subject, for_a_model};
use crate::common::Common;
use crate::failure::{Failure, Outcome};
use crate::output::{self, Draft};

/// The most states to print as a full grid.
const MAX_GRID_STATES: usize = 1000;

/// Print the transition matrix, for people or for other tools
#[derive(Args)]
#[command(after_help = "\
Examples:
  procchain matrix simple --symbolic
  procchain matrix three-stacks --format prism --output chain.tra")]
pub struct Matrix {
    /// A model file, `-` for standard input, or the name of a built-in model
    model: PathBuf,

    /// For the plain model: one state for the buff down, or one at the end of each block
    #[arg(long, value_enum, default_value_t = LayoutName::Compact)]
    layout: LayoutName,

    /// Write the entries in terms of the params, for rolls without a memory
    #[arg(long, conflicts_with = "power")]
    symbolic: bool,

    /// Print the matrix of K steps
    #[arg(long, value_name = "K")]
    power: Option<u64>,

    /// How to write it; `prism` makes .tra, .sta, .lab and .srew files beside `--output`
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,

    #[command(flatten)]
    common: Common,

    #[command(flatten)]
    bare: Bare,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum LayoutName {
    Compact,
    Blocks,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    Text,
    Latex,
    Csv,
    Mtx,
    Dot,
    Prism,
    Drn,
}

impl Matrix {
    pub fn run(self) -> Outcome {
        if self.symbolic && !matches!(self.format, Format::Text | Format::Latex) {
            return Err(error("`--symbolic` is for `--format text` and `--format latex`")
                .help("the other formats hold numbers")
                .into());
        }
        let path = self.common.output.as_deref();
        if self.format == Format::Prism && path.is_none_or(|path| path.as_os_str() == "-") {
            return Err(error("`--format prism` writes several files")
                .help("name the first with `--output chain.tra`")
                .into());
        }
        match self.bare.load(&self.model, &self.common, false)? {
            Subject::Model(model) => {
                let chain = self.common.work(|options| self.build(&model, &options))?;
                self.write(Export::of_model(&model, &chain), Some(&model))
            }
            Subject::Chain(_) if self.symbolic => Err(for_a_model("--symbolic")),
            Subject::Chain(_) if self.layout == LayoutName::Blocks => Err(for_a_model("--layout blocks")),
            Subject::Chain(named) => {
                let entries = |chain: &BareChain| {
                    Ok(Export::of_bare("", chain)
                        .entries()
                        .flat_map(|(from, to, chance)| [from as f64, to as f64, chance])
                        .collect())
                };
                named.ask(entries, Vec::clone)?;
                self.write(Export::of_bare(&named.name, named.chain()), None)
            }
        }
    }

    fn write(&self, export: Export, model: Option<&Model>) -> Outcome {
        if self.is_grid() && export.matrix().states() > MAX_GRID_STATES {
            return Err(too_large_for_a_grid());
        }
        let power = self.power.map(|exponent| power(export.matrix(), exponent)).transpose()?;
        let (export, path) =
            (power.as_ref().map_or(export, |power| export.with_matrix(power)), self.common.output.as_deref());
        match (self.format, path) {
            (Format::Text, _) => self.common.print(&self.grid(&export, model, Notation::Text)?.to_text(&export)),
            (Format::Latex, _) => self.common.print(&self.grid(&export, model, Notation::Latex)?.to_latex(&export)),
            (Format::Csv, _) => {
                let rows = export.entries().map(|(from, to, chance)| vec![from.into(), to.into(), chance.into()]);
                self.common
                    .print(&csv::of_rows([["from", "to", "chance"].map(Into::into).to_vec()].into_iter().chain(rows)))
            }
            (Format::Mtx, _) => output::write(path, |out| export.write_mtx(out)),
            (Format::Dot, _) => output::write(path, |out| export.write_dot(out)),
            (Format::Drn, _) => output::write(path, |out| export.write_drn(out)),
            (Format::Prism, path) => path.map_or(Ok(()), |path| write_prism(path, &export)),
        }
    }

    fn layout(&self) -> Layout {
        if self.layout == LayoutName::Blocks { Layout::Blocks } else { Layout::Compact }
    }

    fn is_grid(&self) -> bool {
        matches!(self.format, Format::Text | Format::Latex)
    }

    fn build(&self, model: &Model, options: &Options) -> Outcome<Chain> {
        let (is_grid, mut limits) =
            (self.is_grid() && options.builder.max_states > MAX_GRID_STATES, options.builder.clone());
        if is_grid {
            (limits.max_states, limits.skips_advice) = (MAX_GRID_STATES, true);
        }
        let built = if self.layout == LayoutName::Blocks {
            Chain::of_plain(model, self.layout(), &limits)
        } else {
            Chain::of(model, &limits)
        };
        match built {
            Err(BuildError::TooLarge(_)) if is_grid => Err(too_large_for_a_grid()),
            Err(BuildError::TooLarge(report)) => Err(report
                .help("`procchain solve` needs only a chain for each part, and with `--estimate` none at all")
                .into()),
            built => Ok(built?),
        }
    }

    fn grid(&self, export: &Export, model: Option<&Model>, notation: Notation) -> Outcome<Grid> {
        let entries = match model.filter(|_| self.symbolic) {
            Some(model) => self.common.work(|options| symbolic_matrix(model, self.layout(), notation, &options))?,
            None => export.entries().map(|(from, to, chance)| (to, from, grid_number(chance, notation))).collect(),
        };
        Ok(Grid::new(
            export.matrix().states(),
            entries,
            model.and_then(|model| block_size(rules_of(model), self.layout())),
        ))
    }
}

fn too_large_for_a_grid() -> Failure {
    error(format!("this chain has too many states for a full grid: more than the limit of {}", count(MAX_GRID_STATES)))
        .help("`--format mtx` lists only the entries that are not 0, for a chain within `--max-states`")
        .into()
}

fn power(matrix: &StochasticMatrix, exponent: u64) -> Outcome<StochasticMatrix> {
    let states = matrix.states();
    let power = matrix.dense_power(exponent).and_then(|dense| {
        StochasticMatrix::from_transitions(
            states,
            dense.iter().enumerate().map(|(index, &chance)| (index / states, index % states, chance)),
        )
    });
    Ok(power.map_err(|fault| {
        error(fault.to_string()).help("`procchain solve --distribution` gives the limit of the powers")
    })?)
}

/// No file is put in place until all are complete.
fn write_prism(path: &Path, export: &Export) -> Outcome {
    let is_suffix = path
        .extension()
        .is_some_and(|extension| ["tra", "sta", "lab", "srew", "all", "prism"].iter().any(|known| extension == *known));
    let stem = if is_suffix { path.with_extension("") } else { path.to_owned() };
    let draft = |(ending, content): (String, Writer)| {
        let mut name = stem.clone().into_os_string();
        name.push(ending);
        Draft::write(Path::new(&name), content)
    };
    export.prism_files().into_iter().map(draft).collect::<Outcome<Vec<_>>>()?.into_iter().try_for_each(Draft::publish)
}
