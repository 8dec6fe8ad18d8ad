//! Keyword arguments, which arrive written as flags.

use clap::{ArgMatches, Args, Command};
use procchain_analysis::{Error, Options, Plan, QuantileLevel};
use procchain_questions::bare::Bare;
use procchain_questions::estimating::Estimating;
use procchain_questions::numbers::{parse_count, parse_level};
use procchain_questions::starts::Starts;

use crate::keywords::Keywords;

/// Those that every question takes.
#[derive(Args)]
pub struct Common {
    #[arg(long, value_name = "N", value_parser = parse_count)]
    max_states: Option<usize>,

    #[arg(long)]
    explain: bool,

    #[arg(long, value_name = "LEVELS", value_delimiter = ',', value_parser = parse_level)]
    quantiles: Vec<QuantileLevel>,
}

/// Those that say how to read a matrix.
#[derive(Args)]
pub struct OfChain {
    #[command(flatten)]
    pub bare: Bare,

    #[command(flatten)]
    pub starts: Starts,
}

/// Those that questions share.
#[derive(Args)]
struct Shared {
    #[command(flatten)]
    common: Common,

    #[command(flatten)]
    estimating: Estimating,
}

/// What `read` makes of `flags`, which `declare` describes.
pub fn parse_with<T>(
    declare: fn(Command) -> Command,
    read: fn(&ArgMatches) -> Result<T, clap::Error>,
    flags: &[String],
) -> Result<T, Error> {
    let command = declare(Command::new("procchain").no_binary_name(true).disable_help_flag(true));
    let parsed = command.try_get_matches_from(flags).and_then(|matches| read(&matches));
    parsed.map_err(|fault| Keywords::default().and(declare).refusal(&fault).into())
}

pub fn parse<T: Args>(flags: &[String]) -> Result<T, Error> {
    parse_with(T::augment_args, T::from_arg_matches, flags)
}

/// `options` with the `shared` flags applied.
pub fn apply(shared: &[String], mut options: Options) -> Result<Options, Error> {
    let Shared { common, estimating } = parse(shared)?;
    options.builder.max_states = common.max_states.unwrap_or(options.builder.max_states);
    options.quantiles = common.quantiles;
    options.plan = common.explain.then(Plan::default);
    Ok(estimating.apply(options))
}
