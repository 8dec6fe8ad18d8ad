//! The slope of an estimated metric. Noise would swamp a small step, so it is taken over a stated one.

use procchain_model::internal::significant;

use super::slope::fault;
use crate::common::error::Error;
use crate::compare::metric::Metric;
use crate::results::averages::Results;

/// The step each way, as a share of the param; and for a param that is 0.
const SHARE: f64 = 0.1;
const FROM_ZERO: f64 = 0.02;

pub(super) struct Stepped {
    pub slope: f64,
    pub error: f64,
    /// The values of the param that it is the slope between.
    pub ends: [f64; 2],
    pub warnings: Vec<String>,
}

/// `here` are the results at `x`. `at` gives those at another value, independently for each of its variants 0 and 1.
pub(super) fn slope(
    x: f64,
    here: &Results,
    metric: &Metric,
    at: impl Fn(f64, usize) -> Result<Results, Error>,
) -> Result<Stepped, String> {
    let step = if x == 0.0 { FROM_ZERO } else { SHARE * x.abs() };
    let side = |variant: usize| {
        let x = significant(x + [-step, step][variant], 12);
        let results = at(x, variant)?;
        Ok::<_, Error>((x, metric.required(&results)?, results))
    };
    let middle = || (x, metric.of(here).unwrap_or(f64::NAN), here.clone());
    let [low, high] = match (side(0), side(1)) {
        (Ok(low), Ok(high)) => [low, high],
        (Ok(low), Err(_)) => [low, middle()],
        (Err(_), Ok(high)) => [middle(), high],
        (Err(error), Err(_)) => return Err(fault(&error)),
    };
    let [low_error, high_error] = [&low.2, &high.2].map(|results| metric.error(results).unwrap_or(0.0));
    Ok(Stepped {
        slope: (high.1 - low.1) / (high.0 - low.0),
        error: low_error.hypot(high_error) / (high.0 - low.0),
        ends: [low.0, high.0],
        warnings: [low.2, high.2]
            .into_iter()
            .filter_map(|results| results.estimate)
            .flat_map(|estimate| estimate.warnings)
            .collect(),
    })
}
