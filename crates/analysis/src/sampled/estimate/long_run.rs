//! An estimate of the long run.

use procchain_model::Model;
use procchain_model::internal::rules_of;
use procchain_simulator::internal::{self as simulator, Script};

use super::effort::with_effort;
use super::figures::{results, targets};
use crate::common::error::Error;
use crate::common::options::Options;
use crate::exact::long_run::Partial;
use crate::results::averages::Results;

/// Estimates the figures that are not `known`.
pub(crate) fn long_run(model: &Model, known: Partial, options: &Options) -> Result<Results, Error> {
    let script = Script::with_mean_payments(rules_of(model));
    let targets = targets(&script, &known.coverage, options);
    let estimate = with_effort(options, true, |effort| simulator::long_run(&script, &targets, effort))?;
    Ok(results(model, &script, &estimate, known, options))
}
