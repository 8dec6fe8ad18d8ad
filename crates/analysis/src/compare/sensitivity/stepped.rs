//! The slope of an estimated metric. Noise would swamp a small step, so it is taken over a stated one.

use procchain_model::internal::significant;

use super::slope::fault;
use crate::common::error::Error;
use crate::common::options::Options;
use crate::common::parallel::each_estimate;
use crate::planner::Response;
use crate::results::figure::Figure;

/// The step each way, as a share of the param; and for a param that is 0.
const SHARE: f64 = 0.1;
const FROM_ZERO: f64 = 0.02;

/// The slope between two estimates, with its standard error.
pub(super) struct SteppedSlope {
    pub slope: f64,
    pub error: f64,
    /// The values of the param that it is the slope between.
    pub ends: [f64; 2],
    pub warnings: Vec<String>,
}

/// `here` is the figure at `x`. `at` gives the answer at another value, independently for each of its variants 0 and 1.
pub(super) fn slope(
    x: f64,
    here: &Figure,
    options: &Options,
    at: impl Fn(f64, usize) -> Result<Response, Error> + Sync,
) -> Result<SteppedSlope, String> {
    let step = if x == 0.0 { FROM_ZERO } else { SHARE * x.abs() };
    let x_of = |variant: usize| significant(x + [-step, step][variant], 12);
    let mut responses = each_estimate(vec![0, 1], options, |variant| at(x_of(variant), variant));
    let mut warnings = Vec::new();
    let mut side = |variant: usize| {
        let response = responses.remove(0)?;
        let figure = response.required(&here.metric)?;
        warnings.extend(response.warnings(&here.metric));
        Ok::<_, Error>((x_of(variant), figure))
    };
    let [(from, low), (to, high)] = match (side(0), side(1)) {
        (Ok(low), Ok(high)) => [low, high],
        (Ok(low), Err(_)) => [low, (x, here.clone())],
        (Err(_), Ok(high)) => [(x, here.clone()), high],
        (Err(error), Err(_)) => return Err(fault(&error)),
    };
    let error = low.error.unwrap_or(0.0).hypot(high.error.unwrap_or(0.0));
    Ok(SteppedSlope {
        slope: (high.value - low.value) / (to - from),
        error: error / (to - from),
        ends: [from, to],
        warnings,
    })
}
