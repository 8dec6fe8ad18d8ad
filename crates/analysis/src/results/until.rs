//! The shape of an answer about the way to a goal.

use indexmap::IndexMap;
use procchain_model::internal::list;
use serde::Serialize;
use serde::ser::{SerializeMap, Serializer};

use super::averages::{EstimateReport, SolverReport};
use crate::common::quantile::QuantileLevel;

/// The levels that the way to a goal always has.
pub(crate) const GOAL_QUANTILES: [QuantileLevel; 4] =
    [QuantileLevel("0.5"), QuantileLevel("0.9"), QuantileLevel("0.99"), QuantileLevel("0.999")];

/// The way to a goal. A *step* is an instant, a trigger's firing or a move of a bare chain, and the deciding one
/// counts.
///
/// All figures but `chance`, `within` and `within_budget` are given that the goal is reached, and are missing if it
/// never is.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Until {
    /// The chance of ever reaching the goal.
    pub chance: f64,
    /// The steps taken.
    pub steps: Option<Spread>,
    /// The time from the pull to the deciding step. The first step is at 0 s, so this is no count of tries.
    pub seconds: Option<Spread>,
    /// By name, in the model's order.
    pub procs: IndexMap<String, ProcTotals>,
    /// By name. For a bare chain, its rewards.
    pub gains: IndexMap<String, GainTotal>,
    /// The chance of getting there within the steps that the goal asked about.
    pub within: Option<f64>,
    /// The chance of getting there within all the budgets that the goal asked about.
    pub within_budget: Option<f64>,
    /// The distribution of the steps.
    pub curve: Option<Curve>,
    /// Why some figures are missing.
    pub reasons: Vec<String>,
    /// How the answer was found. Its `error_estimate` is relative, and for the means.
    pub solver: Option<SolverReport>,
    /// If some figure is an estimate, the standard error of each. That of an exact one is 0.
    pub standard_errors: Option<Box<Until>>,
    /// If some figure is an estimate, what went into it.
    pub estimate: Option<EstimateReport>,
    pub(crate) is_bare: bool,
}

impl Until {
    pub(crate) fn unreachable(within: Option<u64>) -> Self {
        Self { within: within.map(|_| 0.0), reasons: vec!["the goal cannot be reached".to_owned()], ..Self::default() }
    }

    /// If an exact answer lacks the totals of some procs or gains, the reason.
    pub(crate) fn why_totals_are_missing(&self) -> Option<String> {
        let procs = self.procs.iter().filter(|proc| proc.1.count.is_none()).map(|proc| proc.0);
        let gains = self.gains.iter().filter(|gain| gain.1.total.is_none()).map(|gain| gain.0);
        let missing = Vec::from_iter(procs.chain(gains));
        (!missing.is_empty()).then(|| format!("the totals of {} need too large a chain", list(missing)))
    }
}

/// The distribution of one quantity, in brief.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Spread {
    /// The mean.
    pub mean: f64,
    /// The standard deviation.
    pub sd: f64,
    /// For `"0.5"`, `"0.9"`, `"0.99"` and `"0.999"`, and any that the options add: the least value whose cumulative chance reaches that. `None` past
    /// the limit on work, or where an estimate has too few runs beyond it.
    pub quantiles: IndexMap<&'static str, Option<f64>>,
}

impl Spread {
    /// For a query that reads only the mean. No such spread leaves this crate.
    pub(crate) fn of_mean_alone(mean: f64) -> Self {
        Self { mean, sd: f64::NAN, quantiles: IndexMap::new() }
    }

    /// That of `factor·(x + shift)`, where that is taken to be at least 0.
    pub(crate) fn moved(&self, shift: f64, factor: f64) -> Self {
        let moved = |value: f64| factor * (value + shift).max(0.0);
        let quantiles = self.quantiles.iter().map(|(&key, value)| (key, value.map(moved))).collect();
        Self { mean: moved(self.mean), sd: factor * self.sd, quantiles }
    }
}

/// The mean totals of one proc; `None` if its chain together with the goal's is too large.
#[derive(Debug, Clone, Default, Serialize)]
#[non_exhaustive]
pub struct ProcTotals {
    /// How often it fires.
    pub count: Option<f64>,
    /// How often it is attempted.
    pub attempts: Option<f64>,
}

/// The total of one gain.
#[derive(Debug, Clone, Default, Serialize)]
#[non_exhaustive]
pub struct GainTotal {
    /// Its mean; `None` if its chain together with the goal's is too large.
    pub total: Option<f64>,
    /// Its standard deviation, which is always an estimate.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sd: Option<f64>,
    /// Its quantiles, keyed as in a [`Spread`], which are estimates too.
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub quantiles: IndexMap<&'static str, Option<f64>>,
}

/// The chance of being done against steps, given that the goal is reached.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Curve {
    /// The steps from one entry to the next.
    pub stride: f64,
    /// The chance of at most 0, 1, 2, … strides, until that reaches 0.999.
    pub done: Vec<f64>,
}

impl Curve {
    /// The steps of each entry of a curve that reaches `last`, with its stride.
    pub(crate) fn steps(last: f64) -> (f64, impl Iterator<Item = f64>) {
        let stride = crate::common::rounding::round_step(last.max(1.0) / 400.0).max(1.0);
        (stride, (0..=(last / stride).ceil() as u32).map(move |entry| f64::from(entry) * stride))
    }
}

/// By hand, since a bare chain has no `seconds` or `procs` at all, where a goal that is never reached has `null`.
impl Serialize for Until {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("chance", &self.chance)?;
        map.serialize_entry("steps", &self.steps)?;
        if !self.is_bare {
            map.serialize_entry("seconds", &self.seconds)?;
            map.serialize_entry("procs", &self.steps.as_ref().map(|_| &self.procs))?;
        }
        map.serialize_entry("gains", &self.steps.as_ref().map(|_| &self.gains))?;
        self.within.iter().try_for_each(|within| map.serialize_entry("within", within))?;
        self.within_budget.iter().try_for_each(|within| map.serialize_entry("within_budget", within))?;
        self.curve.iter().try_for_each(|curve| map.serialize_entry("curve", curve))?;
        if !self.reasons.is_empty() {
            map.serialize_entry("reason", &self.reasons.join("; "))?;
        }
        self.solver.iter().try_for_each(|solver| map.serialize_entry("solver", solver))?;
        self.standard_errors.iter().try_for_each(|errors| map.serialize_entry("standard_errors", errors))?;
        self.estimate.iter().try_for_each(|estimate| map.serialize_entry("estimate", estimate))?;
        map.end()
    }
}
