//! The shape of an answer.

use indexmap::IndexMap;
use procchain_model::internal::{Remedy, Setting, Workings, workings_of};
use procchain_model::{Model, remedy};
use procchain_simulator::internal::Sample;
use procchain_solver::Solution;
use serde::Serialize;

use super::histogram::TotalHistogram;
use crate::common::quantile::QuantileLevel;

/// The levels that an uptime or a gain in a fight always has.
pub(crate) const FIGHT_QUANTILES: [QuantileLevel; 5] =
    [QuantileLevel("0.05"), QuantileLevel("0.25"), QuantileLevel("0.5"), QuantileLevel("0.75"), QuantileLevel("0.95")];

/// An answer, with what it is the answer to and how it was found.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Results {
    /// The version of this shape.
    pub schema: u32,
    /// The model's name.
    pub model: String,
    /// The value of each param.
    pub params: IndexMap<String, f64>,
    /// Seconds between instants. With triggers it is NaN, which is `null` in JSON.
    pub tick: f64,
    /// For a fight, its length in seconds.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub length: Option<f64>,
    /// For a fight with triggers: the seconds between the entries of `mean_stacks_over_time`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time_step: Option<f64>,
    /// The chains that were solved. All 0 for a closed form or a simulation.
    pub chain: ChainSize,
    /// The method and its accuracy.
    pub solver: SolverReport,
    /// The figures.
    #[serde(flatten)]
    pub averages: Averages,
    /// For an estimate, the standard error of each figure. It is 0 for one that is exact. For one that was never seen,
    /// it is a bound at 95% confidence.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub standard_errors: Option<Averages>,
    /// For an estimate, what went into it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub estimate: Option<EstimateReport>,
    /// For a fight: the paths of details that would have taken too long to find exactly.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub left_out: Vec<String>,
    /// The figures that a summary leaves out. Not part of the stable API.
    #[doc(hidden)]
    #[serde(skip)]
    pub workings: Workings,
    /// For an estimated fight: the uptimes of each buff that were seen, and the totals of each gain.
    #[serde(skip)]
    pub(crate) uptimes: Vec<Sample>,
    #[serde(skip)]
    pub(crate) gain_totals: Vec<Sample>,
}

/// What went into an estimate.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct EstimateReport {
    /// The seed.
    pub seed: u64,
    /// Seconds of combat that were measured.
    pub seconds: f64,
    /// How many runs from the pull they were spread over.
    pub runs: u64,
    /// Reasons to doubt the standard errors, and whether the time limit cut the work short.
    pub warnings: Vec<String>,
    /// The buffs, procs, triggers, gains and stats whose errors are mostly an allowance for events too rare to have
    /// been seen. Other seeds will agree on them more closely than those errors say, and may yet all be that far off.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub allowances: Vec<String>,
    /// The figures that a summary leaves out. Not part of the stable API.
    #[doc(hidden)]
    #[serde(skip)]
    pub workings: Workings,
    /// Whether the time limit cut the work short.
    #[serde(skip)]
    pub(crate) is_cut_short: bool,
}

impl EstimateReport {
    /// What would make it better. Not part of the stable API.
    #[doc(hidden)]
    pub fn remedy(&self) -> Option<Remedy> {
        self.is_cut_short.then(|| remedy!["for more digits, raise ", Setting::TimeLimit])
    }
}

impl Results {
    /// Only what `model` is, to stand around the answer to another question. That was found exactly, by steps.
    pub(crate) fn without_averages(model: &Model) -> Self {
        let averages = Averages {
            buffs: IndexMap::new(),
            procs: IndexMap::new(),
            stats: IndexMap::new(),
            stats_sd: IndexMap::new(),
            gains: IndexMap::new(),
            triggers: IndexMap::new(),
        };
        Self::new(model, ChainSize::default(), SolverReport::named("steps"), averages)
    }

    pub(crate) fn new(model: &Model, chain: ChainSize, solver: SolverReport, averages: Averages) -> Self {
        let params = model.params().map(|(name, value)| (name.to_owned(), value)).collect();
        Self {
            schema: 1,
            model: model.name().to_owned(),
            params,
            tick: model.tick(),
            length: None,
            time_step: None,
            standard_errors: None,
            estimate: None,
            left_out: Vec::new(),
            workings: workings_of(model).clone(),
            uptimes: Vec::new(),
            gain_totals: Vec::new(),
            chain,
            solver,
            averages,
        }
    }
}

/// Sums over the parts of a model that are solved apart.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct ChainSize {
    /// States. The plain model counts its whole compact layout; any other, those that can be reached.
    pub states: usize,
    /// Entries of the matrix that are not 0.
    pub transitions: usize,
    /// How many separate chains there are.
    pub parts: usize,
}

/// How an answer was found.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct SolverReport {
    /// A [`Method`](crate::Method)'s name, `"closed_form"`, `"steps"` for a fight, `"estimate"` or `"simulation"`.
    pub method: &'static str,
    /// The largest `‖P·x − x‖₁` of any part; for a fight, how far the last distribution is from summing to 1.
    pub residual: Option<f64>,
    /// An estimate of the L1 distance from the true distribution over states.
    pub error_estimate: Option<f64>,
    /// The steps that `power` took, or the sweeps of `iterate`, in the largest part.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub iterations: Option<u64>,
}

impl SolverReport {
    pub(crate) const ESTIMATE: Self = Self::named("estimate");

