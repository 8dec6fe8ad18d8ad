//! Each question that has both an exact answer and an estimate.

use procchain_model::Model;
use procchain_model::internal::rules_of;
use procchain_solver::Method;

use super::attempt::{Attempt, attempt};
use crate::common::error::Error;
use crate::common::frame::Horizon;
use crate::common::goal::Goal;
use crate::common::options::{Options, WhenToEstimate};
use crate::exact;
use crate::exact::long_run::Partial;
use crate::exact::tails::{Luck, Seen};
use crate::results::averages::{ChainSize, Results};
use crate::results::details::Details;
use crate::results::gaps::Gaps;
use crate::results::until::Until;
use crate::sampled::estimate;

/// The averages over `horizon`, with these `details` if it is a fight.
pub(crate) fn averages(model: &Model, horizon: Horizon, details: Details, options: &Options) -> Result<Results, Error> {
    match attempt_averages(model, horizon, details, options)? {
        Attempt::Exact(results) => Ok(results),
        Attempt::NeedsEstimate(known) => estimate_averages(model, horizon, details, known, options),
    }
}

pub(super) fn exact_averages(
    model: &Model,
    horizon: Horizon,
    details: Details,
    options: &Options,
) -> Result<Results, Error> {
    match horizon {
        Horizon::LongRun => exact::long_run::solve(model, options),
        Horizon::Fight(length) => exact::fight::fight(model, length, details, options),
    }
}

pub(super) fn attempt_averages(
    model: &Model,
    horizon: Horizon,
    details: Details,
    options: &Options,
) -> Result<Attempt<Results>, Error> {
    if let Horizon::Fight(length) = horizon {
        exact::fight::length_in_ticks(length, rules_of(model))?;
    }
    let whole = attempt(model, options, |options| exact_averages(model, horizon, details, options))?;
    let may_be_partly_exact = horizon == Horizon::LongRun && options.estimates.when != WhenToEstimate::Always;
    if !whole.needs_estimate() || !may_be_partly_exact {
        return Ok(whole);
    }
    let mut for_parts = options.clone();
    if !model.has_triggers() {
        // The whole has had its second.
        for_parts = for_parts.hurried();
        for_parts.builder.max_work /= 5;
    }
    let known = Partial::solve(model, &for_parts)?;
    Ok(if known.is_complete { Attempt::Exact(known.results) } else { Attempt::NeedsEstimate(Some(Box::new(known))) })
}

/// What is `known` keeps its exact value.
pub(super) fn estimate_averages(
    model: &Model,
    horizon: Horizon,
    details: Details,
    known: Option<Box<Partial>>,
    options: &Options,
) -> Result<Results, Error> {
    match (horizon, known) {
        (Horizon::LongRun, Some(known)) => estimate::long_run(model, *known, options),
        (Horizon::LongRun, None) => estimate::long_run(model, Partial::constants(model)?, options),
        (Horizon::Fight(length), _) => estimate::fight(model, length, details.any(), options),
    }
}

/// Both tails of `seen` in a `fight`. Those may need an estimate even where its averages did not.
pub(crate) fn luck(model: &Model, fight: &Results, seen: Seen, options: &Options) -> Result<Luck, Error> {
    let for_exact = if options.allows_estimate(model) { options.clone().hurried() } else { options.clone() };
    match (exact::tails::luck(model, fight, seen.clone(), &for_exact), fight.length) {
        (Err(Error::TooLarge(_)), Some(length)) if options.allows_estimate(model) => {
            exact::tails::luck(model, &estimate::fight(model, length, true, options)?, seen, options)
        }
        (Err(refusal), _) => Err(refusal.offering_estimate(options.solver.method != Method::Auto)),
        (found, _) => found,
    }
}

pub(crate) fn gaps(model: &Model, proc: &str, options: &Options) -> Result<Gaps, Error> {
    match attempt(model, options, |options| exact::gaps::gaps(model, proc, options))? {
        Attempt::Exact(gaps) => Ok(gaps),
        Attempt::NeedsEstimate(_) => estimate::gaps(model, proc, options),
    }
}

/// What has no exact answer, such as how far each gain strays, is added only if estimates were asked for.
pub(crate) fn until(model: &Model, goal: &Goal, options: &Options) -> Result<Until, Error> {
    match attempt(model, options, |options| exact::until::until(model, goal, options))? {
        Attempt::Exact(exact) if options.estimates.when == WhenToEstimate::IfNeeded => {
            estimate::complete(model, goal, exact, options)
        }
        Attempt::Exact(exact) => Ok(exact),
        Attempt::NeedsEstimate(_) => estimate::until(model, goal, options),
    }
}

/// The size of the model's chains; or `None` if it will be estimated, and has been checked by a short estimate.
pub(crate) fn check(model: &Model, options: &Options) -> Result<Option<ChainSize>, Error> {
    match exact::long_run::check(model, options) {
        Err(Error::TooLarge(_)) if options.allows_estimate(model) => {
            estimate::long_run(model, Partial::constants(model)?, &options.clone().shared_among(10)).map(|_| None)
        }
        checked => checked.map(Some),
    }
}
