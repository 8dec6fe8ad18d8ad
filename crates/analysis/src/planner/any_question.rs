//! One of those questions, whichever it is, with no more work than some metrics need.

use indexmap::IndexSet;
use procchain_model::internal::{Explain, Setting, error};
use procchain_model::{Model, remedy};

use super::attempt::{Attempt, Shortfall, attempt, why_never_tried};
use super::questions::{attempt_averages, estimate_averages, exact_averages, until};
use crate::common::error::Error;
use crate::common::frame::{Frame, Horizon, Lengths};
use crate::common::goal::Goal;
use crate::common::options::{Options, WhenToEstimate};
use crate::exact;
use crate::results::averages::{EstimateReport, Results};
use crate::results::details::{Details, GoalDetails};
use crate::results::figure::{Figures, Metric, Topic};
use crate::results::gaps::Gaps;
use crate::results::until::Until;
use crate::sampled::estimate;

/// A question that some metrics are read from.
#[derive(Clone, PartialEq)]
pub(crate) enum Question {
    Averages(Horizon, Details),
    /// The averages over time in a range of fights, by one estimate.
    PooledFights(Lengths),
    Gaps(String),
    Until {
        goal: Goal,
        details: GoalDetails,
        needs_gain_spreads: bool,
    },
}

/// The answer to a [`Question`].
#[derive(Clone)]
pub(crate) enum Answer {
    Averages(Box<Results>),
    Gaps(Box<Gaps>),
    Until(Box<Until>),
}

impl Question {
    /// The fewest that answer `metrics`. Each part of `frame` must bear on one, or the user has misunderstood it.
    pub fn all_for(metrics: &[Metric], frame: &Frame) -> Result<Vec<Self>, Error> {
        let of_topic = |topic| metrics.iter().filter(move |metric| metric.quantity.topic() == topic);
        let mut questions = Vec::new();
        match of_topic(Topic::Averages).map(|metric| metric.quantity.details()).reduce(Details::union) {
            Some(details) => {
                questions.push(frame.lengths.map_or(Self::Averages(frame.horizon(), details), Self::PooledFights))
            }
            None if frame.horizon() == Horizon::LongRun || metrics.is_empty() => {}
            None => {
                let report = error("the length of a fight has no bearing on `gaps` or `until`");
                return Err(report
                    .help("leave it out")
                    .help(remedy![Setting::Within, " limits the steps to a goal"])
                    .into());
            }
        }
        let procs: IndexSet<&String> = of_topic(Topic::Gaps).map(|metric| &metric.owner).collect();
        questions.extend(procs.into_iter().cloned().map(Self::Gaps));
        if let Some(goal) = frame.goal.clone() {
            let details = of_topic(Topic::Until).map(|metric| metric.quantity.goal_details());
            let Some(details) = details.reduce(GoalDetails::union) else {
                let report = error("there is a goal, but no metric asks about it");
                return Err(report.help("give one such as `until.steps.mean`").into());
            };
            let needs_gain_spreads = metrics.iter().any(|metric| metric.quantity.is_spread_of_gain());
            questions.push(Self::Until { goal, details, needs_gain_spreads });
        }
        Ok(questions)
    }

    /// Whether `metric` is read from its answer.
    pub fn answers(&self, metric: &Metric) -> bool {
        match (self, metric.quantity.topic()) {
            (Self::Averages(..) | Self::PooledFights(_), Topic::Averages) | (Self::Until { .. }, Topic::Until) => true,
            (Self::Gaps(proc), Topic::Gaps) => *proc == metric.owner,
            _ => false,
        }
    }

    /// The same question over another `horizon`, if it has one.
    pub fn over(&self, horizon: Horizon) -> Self {
        match *self {
            Self::Averages(_, details) => Self::Averages(horizon, details),
            _ => self.clone(),
        }
    }

    /// The same question, for a caller that hands on the whole way to its goal.
    pub fn with_whole_way(mut self) -> Self {
        if let Self::Until { details, .. } = &mut self {
            *details = GoalDetails::ALL;
        }
        self
    }

    /// The exact answer, or a refusal.
    pub fn exactly(&self, model: &Model, options: &Options) -> Result<Answer, Error> {
        Ok(match self {
            &Self::Averages(horizon, details) => {
                Answer::Averages(exact_averages(model, horizon, details, options)?.into())
            }
            Self::PooledFights(_) => return Err(error("fights that are pooled have no exact answer").into()),
            Self::Gaps(proc) => Answer::Gaps(exact::gaps::gaps(model, proc, options)?.into()),
            Self::Until { goal, details, .. } => {
                Answer::Until(exact::until::until(model, goal, *details, options)?.into())
            }
        })
    }

    pub fn attempt(&self, model: &Model, options: &Options) -> Result<Attempt<Answer>, Error> {
        let estimated = |question, reason: &str| {
            options.task(question, model).took("estimate", reason);
            Ok(Attempt::NeedsEstimate(Shortfall::default()))
        };
        match *self {
            Self::Averages(horizon, details) => {
                Ok(attempt_averages(model, horizon, details, options)?.map(|results| Answer::Averages(results.into())))
            }
            Self::PooledFights(_) => estimated("fight", why_never_tried(model, options).unwrap_or_default()),
            Self::Until { needs_gain_spreads: true, .. } if options.estimates.when == WhenToEstimate::IfNeeded => {
                estimated("until", "how far a gain strays has no exact answer")
            }
            Self::Gaps(_) => attempt("gaps", model, options, |options| self.exactly(model, options)),
            Self::Until { .. } => attempt("until", model, options, |options| self.exactly(model, options)),
        }
    }

    /// The answer of an `attempt`, or else the estimate that it needs.
    pub fn finish(&self, model: &Model, attempt: Attempt<Answer>, options: &Options) -> Result<Answer, Error> {
        let shortfall = match attempt {
            Attempt::Exact(answer) => return Ok(answer),
            Attempt::NeedsEstimate(shortfall) => shortfall,
        };
        let options = &shortfall.options(options);
        Ok(match self {
            &Self::Averages(horizon, details) => {
                Answer::Averages(estimate_averages(model, horizon, details, shortfall, options)?.into())
            }
            &Self::PooledFights(lengths) => Answer::Averages(estimate::pooled_fights(model, lengths, options)?.into()),
            Self::Gaps(proc) => Answer::Gaps(estimate::gaps(model, proc, options)?.into()),
            // All but the spreads may still be exact.
            Self::Until { goal, needs_gain_spreads: true, .. } => Answer::Until(until(model, goal, options)?.into()),
            Self::Until { goal, .. } => Answer::Until(estimate::until(model, goal, options)?.into()),
        })
    }

    /// The exact answer, or else an estimate if the options allow one.
    pub fn answer(&self, model: &Model, options: &Options) -> Result<Answer, Error> {
        self.finish(model, self.attempt(model, options)?, options)
    }
}

impl Answer {
    pub fn figures(&self) -> Figures<'_> {
        match self {
            Self::Averages(results) => Figures::Results(results),
            Self::Gaps(gaps) => Figures::Gaps(gaps),
            Self::Until(until) => Figures::Until(until),
        }
    }

    pub fn estimate(&self) -> Option<&EstimateReport> {
        match self {
            Self::Averages(results) => results.estimate.as_ref(),
            Self::Gaps(gaps) => gaps.estimate.as_ref(),
            Self::Until(until) => until.estimate.as_ref(),
        }
    }
}