    pub(crate) const fn named(method: &'static str) -> Self {
        Self { method, residual: None, error_estimate: None, iterations: None }
    }

    pub(crate) fn of(solution: &Solution) -> Self {
        Self {
            method: solution.method.name(),
            residual: Some(solution.residual),
            error_estimate: Some(solution.error_estimate),
            iterations: Some(solution.iterations).filter(|&iterations| iterations > 0),
        }
    }
}

/// Averages over time. `T` is a float, or the text of a fraction.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Averages<T = f64> {
    /// By name, in the model's order.
    pub buffs: IndexMap<String, BuffAverages<T>>,
    /// By name, in the model's order.
    pub procs: IndexMap<String, ProcAverages<T>>,
    /// By name, in the model's order.
    pub stats: IndexMap<String, T>,
    /// For a fight: the standard deviation of each stat's average between fights.
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub stats_sd: IndexMap<String, T>,
    /// By name. JSON leaves them out if there are none.
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub gains: IndexMap<String, GainAverages<T>>,
    /// By name, in the model's order. JSON leaves them out if there are none.
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub triggers: IndexMap<String, TriggerAverages<T>>,
}

/// The figures of one gain.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct GainAverages<T = f64> {
    /// The amount gained in a minute.
    pub per_minute: T,
    /// For a fight: the amount gained in all of it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub total: Option<T>,
    /// For a fight: the standard deviation of that between fights.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub total_sd: Option<T>,
    /// For a fight, keyed as a buff's `uptime_quantiles`: the least total that so many fights do not pass.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub total_quantiles: Option<IndexMap<&'static str, T>>,
    /// For a fight: the chances of its totals, in bins.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub total_histogram: Option<TotalHistogram>,
}

impl<T> GainAverages<T> {
    /// With none of the figures of a fight.
    pub(crate) fn at_rate(per_minute: T) -> Self {
        Self { per_minute, total: None, total_sd: None, total_quantiles: None, total_histogram: None }
    }
}

/// The figures of one trigger.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct TriggerAverages<T = f64> {
    /// Firings a minute, extra ones included.
    pub per_minute: T,
}

/// The figures of one buff.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct BuffAverages<T = f64> {
    /// The share of time with at least one stack.
    pub uptime: T,
    /// Stacks averaged over all time, downtime included.
    pub mean_stacks: T,
    /// The share of time at exactly each stack count, from 0.
    pub stack_distribution: Vec<T>,
    /// Applications a minute.
    pub applied_per_minute: T,
    /// Applications a minute that leave the buff at its cap.
    pub maxed_per_minute: T,
    /// For a fight: the standard deviation of uptime between fights.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub uptime_sd: Option<T>,
    /// For a fight, keyed `"0.05"`, `"0.25"`, `"0.5"`, `"0.75"` and `"0.95"`: the least uptime that so many fights do
    /// not pass. It is NaN, which is `null` in JSON, where an estimate has too few fights beyond it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub uptime_quantiles: Option<IndexMap<&'static str, T>>,
    /// For a fight with a tick: the mean stacks just after each instant.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mean_stacks_by_tick: Option<Vec<T>>,
    /// For a fight with triggers: the mean stacks just after each multiple of the results' `time_step`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mean_stacks_over_time: Option<Vec<T>>,
}

/// The figures of one proc.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ProcAverages<T = f64> {
    /// Procs a minute.
    pub per_minute: T,
    /// Attempts a minute that take place.
    pub attempts_per_minute: T,
    /// Procs over attempts, or `None` with no attempts.
    pub chance_per_attempt: Option<T>,
    /// For a fight: the chance of each number of procs, from 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub count_distribution: Option<Vec<T>>,
}

impl Averages {
    /// Gives each gain its total over a fight of `seconds`.
    pub(crate) fn add_gain_totals(&mut self, seconds: f64) {
        self.gains.values_mut().for_each(|gain| gain.total = Some(gain.per_minute * seconds / 60.0));
    }

    /// The figures that are time averages themselves, always in the same order. A simulation gives only these, and
    /// `compare` tests only these, so every field is named: a new one must be listed or passed over.
    pub(crate) fn time_averages_mut(&mut self) -> impl Iterator<Item = &mut f64> {
        let Self { buffs, procs, triggers, gains, stats, stats_sd: _ } = self;
        let buffs = buffs.values_mut().flat_map(|buff| {
            let BuffAverages {
                uptime,
                mean_stacks,
                applied_per_minute,
                maxed_per_minute,
                stack_distribution,
                uptime_sd: _,
                uptime_quantiles: _,
                mean_stacks_by_tick: _,
                mean_stacks_over_time: _,
            } = buff;
            [uptime, mean_stacks, applied_per_minute, maxed_per_minute].into_iter().chain(stack_distribution)
        });
        let procs = procs.values_mut().flat_map(|proc| {
            let ProcAverages { per_minute, attempts_per_minute, chance_per_attempt: _, count_distribution: _ } = proc;
            [per_minute, attempts_per_minute]
        });
        let triggers = triggers.values_mut().map(|TriggerAverages { per_minute }| per_minute);
        let gains = gains.values_mut().map(
            |GainAverages { per_minute, total: _, total_sd: _, total_quantiles: _, total_histogram: _ }| per_minute,
        );
        buffs.chain(procs).chain(triggers).chain(gains).chain(stats.values_mut())
    }

    pub(crate) fn time_averages(&self) -> Vec<f64> {
        self.clone().time_averages_mut().map(|figure| *figure).collect()
    }
}
