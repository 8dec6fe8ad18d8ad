//! Keyword arguments, which arrive written as flags.

use clap::{Args, Command};
use procchain_analysis::{Error, Options};
use procchain_model::internal::{Explain, error};
use procchain_questions::estimating::Estimating;
use procchain_questions::numbers::parse_count;

/// Those that questions share.
#[derive(Args)]
struct Shared {
    #[arg(long, value_name = "N", value_parser = parse_count)]
    max_states: Option<usize>,

    #[command(flatten)]
    estimating: Estimating,
}

pub fn parse<T: Args>(flags: &[String]) -> Result<T, Error> {
    let command = T::augment_args(Command::new("procchain").no_binary_name(true).disable_help_flag(true));
    let parsed = command.try_get_matches_from(flags).and_then(|matches| T::from_arg_matches(&matches));
    parsed.map_err(|fault| {
        // The rest is about how to call a program.
        let text = fault.to_string();
        let words: Vec<&str> = text.split("\n\n").next().unwrap_or_default().split_whitespace().skip(1).collect();
        error(words.join(" ")).note("a flag such as `--time-limit` is the keyword `time_limit`").into()
    })
}

/// `options` with the `shared` flags applied.
pub fn apply(shared: &[String], mut options: Options) -> Result<Options, Error> {
    let Shared { max_states, estimating } = parse(shared)?;
    options.builder.max_states = max_states.unwrap_or(options.builder.max_states);
    Ok(estimating.apply(options))
}
