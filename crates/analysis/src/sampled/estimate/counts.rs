//! An estimate of how often one proc fires in a fight.

use procchain_model::Model;
use procchain_model::internal::rules_of;
use procchain_simulator::internal::{self as simulator, Script};

use super::effort::{report, with_effort};
use crate::common::error::Error;
use crate::common::options::Options;
use crate::exact::fight::length_in_ticks;
use crate::results::averages::EstimateReport;

/// The share of simulated fights that had each count of `proc`, from 0 to the `highest`. There are as many as are
/// `wanted`, or as the options allow.
pub(crate) fn counts(
    model: &Model,
    proc: usize,
    (seconds, highest): (f64, usize),
    wanted: f64,
    options: &Options,
) -> Result<(Vec<f64>, EstimateReport), Error> {
    let script = Script::with_mean_payments(rules_of(model));
    let length = length_in_ticks(seconds, script.rules)?;
    let (counts, outlay) =
        with_effort(options, false, |effort| simulator::counts(&script, proc, length, wanted, effort))?;
    let largest = counts.iter().max().map_or(0, |&count| count as usize);
    let mut fights = vec![0_u64; largest.min(highest) + 1];
    counts.iter().filter(|&&count| count as usize <= highest).for_each(|&count| fights[count as usize] += 1);
    let shares = fights.into_iter().map(|fights| fights as f64 / counts.len() as f64).collect();
    Ok((shares, report(&[&outlay], model, options, |_, _| None)))
}
