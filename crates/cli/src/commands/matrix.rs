use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use procchain_analysis::Notation;
use procchain_exchange::{Export, Writer};
use procchain_model::Model;
use procchain_model::internal::{Explain, error};
use procchain_questions::ask::matrix;
use procchain_questions::bare::{Bare, Subject};

use crate::common::Common;
use crate::failure::Outcome;
use crate::output::{self, Draft};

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

    /// How to write it; `prism` makes .tra, .sta, .lab and .srew files beside `--output`
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,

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
    Mtx,
    Dot,
    Prism,
    Drn,
}

impl Matrix {
    pub fn run(self) -> Outcome {
        if self.question.symbolic && !self.is_grid() {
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
        match self.common.load_subject(&self.model, &self.bare, false)? {
            Subject::Model(model) => {
                let chain = self.common.work(|options| self.question.chain(&model, self.is_grid(), &options))?;
                self.write(Export::of_model(&model, &chain), Some(&model))
            }
            Subject::Chain(named) => {
                self.question.check_bare(&named)?;
                self.write(Export::of_bare(&named.name, named.chain()), None)
            }
        }
    }

    fn write(&self, export: Export, model: Option<&Model>) -> Outcome {
        if self.is_grid() {
            matrix::check_grid(&export)?;
        }
        let power = self.question.power_of(export.matrix())?;
        let (export, path) =
            (power.as_ref().map_or(export, |power| export.with_matrix(power)), self.common.output.as_deref());
        let grid = |notation| self.common.work(|options| self.question.grid(&export, model, notation, &options));
        match (self.format, path) {
            (Format::Text, _) => self.common.print(&grid(Notation::Text)?.to_text(&export)),
            (Format::Latex, _) => self.common.print(&grid(Notation::Latex)?.to_latex(&export)),
            (Format::Csv, _) => self.common.print(&matrix::to_csv(&export)),
            (Format::Mtx, _) => output::write(path, |out| export.write_mtx(out)),
            (Format::Dot, _) => output::write(path, |out| export.write_dot(out)),
            (Format::Drn, _) => output::write(path, |out| export.write_drn(out)),
            (Format::Prism, path) => path.map_or(Ok(()), |path| write_prism(path, &export)),
        }
    }

    fn is_grid(&self) -> bool {
        matches!(self.format, Format::Text | Format::Latex)
    }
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
