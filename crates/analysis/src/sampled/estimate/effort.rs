//! From the options to the simulator's effort, and from its outlay to a report.

use std::time::Duration;

use procchain_model::Model;
use procchain_model::internal::{Explain, error, rules_of, short, workings_of};
use procchain_simulator::internal::{Doubt, Effort, Ending, Fault, Outlay};

use super::warnings;
use crate::common::error::Error;
use crate::common::options::Options;
use crate::results::averages::EstimateReport;

const DEFAULT_PRECISION: f64 = 1e-4;

/// The rolls that a question gets if no precision is asked for: a second or two.
const DEFAULT_BUDGET: f64 = 1e8;

/// Does `work`. Unless it `goes_on_to_precision`, or a precision is asked for, it has a budget.
pub(crate) fn with_effort<T>(
    options: &Options,
    goes_on_to_precision: bool,
    work: impl FnOnce(&Effort) -> Result<T, Fault>,
) -> Result<T, Error> {
    let settings = &options.estimates;
    options.progress().begin_sampling();
    if settings.precision.is_some_and(|precision| precision.is_nan() || precision <= 0.0) {
        return Err(error("the precision of an estimate must be positive")
            .help("give a standard error, such as 1e-4")
            .into());
    }
    let has_budget = settings.precision.is_none() && !(goes_on_to_precision && settings.share == 1.0);
    // A budget already shares out the work. Sharing out the time too would cut some estimates short by chance.
    let share_of_time = if has_budget { 1.0 } else { settings.share };
    // On a slow machine the exact work may have taken more than its half, and an estimate is still owed.
    let time_left = settings.time_limit.saturating_sub(settings.time_spent).max(settings.time_limit / 2);
    Ok(work(&Effort {
        seed: settings.seed,
        precision: settings.precision.or(settings.aim.as_ref().map(|aim| aim.precision)).unwrap_or(DEFAULT_PRECISION),
        budget: if has_budget { DEFAULT_BUDGET * settings.share } else { f64::INFINITY },
        time_limit: Duration::try_from_secs_f64(time_left.as_secs_f64() * share_of_time).unwrap_or(Duration::MAX),
        report: &|done, planned| options.progress().report("rolls simulated", done, Some(planned)),
    })?)
}

/// `doubtful` says what a doubt about the outlay with some index bears on, if anything.
pub(crate) fn report(
    outlays: &[&Outlay],
    model: &Model,
    options: &Options,
    doubtful: impl Fn(usize, &Doubt) -> Option<String>,
) -> EstimateReport {
    let rules = rules_of(model);
    let mut warnings = Vec::new();
    for (index, outlay) in outlays.iter().enumerate() {
        let in_words = |doubt| Some(warnings::of_doubt(doubt, &doubtful(index, doubt)?, rules));
        warnings.extend(outlay.doubts.iter().filter_map(in_words));
        // A model of pulls or tries has no hours, and no fights.
        warnings.extend(warnings::of_arrival(outlay.arrival, rules).filter(|_| !model.counts_tries()));
    }
    let is_cut_short = outlays.iter().any(|outlay| outlay.ending == Ending::TimeLimit);
    if is_cut_short {
        warnings.push(format!(
            "the time limit of {} s ended the estimate short of its precision",
            short(options.estimates.time_limit.as_secs_f64())
        ));
    }
    EstimateReport {
        seed: options.estimates.seed,
        seconds: outlays.iter().map(|outlay| outlay.time).sum::<f64>() * rules.unit(),
        runs: outlays.iter().map(|outlay| outlay.runs).sum(),
        warnings,
        allowances: Vec::new(),
        workings: workings_of(model).clone(),
        is_cut_short,
    }
}
