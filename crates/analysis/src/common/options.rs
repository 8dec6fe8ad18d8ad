//! Settings that every question shares.

use std::time::Duration;

use procchain_builder::internal::Refusals;
use procchain_model::Model;
use procchain_solver::internal::Budget;
use procchain_solver::{Method, Progress};

use super::plan::{Plan, Task};
use super::quantile::QuantileLevel;

/// A chain of so many states is built and solved in a tenth of a second.
const NEAR_STATES: usize = 500_000;

/// The work for a chain beside an estimate. It finds those that are too small to be worth simulating.
const NEAR_ESTIMATE_WORK: f64 = 1e7;

/// How to build and solve chains, and when to estimate instead. Start from the default and assign the fields you need.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// The limit on states.
    pub builder: procchain_builder::Options,
    /// The method and its tolerance.
    pub solver: procchain_solver::Options,
    /// When to estimate, and how precisely.
    pub estimates: EstimateOptions,
    /// Whether an exact fight leaves out the distribution of each proc's count, which is most of its work.
    pub skips_counts: bool,
    /// Levels to add to each set of quantiles.
    pub quantiles: Vec<QuantileLevel>,
    /// Whether it leaves out the quantiles of each uptime, and the spread of each stat and gain. Not part of the stable
    /// API.
    #[doc(hidden)]
    pub skips_spreads: bool,
    /// Where the reasons for each method go. Not part of the stable API.
    #[doc(hidden)]
    pub plan: Option<Plan>,
}

/// When a question may be answered by an estimate.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum WhenToEstimate {
    /// The answer is exact or refused.
    Never,
    /// Where a model with triggers has no exact answer within reach, unless a solver method is named.
    #[default]
    WithTriggers,
    /// Where any model has no exact answer within reach, unless a solver method is named.
    IfNeeded,
    /// Even where there is an exact answer.
    Always,
}

/// Settings for estimates. Start from the default and assign the fields you need.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct EstimateOptions {
    /// When to estimate.
    pub when: WhenToEstimate,
    /// The standard error to reach for every uptime. Stats, gains and mean waits reach ten times it, relative to their
    /// size. Without one, the long run aims for 1e-4, and so does any other question for as long as a second or two
    /// allows.
    pub precision: Option<f64>,
    /// The longest that the estimates for one question may take. The default is 30 s.
    pub time_limit: Duration,
    /// The same seed gives the same answer on any number of cores, unless the time limit ends it.
    pub seed: u64,
    /// The share of one question's time and work that each estimate gets.
    pub(crate) share: f64,
    /// The part of the time limit that went on trying for an exact answer.
    pub(crate) time_spent: Duration,
    /// For a question that needs only one figure of the averages.
    pub(crate) aim: Option<Aim>,
}

/// What an estimate is to be precise about, whatever the errors of its other figures.
#[derive(Debug, Clone)]
pub(crate) struct Aim {
    /// The name of a buff, a proc, a gain or a stat.
    pub owner: String,
    /// The precision, unless the user gives one.
    pub precision: f64,
}

impl Default for EstimateOptions {
    fn default() -> Self {
        Self {
            when: WhenToEstimate::default(),
            precision: None,
            time_limit: Duration::from_secs(30),
            seed: 0,
            share: 1.0,
            time_spent: Duration::ZERO,
            aim: None,
        }
    }
}

impl Options {
    /// Sends all reports of progress to `progress`.
    #[must_use]
    pub fn with_progress(mut self, progress: &Progress) -> Self {
        self.builder.progress = progress.clone();
        self.solver.progress = progress.clone();
        self
    }

    /// Keeps in `plan` why each method is taken or passed over.
    #[must_use]
    pub fn with_plan(self, plan: &Plan) -> Self {
        Self { plan: Some(plan.clone()), ..self }
    }

    /// For each of `questions` that together should take no longer than one.
    #[must_use]
    pub fn shared_among(mut self, questions: usize) -> Self {
        self.estimates.share /= questions.max(1) as f64;
        self
    }

    /// For a question that nobody asked by name, such as a section of a report. Exact work gets about a second, and
    /// past that the question is estimated if that is allowed, or else refused.
    #[must_use]
    pub fn hurried(self) -> Self {
        self.with_budget(Budget::quick)
    }

    /// With a lower budget for every search and every solver. What that refuses needs no advice.
    pub(crate) fn with_budget(mut self, lower: impl Fn(Budget) -> Budget) -> Self {
        self.builder.budget = lower(self.builder.budget);
        self.builder.skips_advice = true;
        self.solver.budget = lower(self.solver.budget);
        self
    }

    /// For chains of at most so many `states`, which nobody asked for by name.
    pub(crate) fn for_small_chains(&self, states: usize) -> Self {
        Self { builder: self.builder.for_small_chain(states), ..self.clone() }
    }

    /// For one model at many values of its params, whose chain need not be found too large at each.
    pub(crate) fn sharing_refusals(mut self) -> Self {
        self.builder.refusals.get_or_insert_with(Refusals::default);
        self
    }

    /// Where to record the choice of a method for a `question` about `model`.
    pub(crate) fn task(&self, question: &'static str, model: &Model) -> Task {
        Task::new(self.plan.as_ref(), question, Some(model))
    }

    /// Those of a set of quantiles that has these `usual` ones.
    pub(crate) fn levels(&self, usual: &[QuantileLevel]) -> Vec<QuantileLevel> {
        QuantileLevel::merged(usual, &self.quantiles)
    }

    pub(crate) fn budget(&self) -> Budget {
        self.solver.budget
    }

    /// With a seed whose runs are independent of those of other `variant`s.
    pub(crate) fn reseeded(&self, variant: usize) -> Self {
        let mut options = self.clone();
        options.estimates.seed = self.estimates.seed.wrapping_add((variant as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15));
        options
    }

    pub(crate) fn allows_estimate(&self, model: &Model) -> bool {
        match self.estimates.when {
            WhenToEstimate::Always => true,
            _ if self.solver.method != Method::Auto => false,
            WhenToEstimate::Never => false,
            WhenToEstimate::WithTriggers => model.has_triggers(),
            WhenToEstimate::IfNeeded => true,
        }
    }

    pub(crate) fn progress(&self) -> &Progress {
        &self.solver.progress
    }

    /// For small changes to a model of `states`. One can make a ratio to the tick awkward, and that is no reason to
    /// build millions more.
    pub(crate) fn near(&self, states: usize) -> Self {
        let mut options = self.quiet();
        options.builder.max_states = self.builder.max_states.min(states.saturating_mul(4).max(NEAR_STATES));
        options
    }

    /// For small changes to a model that had to be estimated, where a slope would gain nothing from one exact end.
    pub(crate) fn near_estimate(mut self) -> Self {
        self.builder.budget = self.builder.budget.capped(NEAR_ESTIMATE_WORK);
        self.builder.skips_advice = true;
        self
    }

    /// For each of many small jobs, whose own progress would only flicker.
    pub(crate) fn quiet(&self) -> Self {
        self.clone().with_progress(&self.progress().muted())
    }
}
