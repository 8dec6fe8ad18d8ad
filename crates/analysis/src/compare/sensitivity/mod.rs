//! The derivative of a metric by each param.

mod slope;
mod stepped;
mod wide;

use indexmap::IndexMap;
use procchain_model::Model;
use procchain_model::internal::Remedy;
use serde::Serialize;

use crate::common::error::Error;
use crate::common::frame::Frame;
use crate::common::options::Options;
use crate::common::parallel::each;
use crate::planner::Query;
use crate::results::averages::SolverReport;
use slope::{NoSlope, slope};
use stepped::SteppedSlope;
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
    /// What would mend the warnings. Not part of the stable API.
    #[doc(hidden)]
    #[serde(skip)]
    pub remedies: Vec<Remedy>,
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

/// The derivative of the metric at `path` by every param: by small steps where it is exact, and by stated ones where it
/// is estimated.
pub(crate) fn sensitivity(model: &Model, path: &str, frame: &Frame, options: &Options) -> Result<Sensitivity, Error> {
    let (metric, query) = Query::for_path(model, frame, path)?;
    let params: Vec<(&str, f64)> = model.params().collect();
    let shared = options.quiet().shared_among(2 * params.len() + 1);
    let response = query.answer(model, &shared)?;
    let here = response.required(&metric).map_err(|refusal| metric.refusal(refusal, None))?;
    let mut answer = Sensitivity::new(path, here.value);
    answer.warnings = response.warnings(&metric);
    answer.remedies.extend(response.remedies(&metric));
    if let Some(error) = here.error {
        answer.errors().value = error;
    }
    if metric.quantity.is_quantile() {
        let warning = "a quantile moves in steps, so a derivative of 0 does not mean that a param has no bearing on it; \
                       ask about a mean or a chance";
        answer.warnings.push(warning.to_owned());
    }

    let shared = if here.error.is_some() { shared.near_estimate() } else { shared };
    let nearby = options.near(response.states());
    let exactly = |&(name, x): &(&str, f64)| {
        let at = |x| Ok(query.exactly(&model.with_values(&[(name, x)])?, &nearby)?.required(&metric)?.value);
        Ok(here.error.is_none().then(|| (slope(x, here.value, at), wide::slope(model, name, x, at))))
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
                    query.answer(&model.with_values(&[(name, x)])?, &shared.reseeded(2 * index + variant + 1))
                };
                stepped::slope(x, &here, options, at).map(|found| answer.add_estimate(name, found))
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
    fn new(path: &str, value: f64) -> Self {
        Self {
            metric: path.to_owned(),
            value,
            derivatives: IndexMap::new(),
            reasons: IndexMap::new(),
            wide_slopes: IndexMap::new(),
            solver: None,
            standard_errors: None,
            steps: IndexMap::new(),
            warnings: Vec::new(),
            remedies: Vec::new(),
        }
    }

    /// Marks it as an estimate.
    fn errors(&mut self) -> &mut SensitivityErrors {
        self.solver = Some(SolverReport::ESTIMATE);
        self.standard_errors.get_or_insert_default()
    }

    /// Returns the slope.
    fn add_estimate(&mut self, name: &str, found: SteppedSlope) -> f64 {
        self.errors().derivatives.insert(name.to_owned(), Some(found.error));
        self.steps.insert(name.to_owned(), found.ends);
        for warning in found.warnings {
            self.warnings.extend((!self.warnings.contains(&warning)).then_some(warning));
        }
        found.slope
    }
}
