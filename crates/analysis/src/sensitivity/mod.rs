//! The derivative of a metric by each param.

mod slope;

use indexmap::IndexMap;
use procchain_model::Model;
use serde::Serialize;

use crate::metric::Metric;
use crate::parallel::each;
use crate::{Error, Options, solve};
use slope::slope;

/// A metric and its derivatives.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Sensitivity {
    /// The path of the metric.
    pub metric: String,
    /// Its value.
    pub value: f64,
    /// Its derivative by each param, with params that read that one moving too. `None` where there is none.
    pub derivatives: IndexMap<String, Option<f64>>,
    /// Why, for each param without a derivative.
    pub reasons: IndexMap<String, String>,
}

/// The derivative of `metric`, a path such as `stats.crit`, by every param: stat weights.
///
/// A param at the edge of its range, such as a chance of 0, gets the derivative from the side that exists.
///
/// ```
/// # use procchain_analysis::{Model, Options, sensitivity};
/// let mongoose = Model::parse(
///     r#"(params: {"rate": 1, "duration": 15}, tick: 3,
///         buffs: [(name: "mongoose", duration: "duration")],
///         procs: [(name: "hit", roll: Ppm(rate: "rate"), on_proc: [Apply("mongoose")])])"#,
/// )?;
/// let weights = sensitivity(&mongoose, "buffs.mongoose.uptime", &Options::default())?;
/// // Uptime is 1 - (1 - rate / 20)^5, and bends where the duration is a whole number of swings.
/// assert!((weights.derivatives["rate"].unwrap() - 0.25 * 0.95_f64.powi(4)).abs() < 1e-9);
/// assert_eq!(weights.derivatives["duration"], None);
/// # Ok::<(), procchain_analysis::Error>(())
/// ```
///
/// # Errors
/// As [`solve`]; and if the metric is unknown or has no value.
pub fn sensitivity(model: &Model, metric: &str, options: &Options) -> Result<Sensitivity, Error> {
    let metric = Metric::new(model, metric, false)?;
    let results = solve(model, options)?;
    let value = metric.required(&results)?;
    let nearby = options.near(results.chain.states);

    let params: Vec<_> = model.params().enumerate().collect();
    let slopes = each(&params, |&(index, (name, x))| {
        options.progress().report("params", index as u64, Some(params.len() as u64));
        Ok(slope(x, value, |x| metric.required(&solve(&model.with_values(&[(name, x)])?, &nearby)?)))
    })?;
    let named = || params.iter().map(|(_, (name, _))| (*name).to_owned()).zip(&slopes);
    Ok(Sensitivity {
        metric: metric.path,
        value,
        derivatives: named().map(|(name, slope)| (name, slope.clone().ok())).collect(),
        reasons: named().filter_map(|(name, slope)| Some((name, slope.clone().err()?))).collect(),
    })
}
