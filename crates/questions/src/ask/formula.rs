//! The closed form.

use clap::{Args, ValueEnum};
use procchain_analysis::{Error, Model, Notation, formula};

#[derive(Args)]
pub struct Question {
    /// How to write the algebra
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Text,
    Latex,
    Sympy,
}

impl Question {
    pub fn ask(&self, model: &Model) -> Result<String, Error> {
        let notation = match self.format {
            Format::Text => Notation::Text,
            Format::Latex => Notation::Latex,
            Format::Sympy => Notation::Sympy,
        };
        formula(model, notation)
    }
}
