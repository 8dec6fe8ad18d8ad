//! Settings that every question shares.

use std::time::Duration;

use procchain_model::Model;
use procchain_solver::{Method, Progress};

/// The work for building a chain in a hurry, and for a mere glance at one, in about nanoseconds.
const HURRIED_WORK: u64 = 600_000_000;
const GLANCE: u64 = 10_000_000;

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
    /// Whether it leaves out the quantiles of each uptime, and the spread of each stat and gain. Not part of the stable
    /// API.
    #[doc(hidden)]
    pub skips_spreads: bool,
    /// Whether every state of a chain is stored, even where its countdowns could be folded away.
    pub(crate) keeps_countdowns: bool,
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

    /// For each of `questions` that together should take no longer than one.
    #[must_use]
    pub fn shared_among(mut self, questions: usize) -> Self {
        self.estimates.share /= questions.max(1) as f64;
        self
    }

    /// For a question that nobody asked by name, such as a section of a report. Exact work gets about a second, and past
    /// that the question is estimated if that is allowed, or else refused.
    #[must_use]
    pub fn hurried(mut self) -> Self {
        self.solver.is_hurried = true;
        self.with_most_work(HURRIED_WORK)
    }

    /// For a model like one that had no chain within reach.
    pub(crate) fn with_brief_trial(&self) -> Self {
        self.clone().with_most_work(HURRIED_WORK / 2)
    }

    /// For a model between others that had none, so that only a small chain is looked for.
    pub(crate) fn expecting_no_chain(&self) -> Self {
        self.clone().with_most_work(GLANCE)
    }

    fn with_most_work(mut self, work: u64) -> Self {
        self.builder.skips_advice = true;
        self.builder.max_work = self.builder.max_work.min(work);
        self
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

    /// A method that is named, or held to a tolerance or a limit, is run on the chain as it is.
    pub(crate) fn allows_folding(&self) -> bool {
        let solver = &self.solver;
        !self.keeps_countdowns
            && solver.method == Method::Auto
            && solver.max_iterations.is_none()
            && solver.tolerance.is_none()
    }

    pub(crate) fn progress(&self) -> &Progress {
        &self.solver.progress
    }

    /// For small changes to a model of `states`. One can make a ratio to the tick awkward, and that is no reason to
    /// build millions more.
    pub(crate) fn near(&self, states: usize) -> Self {
        let mut options = self.quiet();
        options.builder.max_states = self.builder.max_states.min(states.saturating_mul(4).max(500_000));
        options
    }

    /// For each of many small jobs, whose own progress would only flicker.
    pub(crate) fn quiet(&self) -> Self {
        self.clone().with_progress(&self.progress().muted())
    }
}
