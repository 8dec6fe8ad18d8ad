//! The flags that say when to estimate, and how precisely.

use std::time::Duration;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use procchain_analysis::{Method, Options, WhenToEstimate};

use crate::numbers::parse_positive;

const METHODS: [Method; 5] = [Method::Auto, Method::Lu, Method::Power, Method::Condense, Method::Iterate];

#[derive(Args)]
#[command(next_help_heading = "Exact or estimated")]
pub struct Estimating {
    /// How to solve: `estimate` forces an estimate, and any other but `auto` rules one out
    #[arg(long, default_value = "auto", value_parser = method_parser())]
    method: Choice,

    /// Estimate if there is no exact answer within reach; a model with triggers always may be
    #[arg(long)]
    estimate: bool,

    /// The standard error to reach for each uptime; ten times it, relatively, for stats, gains and waits
    /// [default: 1e-4 for `solve`, and elsewhere what takes a second or two]
    #[arg(long, value_name = "E", value_parser = parse_positive, allow_negative_numbers = true)]
    precision: Option<f64>,

    /// Stop an estimate after this long [default: 30]
    #[arg(long, value_name = "SECONDS", value_parser = parse_positive, allow_negative_numbers = true)]
    time_limit: Option<f64>,

    /// The same seed gives the same estimate [default: 0]
    #[arg(long, value_name = "S")]
    seed: Option<u64>,
}

#[derive(Clone, Copy, PartialEq)]
enum Choice {
    Solver(Method),
    Estimate,
}

fn method_parser() -> impl TypedValueParser<Value = Choice> {
    PossibleValuesParser::new(METHODS.map(Method::name).into_iter().chain(["estimate"]))
        .map(|name| METHODS.into_iter().find(|method| method.name() == name).map_or(Choice::Estimate, Choice::Solver))
}

impl Estimating {
    pub fn apply(&self, mut options: Options) -> Options {
        let estimates = &mut options.estimates;
        match self.method {
            Choice::Estimate => estimates.when = WhenToEstimate::Always,
            Choice::Solver(method) => {
                options.solver.method = method;
                estimates.when = if self.estimate { WhenToEstimate::IfNeeded } else { estimates.when };
            }
        }
        estimates.precision = self.precision;
        estimates.seed = self.seed.unwrap_or(estimates.seed);
        if let Some(seconds) = self.time_limit {
            estimates.time_limit = Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX);
        }
        options
    }
}

/// Whether the user gave `--method estimate`.
pub(crate) fn is_forced(options: &Options) -> bool {
    options.estimates.when == WhenToEstimate::Always
}
