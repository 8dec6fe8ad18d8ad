//! The derivative of a metric by each param.

mod slope;
mod stepped;
mod wide;

use indexmap::IndexMap;
use procchain_model::Model;
use serde::Serialize;

use crate::choice::Horizon;
use crate::common::error::Error;
use crate::common::options::Options;
use crate::common::parallel::each;
use crate::compare::metric::Metric;
use crate::results::averages::SolverReport;
use crate::results::details::Details;
use slope::{NoSlope, slope};
use stepped::Stepped;
pub use wide::WideSlope;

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
    /// For each param that moves timers against each other in an exact model: the trend over a wide range of it.
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub wide_slopes: IndexMap<String, WideSlope>,
    /// Present only if some figure is an estimate, whose method it names.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub solver: Option<SolverReport>,
    /// If some figure is an estimate, the standard error of each.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub standard_errors: Option<SensitivityErrors>,
    /// For each derivative that is an estimate, the two values of the param that it is the slope between.
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub steps: IndexMap<String, [f64; 2]>,
    /// Derivatives that are only one tooth of a saw, and reasons to doubt the standard errors.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
}

/// The standard errors of a [`Sensitivity`]. That of an exact figure is 0.
#[derive(Debug, Clone, Default, Serialize)]
#[non_exhaustive]
pub struct SensitivityErrors {
    /// Of the metric.
    pub value: f64,
    /// Of each derivative.
    pub derivatives: IndexMap<String, Option<f64>>,
}

/// The derivative of `metric`, a path such as `stats.crit`, by every param: stat weights.
///
/// A param at the edge of its range, such as a chance of 0, gets the derivative from the side that exists. Where the
/// options allow an estimate and one is needed, a derivative is the slope over a tenth of the param each way.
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
/// As [`solve_or_estimate`](crate::solve_or_estimate); and if the metric is unknown or has no value.
pub fn sensitivity(model: &Model, metric: &str, options: &Options) -> Result<Sensitivity, Error> {
    sensitivity_over(Horizon::LongRun, model, Metric::new(model, metric, false)?, options)
}

/// As [`sensitivity()`], for a metric of a fight of `length` seconds.
///
/// ```
/// # use procchain_analysis::{Model, Options, sensitivity_in_fight};
/// let drop = Model::parse(r#"(params: {"p": 0.1}, tick: 1, procs: [(name: "drop", roll: Chance("p"))])"#)?;
/// let weights = sensitivity_in_fight(&drop, 10.0, "procs.drop.count_distribution.0", &Options::default())?;
/// assert!((weights.derivatives["p"].unwrap() + 10.0 * 0.9_f64.powi(9)).abs() < 1e-8);
/// # Ok::<(), procchain_analysis::Error>(())
/// ```
///
/// # Errors
/// As [`sensitivity()`].
pub fn sensitivity_in_fight(model: &Model, length: f64, metric: &str, options: &Options) -> Result<Sensitivity, Error> {
    sensitivity_over(
        Horizon::new(Some(length), Details::of_path(metric)),
        model,
        Metric::new(model, metric, true)?,
        options,
    )
}

fn sensitivity_over(horizon: Horizon, model: &Model, metric: Metric, options: &Options) -> Result<Sensitivity, Error> {
    let params: Vec<(&str, f64)> = model.params().collect();
    let shared = options.quiet().shared_among(2 * params.len() + 1);
    let results = horizon.answer(model, &shared)?;
    let (value, nearby) = (metric.required(&results)?, options.near(results.chain.states));
    let mut answer = Sensitivity::new(&metric, value);
    if let Some(estimate) = &results.estimate {
        answer.errors().value = metric.error(&results).unwrap_or(0.0);
        answer.warnings.clone_from(&estimate.warnings);
    }

    let exactly = |&(name, x): &(&str, f64)| {
        let at = |x| metric.required(&horizon.exactly(&model.with_values(&[(name, x)])?, &nearby)?);
        Ok(results.estimate.is_none().then(|| (slope(x, value, at), wide::slope(model, name, x, at))))
    };
    for (index, (&(name, x), exact)) in params.iter().zip(each(&params, exactly)?).enumerate() {
        options.progress().report("params", index as u64, Some(params.len() as u64));
        let derivative = match exact {
            // A small change can leave a model with no chain, where the timers no longer repeat.
            Some((local, wide)) if !(matches!(local, Err(NoSlope::TooLarge(_))) && options.allows_estimate(model)) => {
                let local = local.map_err(NoSlope::into_reason);
                answer.warnings.extend(wide.as_ref().and_then(|wide| wide.warning(name, *local.as_ref().ok()?)));
                answer.wide_slopes.extend(wide.map(|wide| (name.to_owned(), wide.slope)));
                local
            }
            _ => {
                let at = |x: f64, variant: usize| {
                    horizon.answer(&model.with_values(&[(name, x)])?, &shared.reseeded(2 * index + variant + 1))
                };
                stepped::slope(x, &results, &metric, at).map(|found| answer.add_estimate(name, found))
            }
        };
        answer.derivatives.insert(name.to_owned(), derivative.as_ref().ok().copied());
        answer.reasons.extend(derivative.err().map(|reason| (name.to_owned(), reason)));
    }
    if let Some(errors) = &mut answer.standard_errors {
        let error = |(name, derivative): (&String, &Option<f64>)| {
            (name.clone(), derivative.map(|_| errors.derivatives.get(name).copied().flatten().unwrap_or(0.0)))
        };
        errors.derivatives = answer.derivatives.iter().map(error).collect();
    }
    Ok(answer)
}

impl Sensitivity {
    fn new(metric: &Metric, value: f64) -> Self {
        Self {
            metric: metric.path.clone(),
            value,
            derivatives: IndexMap::new(),
            reasons: IndexMap::new(),
            wide_slopes: IndexMap::new(),
            solver: None,
            standard_errors: None,
            steps: IndexMap::new(),
            warnings: Vec::new(),
        }
    }

    /// Marks it as an estimate.
    fn errors(&mut self) -> &mut SensitivityErrors {
        self.solver = Some(SolverReport::ESTIMATE);
        self.standard_errors.get_or_insert_default()
    }

    /// Returns the slope.
    fn add_estimate(&mut self, name: &str, found: Stepped) -> f64 {
        self.errors().derivatives.insert(name.to_owned(), Some(found.error));
        self.steps.insert(name.to_owned(), found.ends);
        for warning in found.warnings {
            self.warnings.extend((!self.warnings.contains(&warning)).then_some(warning));
        }
        found.slope
    }
}
