//! From the options to the simulator's effort, and from its outlay to a report.

use std::time::Duration;

use procchain_model::internal::{Explain, Rules, error, short};
use procchain_simulator::internal::{Effort, Ending, Fault, Outlay};

use crate::{Error, EstimateReport, Options};

const DEFAULT_PRECISION: f64 = 1e-4;

/// The rolls that a question gets if no precision is asked for: a second or two.
const DEFAULT_BUDGET: f64 = 1e8;

/// Does `work`. Unless it `is_unhurried`, or a precision is asked for, it has a budget.
pub(crate) fn with_effort<T>(
    options: &Options,
    is_unhurried: bool,
    work: impl FnOnce(&Effort) -> Result<T, Fault>,
) -> Result<T, Error> {
    let settings = &options.estimates;
    if settings.precision.is_some_and(|precision| precision.is_nan() || precision <= 0.0) {
        return Err(error("the precision of an estimate must be positive")
            .help("give a standard error, such as 1e-4")
            .into());
    }
    let has_budget = settings.precision.is_none() && !(is_unhurried && settings.share == 1.0);
    // A budget already shares out the work. Sharing out the time too would cut some estimates short by chance.
    let share_of_time = if has_budget { 1.0 } else { settings.share };
    Ok(work(&Effort {
        seed: settings.seed,
        precision: settings.precision.unwrap_or(DEFAULT_PRECISION),
        budget: if has_budget { DEFAULT_BUDGET * settings.share } else { f64::INFINITY },
        time_limit: Duration::try_from_secs_f64(settings.time_limit.as_secs_f64() * share_of_time)
            .unwrap_or(Duration::MAX),
        report: &|done, planned| options.progress().report("rolls simulated", done, Some(planned)),
    })?)
}

pub(crate) fn report(outlays: &[&Outlay], rules: &Rules<f64>, options: &Options) -> EstimateReport {
    let mut warnings: Vec<String> = outlays.iter().flat_map(|outlay| outlay.doubts.clone()).collect();
    if outlays.iter().any(|outlay| outlay.ending == Ending::TimeLimit) {
        warnings.push(format!(
            "the time limit of {} s ended the estimate short of its precision; `--time-limit` raises it",
            short(options.estimates.time_limit.as_secs_f64())
        ));
    }
    EstimateReport {
        seed: options.estimates.seed,
        seconds: outlays.iter().map(|outlay| outlay.time).sum::<f64>() * rules.unit(),
        runs: outlays.iter().map(|outlay| outlay.runs).sum(),
        warnings,
    }
}
