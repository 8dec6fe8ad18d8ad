//! The format that `--format`, or else the name of the output file, asks for.

use std::path::Path;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Arg, ValueEnum};
use procchain_questions::format::{Format, named_by};

use crate::failure::warn;

/// The flag that chooses one of `formats`. `plot` says what `svg` plots.
pub fn format_flag(formats: &'static [Format], plot: Option<&str>) -> Arg {
    let plot = plot.map(|what| format!("; `svg` plots {what}")).unwrap_or_default();
    Arg::new("format")
        .long("format")
        .value_name("FORMAT")
        .value_parser(one_of(formats))
        .help(format!("How to print the answer{plot} [default: by the extension of `--output`, or else text]"))
}

pub fn one_of(formats: &'static [Format]) -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(formats.iter().filter_map(ValueEnum::to_possible_value))
        .try_map(|name| Format::from_str(&name, false))
}

/// The format that was `given`; or else the one that the extension of `output` names; or else the first of `formats`.
pub fn format_among<F: ValueEnum>(formats: &[F], given: Option<F>, output: Option<&Path>) -> F {
    if output.and_then(Path::extension).is_some_and(|extension| extension.eq_ignore_ascii_case("gz")) {
        warn("the output is never compressed, whatever its name; pipe it through gzip instead");
    }
    let by_extension = || {
        let name = named_by(output?)?;
        let names: Vec<_> = formats.iter().filter_map(F::to_possible_value).collect();
        let place = names.iter().position(|known| known.matches(name, false));
        if place.is_none() {
            let names: Vec<_> = names.iter().map(|known| known.get_name()).collect();
            warn(format!(
                "this command has no `{name}` format, so the file holds {}; it has {}",
                names[0],
                names.join(", ")
            ));
        }
        place
    };
    given.unwrap_or_else(|| formats[by_extension().unwrap_or(0)].clone())
}
