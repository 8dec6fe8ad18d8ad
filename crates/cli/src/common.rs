//! The flags that every command takes.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use procchain_analysis::Options;
use procchain_model::internal::{Explain, Span, constant, error};
use procchain_model::{Model, Source};
use procchain_render::csv;
use serde::Serialize;
use serde_json::json;

use crate::failure::{Outcome, show};
use crate::{input, output, progress};

#[derive(Args)]
#[command(next_help_heading = "Common options")]
pub struct Common {
    /// Give a param, or the tick, another value; may be repeated
    #[arg(long, value_name = "NAME=VALUE")]
    pub set: Vec<String>,

    /// Write to a file, whole or not at all
    #[arg(long, short, value_name = "FILE")]
    pub output: Option<PathBuf>,

    /// The most states in one chain
    #[arg(long, value_name = "N", default_value_t = Options::default().builder.max_states, value_parser = parse_count)]
    pub max_states: usize,
}

/// A model, and how to print the answer about it.
#[derive(Args)]
pub struct Question {
    /// A model file, `-` for standard input, or the name of a built-in model
    pub model: PathBuf,

    /// How to print the answer
    #[arg(long, value_enum, default_value_t = Format::Text)]
    pub format: Format,

    #[command(flatten)]
    pub common: Common,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Format {
    #[value(alias = "table")]
    Text,
    Json,
    Csv,
}

/// For an answer that has a picture too.
#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum PlotFormat {
    #[value(alias = "table")]
    Text,
    Json,
    Csv,
    Svg,
}

impl Common {
    /// Reads a model and prints its warnings.
    pub fn load(&self, path: &Path) -> Outcome<Model> {
        self.parse(input::read_model(path)?)
    }

    pub fn parse(&self, source: Source) -> Outcome<Model> {
        self.parse_with(source, &self.set.iter().map(String::as_str).collect::<Vec<_>>())
    }

    pub fn parse_with(&self, source: Source, settings: &[&str]) -> Outcome<Model> {
        self.protect(&source)?;
        let model = Model::load(source, settings)?;
        model.warnings().iter().for_each(show);
        Ok(model)
    }

    /// Refuses to write the answer over the question.
    pub fn protect(&self, input: &Source) -> Outcome {
        let output = self.output.as_ref().and_then(|path| path.canonicalize().ok()).filter(|path| path.is_file());
        if output.is_some() && output == Path::new(input.name()).canonicalize().ok() {
            return Err(error(format!("`--output` would overwrite `{}`", input.name()))
                .help("choose another file")
                .into());
        }
        Ok(())
    }

    /// Does `work`, with a progress bar if it takes long.
    pub fn work<T>(&self, work: impl FnOnce(Options) -> T) -> T {
        let mut options = Options::default();
        options.builder.max_states = self.max_states;
        progress::shown(|progress| work(options.with_progress(progress)))
    }

    pub fn print(&self, text: &str) -> Outcome {
        output::write(self.output.as_deref(), |out| out.write_all(text.as_bytes()))
    }

    pub fn print_json(&self, value: &impl Serialize) -> Outcome {
        output::write(self.output.as_deref(), |out| {
            serde_json::to_writer_pretty(&mut *out, value)?;
            writeln!(out)
        })
    }

    pub fn answer(&self, format: Format, json: &impl Serialize, text: impl FnOnce() -> String) -> Outcome {
        match format {
            Format::Json => self.print_json(json),
            Format::Csv => self.print(&csv::of_json(&json!(json))),
            Format::Text => self.print(&text()),
        }
    }
}

impl Question {
    pub fn load(&self) -> Outcome<Model> {
        self.common.load(&self.model)
    }

    pub fn answer(&self, json: &impl Serialize, text: impl FnOnce() -> String) -> Outcome {
        self.common.answer(self.format, json, text)
    }
}

/// A number on the command line, which may be an expression such as `25%` or `5 * 60`.
pub fn parse_number(text: &str) -> Result<f64, String> {
    let source = Source::new("", text);
    constant(&Span::of(&source, source.text())).map_err(|error| error.message().to_owned())
}

pub fn parse_positive(text: &str) -> Result<f64, String> {
    parse_number(text).and_then(|value| if value > 0.0 { Ok(value) } else { Err("it must be positive".to_owned()) })
}

/// A whole number from 1, which may be written like `2e7`.
pub fn parse_count(text: &str) -> Result<usize, String> {
    parse_positive(text).and_then(|value| {
        if value.fract() == 0.0 { Ok(value as usize) } else { Err("it must be a whole number".to_owned()) }
    })
}

/// A whole number from 0, likewise.
pub fn parse_steps(text: &str) -> Result<u64, String> {
    parse_number(text).and_then(|value| {
        if value >= 0.0 && value.fract() == 0.0 {
            Ok(value as u64)
        } else {
            Err("it must be a whole number from 0".to_owned())
        }
    })
}

/// Seconds, written as a number, as on a clock, or with units.
pub fn parse_length(text: &str) -> Result<f64, String> {
    let (text, malformed) = (text.trim(), || "expected a length such as `330`, `5:30`, `5m` or `5m30s`".to_owned());
    let part =
        |digits: &str| digits.trim().parse::<f64>().ok().filter(|value| value.is_finite() && value.is_sign_positive());
    let seconds = if text.contains(':') {
        let (first, rest) =
            text.split_once(':').filter(|(_, rest)| rest.matches(':').count() < 2).ok_or_else(malformed)?;
        rest.split(':')
            .fold(part(first), |larger, digits| Some(60.0 * larger? + part(digits).filter(|&value| value < 60.0)?))
    } else if text.ends_with(['h', 'm', 's']) {
        let unit = |piece: &str| {
            [('h', 3600.0), ('m', 60.0), ('s', 1.0)]
                .into_iter()
                .find_map(|(letter, seconds)| Some(part(piece.strip_suffix(letter)?)? * seconds))
        };
        text.split_inclusive(['h', 'm', 's']).map(unit).sum()
    } else {
        return parse_positive(text).map_err(|fault| format!("{fault}; a length is like `330`, `5:30` or `5m`"));
    };
    seconds.filter(|&seconds| seconds > 0.0 && seconds.is_finite()).ok_or_else(malformed)
}

#[cfg(test)]
mod tests {
    use super::parse_length;

    #[test]
    fn a_length_may_be_written_as_people_say_it() {
        ["330", "5:30", "0:05:30", "5.5m", "5m30s", "5m 30s", "330s", "5.5 * 60"]
            .into_iter()
            .for_each(|text| assert_eq!(parse_length(text), Ok(330.0), "{text}"));
        ["5:75", "0:00", "-1:30", "5ms", "m", "1:2:3:4", "5m30"]
            .into_iter()
            .for_each(|text| assert!(parse_length(text).is_err(), "{text}"));
    }
}
