//! Whether a question has an exact answer within reach.

use std::time::Duration;

use procchain_model::Model;
use procchain_solver::Method;
use web_time::Instant;

use crate::common::error::Error;
use crate::common::options::{Options, WhenToEstimate};
use crate::exact::long_run::Partial;

/// What came of trying for an exact answer.
pub(crate) enum Attempt<T> {
    Exact(T),
    NeedsEstimate(Shortfall),
}

/// What an attempt leaves to an estimate.
#[derive(Default)]
pub(crate) struct Shortfall {
    /// The figures that are exact all the same, if it is the long run and any were found.
    pub(super) known: Option<Box<Partial>>,
    pub(super) time_spent: Duration,
}

impl Shortfall {
    /// `options` for the estimate, whose time limit covers the attempt too.
    pub(super) fn options(&self, options: &Options) -> Options {
        let mut options = options.clone();
        options.estimates.time_spent = self.time_spent;
        options
    }
}

impl<T> Attempt<T> {
    pub fn needs_estimate(&self) -> bool {
        matches!(self, Self::NeedsEstimate(_))
    }

    pub fn exact(self) -> Option<T> {
        if let Self::Exact(answer) = self { Some(answer) } else { None }
    }

    pub fn map<U>(self, change: impl FnOnce(T) -> U) -> Attempt<U> {
        match self {
            Self::Exact(answer) => Attempt::Exact(change(answer)),
            Self::NeedsEstimate(shortfall) => Attempt::NeedsEstimate(shortfall),
        }
    }
}

/// Why [`attempt`] goes straight to an estimate, if it does.
pub(super) fn why_never_tried(model: &Model, options: &Options) -> Option<&'static str> {
    match options.estimates.when {
        WhenToEstimate::Always => Some("it was asked for"),
        _ if model.has_triggers() && options.allows_estimate(model) => {
            Some("with triggers, only the long run has a chain")
        }
        _ => None,
    }
}

/// Options for exact work that an estimate can stand in for.
pub(super) fn before_estimate(options: &Options) -> Options {
    options.clone().with_budget(|budget| budget.within(options.estimates.time_limit).quick())
}

/// Tries to answer a `question` about `model` `exactly`. A refusal is an error only if the options allow no estimate.
/// Where they do, it gets about a second.
pub(crate) fn attempt<T>(
    question: &'static str,
    model: &Model,
    options: &Options,
    exactly: impl FnOnce(&Options) -> Result<T, Error>,
) -> Result<Attempt<T>, Error> {
    let task = options.task(question, model);
    if let Some(reason) = why_never_tried(model, options) {
        options.progress().allow_estimate();
        task.took("estimate", reason);
        return Ok(Attempt::NeedsEstimate(Shortfall::default()));
    }
    decide(question, model, options, || {
        if options.allows_estimate(model) { exactly(&before_estimate(options)) } else { exactly(options) }
            .map(Attempt::Exact)
    })
}

/// What `exactly` comes to, where a refusal calls for an estimate if the options allow one.
pub(super) fn decide<T>(
    question: &'static str,
    model: &Model,
    options: &Options,
    exactly: impl FnOnce() -> Result<Attempt<T>, Error>,
) -> Result<Attempt<T>, Error> {
    let task = options.task(question, model);
    let may_estimate = options.allows_estimate(model);
    if may_estimate {
        options.progress().allow_estimate();
    }
    let started = Instant::now();
    let (known, reason) = match exactly() {
        Ok(Attempt::Exact(answer)) => {
            task.passed_over("estimate", "there is an exact answer");
            return Ok(Attempt::Exact(answer));
        }
        Ok(Attempt::NeedsEstimate(Shortfall { known, .. })) => {
            (known, "some parts have no exact answer within reach".into())
        }
        Err(Error::TooLarge(refusal) | Error::NoAnswer(refusal)) if may_estimate => {
            (None, refusal.message().to_owned())
        }
        Err(refusal @ Error::TooLarge(_)) if options.estimates.when != WhenToEstimate::Never => {
            task.passed_over("estimate", "it was not asked for");
            return Err(refusal.offering_estimate(options.solver.method != Method::Auto));
        }
        Err(fault) => return Err(fault),
    };
    task.took("estimate", reason);
    Ok(Attempt::NeedsEstimate(Shortfall { known, time_spent: started.elapsed() }))
}
