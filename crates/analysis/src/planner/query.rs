//! Any one of those questions, for code that only wants a metric from it.

use indexmap::IndexSet;
use procchain_model::internal::{Explain, Remedy, Setting, error, rules_of};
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
use crate::results::figure::{Figure, Figures, Metric, Quantity, Topic};
use crate::results::gaps::Gaps;
use crate::results::until::Until;
use crate::sampled::estimate;

/// The states to assume of a chain whose answer does not give its size. It only sets how large a nearby one may be.
const ASSUMED_STATES: usize = 500_000;

/// A question that some metrics are read from, with no more work than they need.
#[derive(Clone, PartialEq)]
pub(crate) enum Query {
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

/// The answer to a [`Query`].
#[derive(Clone)]
pub(crate) enum Response {
    Averages(Box<Results>),
    Gaps(Box<Gaps>),
    Until(Box<Until>),
}

impl Query {
    /// The fewest that answer `metrics`. Each part of `frame` must bear on one, or the user has misunderstood it.
    pub fn all_for(metrics: &[Metric], frame: &Frame) -> Result<Vec<Self>, Error> {
        let of_topic = |topic| metrics.iter().filter(move |metric| metric.quantity.topic() == topic);
        let mut queries = Vec::new();
        match of_topic(Topic::Averages).map(|metric| metric.quantity.details()).reduce(Details::union) {
            Some(details) => {
                queries.push(frame.lengths.map_or(Self::Averages(frame.horizon(), details), Self::PooledFights))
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
        queries.extend(procs.into_iter().cloned().map(Self::Gaps));
        if let Some(goal) = frame.goal.clone() {
            let details = of_topic(Topic::Until).map(|metric| metric.quantity.goal_details());
            let Some(details) = details.reduce(GoalDetails::union) else {
                let report = error("there is a goal, but no metric asks about it");
                return Err(report.help("give one such as `until.steps.mean`").into());
            };
            let needs_gain_spreads = metrics.iter().any(|metric| metric.quantity.is_spread_of_gain());
            queries.push(Self::Until { goal, details, needs_gain_spreads });
        }
        Ok(queries)
    }

    /// The metric at `path`, and the query that answers it.
    pub fn for_path(model: &Model, frame: &Frame, path: &str) -> Result<(Metric, Self), Error> {
        frame.refuse_range()?;
        if let Horizon::Fight(length) = frame.horizon() {
            exact::fight::length_in_ticks(length, rules_of(model))?;
        }
        let metric = Metric::parse(model, frame, path)?;
        let query = Self::all_for(std::slice::from_ref(&metric), frame)?.remove(0);
        Ok((metric, query))
    }

    /// Whether one estimate can give all of `metrics` over a range of fights, where each fight would need its own.
    pub fn can_pool(model: &Model, metrics: &[Metric], options: &Options) -> bool {
        let is_linear =
            |metric: &Metric| metric.quantity.topic() != Topic::Averages || metric.quantity.is_average_over_time();
        why_never_tried(model, options).is_some() && metrics.iter().all(is_linear)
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
    pub fn exactly(&self, model: &Model, options: &Options) -> Result<Response, Error> {
        Ok(match self {
            &Self::Averages(horizon, details) => {
                Response::Averages(exact_averages(model, horizon, details, options)?.into())
            }
            Self::PooledFights(_) => return Err(error("fights that are pooled have no exact answer").into()),
            Self::Gaps(proc) => Response::Gaps(exact::gaps::gaps(model, proc, options)?.into()),
            Self::Until { goal, details, .. } => {
                Response::Until(exact::until::until(model, goal, *details, options)?.into())
            }
        })
    }

    pub fn attempt(&self, model: &Model, options: &Options) -> Result<Attempt<Response>, Error> {
        let estimated = |question, reason: &str| {
            options.task(question, model).took("estimate", reason);
            Ok(Attempt::NeedsEstimate(Shortfall::default()))
        };
        match *self {
            Self::Averages(horizon, details) => {
                Ok(attempt_averages(model, horizon, details, options)?
                    .map(|results| Response::Averages(results.into())))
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
    pub fn finish(&self, model: &Model, attempt: Attempt<Response>, options: &Options) -> Result<Response, Error> {
        let shortfall = match attempt {
            Attempt::Exact(response) => return Ok(response),
            Attempt::NeedsEstimate(shortfall) => shortfall,
        };
        let options = &shortfall.options(options);
        Ok(match self {
            &Self::Averages(horizon, details) => {
                Response::Averages(estimate_averages(model, horizon, details, shortfall, options)?.into())
            }
            &Self::PooledFights(lengths) => {
                Response::Averages(estimate::pooled_fights(model, lengths, options)?.into())
            }
            Self::Gaps(proc) => Response::Gaps(estimate::gaps(model, proc, options)?.into()),
            // All but the spreads may still be exact.
            Self::Until { goal, needs_gain_spreads: true, .. } => Response::Until(until(model, goal, options)?.into()),
            Self::Until { goal, .. } => Response::Until(estimate::until(model, goal, options)?.into()),
        })
    }

    /// The exact answer, or else an estimate if the options allow one.
    pub fn answer(&self, model: &Model, options: &Options) -> Result<Response, Error> {
        self.finish(model, self.attempt(model, options)?, options)
    }
}

impl Response {
    pub fn figures(&self) -> Figures<'_> {
        match self {
            Self::Averages(results) => Figures::Results(results),
            Self::Gaps(gaps) => Figures::Gaps(gaps),
            Self::Until(until) => Figures::Until(until),
        }
    }

    /// Whether this is the answer that `metric` is read from.
    pub fn answers(&self, metric: &Metric) -> bool {
        match (self, metric.quantity.topic()) {
            (Self::Averages(_), Topic::Averages) | (Self::Until(_), Topic::Until) => true,
            (Self::Gaps(gaps), Topic::Gaps) => gaps.proc == metric.owner,
            _ => false,
        }
    }

    /// The figure of `metric`, where there must be one.
    pub fn required(&self, metric: &Metric) -> Result<Figure, Error> {
        let missing = || error(format!("`{metric}` has no value here")).note(self.figures().why_missing(metric));
        let remedies = || self.figures().remedy_for_missing(metric).into_iter();
        self.figures().get(metric).ok_or_else(|| Error::NoAnswer(remedies().fold(missing(), Explain::help)))
    }

    pub fn estimate(&self) -> Option<&EstimateReport> {
        match self {
            Self::Averages(results) => results.estimate.as_ref(),
            Self::Gaps(gaps) => gaps.estimate.as_ref(),
            Self::Until(until) => until.estimate.as_ref(),
        }
    }

    /// What a reader of `metric` alone should be told: the doubts of an estimate, and whether it counts only the lucky
    /// runs.
    pub fn warnings(&self, metric: &Metric) -> Vec<String> {
        let mut warnings = self.estimate().map(|estimate| estimate.warnings.clone()).unwrap_or_default();
        let is_given_the_goal =
            !matches!(metric.quantity, Quantity::GoalChance | Quantity::GoalWithin | Quantity::GoalWithinBudget);
        if is_given_the_goal && matches!(self, Self::Until(until) if until.chance < 1.0) {
            warnings.push(
                "the goal may be missed, and figures of `until` count only the runs that reach it: see `until.chance`"
                    .to_owned(),
            );
        }
        warnings
    }

    /// What would mend the warnings about `metric`, or give it a value.
    pub fn remedies(&self, metric: &Metric) -> impl Iterator<Item = Remedy> + use<> {
        let if_missing = self.figures().remedy_for_missing(metric).filter(|_| self.figures().get(metric).is_none());
        self.estimate().and_then(EstimateReport::remedy).into_iter().chain(if_missing)
    }

    /// About how many states its chains had.
    pub fn states(&self) -> usize {
        match self {
            Self::Averages(results) => results.chain.states,
            Self::Gaps(_) | Self::Until(_) => ASSUMED_STATES,
        }
    }
}
