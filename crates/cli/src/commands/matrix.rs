//! `matrix`, which writes a chain in the format of another tool.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use procchain_analysis::Notation;
use procchain_exchange::{Export, write_choices};
use procchain_model::Model;
use procchain_model::internal::{Explain, error};
use procchain_questions::ask::matrix;
use procchain_questions::bare::{Bare, Reading, Subject};
use procchain_render::{csv, records, workbook};

use crate::common::Common;
use crate::failure::Outcome;
use crate::{output, prism_files};

/// Print the transition matrix, for people or for other tools
#[derive(Args)]
#[command(after_help = "\
Examples:
  procchain matrix simple --symbolic
  procchain matrix three-stacks --format prism --output chain.tra")]
pub struct Matrix {
    /// A model file, `-` for standard input, or the name of a built-in model
    model: PathBuf,

    #[command(flatten)]
    question: matrix::Question,

    /// Write the decision process of the model's choices, for Storm, in place of the chain of its rules
    #[arg(long, conflicts_with_all = ["layout", "symbolic", "power"])]
    choices: bool,

    /// How to write it; `svg` draws the states, and `prism` makes .tra, .sta, .lab and .srew files beside `--output` [default: by the extension of
    /// `--output`, or else text]
    #[arg(long, value_enum)]
    format: Option<Format>,

    #[command(flatten)]
    common: Common,

    #[command(flatten)]
    bare: Bare,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    Text,
    Latex,
    Csv,
    Xlsx,
    Mtx,
    Svg,
    Dot,
    Prism,
    Drn,
}

impl Matrix {
    pub fn run(self) -> Outcome {
        let format = self.common.format(self.format);
        if self.choices {
            return self.write_choices(format);
        }
        if self.question.symbolic && !format.is_grid() {
            return Err(error("`--symbolic` is for `--format text` and `--format latex`")
                .help("the other formats hold numbers")
                .into());
        }
        let path = self.common.output.as_deref();
        if format == Format::Prism && path.is_none_or(|path| path.as_os_str() == "-") {
            return Err(error("`--format prism` writes several files")
                .help("name the first with `--output chain.tra`")
                .into());
        }
        match self.common.load_subject(&self.model, &self.bare, Reading::Chain)? {
            Subject::Chain(named) => {
                self.question.check_bare(&named)?;
                self.write(format, Export::of_bare(&named.name, named.chain()), None)
            }
            subject => {
                let model = subject.model()?;
                let chain = self.common.work(|options| self.question.chain(model, format.is_grid(), &options))?;
                self.write(format, Export::of_model(model, &chain), Some(model))
            }
        }
    }

    fn write_choices(&self, format: Format) -> Outcome {
        if format != Format::Drn {
            return Err(error("a decision process is written only for Storm").help("add `--format drn`").into());
        }
        self.bare.forbid()?;
        let model = self.common.load(&self.model)?;
        let process = self.common.work(|options| matrix::process_of(&model, &options))?;
        output::write(self.common.output.as_deref(), |out| write_choices(out, model.name(), &process))
    }

    fn write(&self, format: Format, export: Export, model: Option<&Model>) -> Outcome {
        if format.is_grid() {
            matrix::check_grid(&export)?;
        }
        let power = self.question.power_of(export.matrix())?;
        let export = power.as_ref().map_or(export, |power| export.with_matrix(power));
        let path = self.common.output.as_deref();
        let grid = |notation| self.common.work(|options| self.question.grid(&export, model, notation, &options));
        match (format, path) {
            (Format::Text, _) => self.common.print(&grid(Notation::Text)?.to_text(&export)),
            (Format::Latex, _) => self.common.print(&grid(Notation::Latex)?.to_latex(&export)),
            (Format::Csv, _) => {
                // A file of numbers alone needs no mark, and other tools may stumble on one.
                let has_names = !export.state_labels().is_empty();
                let start = if has_names { self.common.start_of_csv() } else { "" };
                self.common.print(&(start.to_owned() + &csv::of_rows(records::of_matrix(&export))))
            }
            (Format::Xlsx, _) => {
                self.common.check_place_for_workbook()?;
                let bytes = workbook::of_matrix(&export)?;
                output::write(path, |out| out.write_all(&bytes))
            }
            (Format::Svg, _) => self.common.print(&matrix::diagram(&export)?),
            (Format::Mtx, _) => output::write(path, |out| export.write_mtx(out)),
            (Format::Dot, _) => output::write(path, |out| export.write_dot(out)),
            (Format::Drn, _) => output::write(path, |out| export.write_drn(out)),
            (Format::Prism, path) => path.map_or(Ok(()), |path| prism_files::write(path, &export)),
        }
    }
}

impl Format {
    fn is_grid(self) -> bool {
        matches!(self, Self::Text | Self::Latex)
    }
}
