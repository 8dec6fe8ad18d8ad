//! The closed form.

use clap::{Args, ValueEnum};
use procchain_analysis::{Analysis, Error, Model, Notation};

#[derive(Args)]
pub struct Question {
    /// How to write the algebra [default: by the extension of `--output`, or else text]
    #[arg(long, value_enum)]
    pub format: Option<Format>,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Format {
    Text,
    Latex,
    Sympy,
}

impl Question {
    pub fn ask(&self, model: &Model) -> Result<String, Error> {
        let notation = match self.format.unwrap_or(Format::Text) {
            Format::Text => Notation::Text,
            Format::Latex => Notation::Latex,
            Format::Sympy => Notation::Sympy,
        };
        Analysis::of(model).formula(notation)
    }
}
