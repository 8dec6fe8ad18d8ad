//! Each question that has both an exact answer and an estimate.

use std::time::Duration;

use procchain_model::Model;
use procchain_model::internal::rules_of;
use procchain_solver::Method;

use super::attempt::{Attempt, Shortfall, attempt, before_estimate, decide};
use super::fight::exact_fight;
use super::long_run::{check_long_run, exact_long_run, partial_long_run};
use crate::common::error::Error;
use crate::common::frame::Horizon;
use crate::common::goal::Goal;
use crate::common::options::{Options, WhenToEstimate};
use crate::exact;
use crate::exact::long_run::Partial;
use crate::exact::tails::{Luck, Seen};
use crate::results::averages::{ChainSize, Results};
use crate::results::details::{Details, GoalDetails};
use crate::results::gaps::Gaps;
use crate::results::until::Until;
use crate::sampled::estimate;

/// The share of a quick budget that each part gets, once the whole model has used one up.
const SHARE_FOR_PARTS: f64 = 0.2;

/// With triggers, a shorter time limit than this would turn quick exact answers into estimates.
const TIME_FOR_MOMENTS: Duration = Duration::from_secs(4);

/// The averages over `horizon`, with these `details` if it is a fight.
pub(crate) fn averages(model: &Model, horizon: Horizon, details: Details, options: &Options) -> Result<Results, Error> {
    match attempt_averages(model, horizon, details, options)? {
        Attempt::Exact(results) => Ok(results),
        Attempt::NeedsEstimate(shortfall) => estimate_averages(model, horizon, details, shortfall, options),
    }
}

pub(super) fn exact_averages(
    model: &Model,
    horizon: Horizon,
    details: Details,
    options: &Options,
) -> Result<Results, Error> {
    match horizon {
        Horizon::LongRun => exact_long_run(model, options),
        Horizon::Fight(length) => exact_fight(model, length, details, options),
    }
}

pub(super) fn attempt_averages(
    model: &Model,
    horizon: Horizon,
    details: Details,
    options: &Options,
) -> Result<Attempt<Results>, Error> {
    let exactly = |options: &Options| exact_averages(model, horizon, details, options);
    match horizon {
        Horizon::Fight(length) => {
            exact::fight::length_in_ticks(length, rules_of(model))?;
            attempt("fight", model, options, exactly)
        }
        Horizon::LongRun if options.allows_estimate(model) && options.estimates.when != WhenToEstimate::Always => {
            decide("long run", model, options, || long_run_in_part(model, options))
        }
        Horizon::LongRun => attempt("long run", model, options, exactly),
    }
}

/// As much of the long run as is within reach. With triggers, every chain is a small one anyway.
fn long_run_in_part(model: &Model, options: &Options) -> Result<Attempt<Results>, Error> {
    let mut for_parts =
        options.clone().with_budget(|budget| budget.within(options.estimates.time_limit.max(TIME_FOR_MOMENTS)));
    if !model.has_triggers() {
        for_parts = before_estimate(options).sharing_refusals();
        match exact_long_run(model, &for_parts) {
            Err(Error::TooLarge(_) | Error::NoAnswer(_)) => {}
            answered => return answered.map(Attempt::Exact),
        }
        for_parts.builder.budget = for_parts.builder.budget.capped(SHARE_FOR_PARTS * for_parts.builder.budget.work());
    }
    let known = partial_long_run(model, &for_parts)?;
    Ok(if known.is_complete {
        Attempt::Exact(known.results)
    } else {
        Attempt::NeedsEstimate(Shortfall { known: Some(Box::new(known)), ..Shortfall::default() })
    })
}

/// What is known keeps its exact value.
pub(super) fn estimate_averages(
    model: &Model,
    horizon: Horizon,
    details: Details,
    shortfall: Shortfall,
    options: &Options,
) -> Result<Results, Error> {
    let options = &shortfall.options(options);
    match (horizon, shortfall.known) {
        (Horizon::LongRun, Some(known)) => estimate::long_run(model, *known, options),
        (Horizon::LongRun, None) => estimate::long_run(model, Partial::constants(model)?, options),
        (Horizon::Fight(length), _) => estimate::fight(model, length, details.any(), options),
    }
}

/// Both tails of `seen` in a `fight`. Those may need an estimate even where its averages did not.
pub(crate) fn luck(model: &Model, fight: &Results, seen: Seen, options: &Options) -> Result<Luck, Error> {
    let for_exact = if options.allows_estimate(model) { before_estimate(options) } else { options.clone() };
    match (exact::tails::luck(model, fight, seen.clone(), &for_exact), fight.length) {
        (Err(Error::TooLarge(_)), Some(length)) if options.allows_estimate(model) => {
            options.task("luck", model).took("estimate", "the exact tails are past the limit on work");
            exact::tails::luck(model, &estimate::fight(model, length, true, options)?, seen, options)
        }
        (Err(refusal), _) => Err(refusal.offering_estimate(options.solver.method != Method::Auto)),
        (found, _) => found,
    }
}

pub(crate) fn gaps(model: &Model, proc: &str, options: &Options) -> Result<Gaps, Error> {
    match attempt("gaps", model, options, |options| exact::gaps::gaps(model, proc, options))? {
        Attempt::Exact(gaps) => Ok(gaps),
        Attempt::NeedsEstimate(shortfall) => estimate::gaps(model, proc, &shortfall.options(options)),
    }
}

/// What has no exact answer, such as how far each gain strays, is added only if estimates were asked for.
pub(crate) fn until(model: &Model, goal: &Goal, options: &Options) -> Result<Until, Error> {
    match attempt("until", model, options, |options| exact::until::until(model, goal, GoalDetails::ALL, options))? {
        Attempt::Exact(exact) if options.estimates.when == WhenToEstimate::IfNeeded => {
            estimate::complete(model, goal, exact, options)
        }
        Attempt::Exact(exact) => Ok(exact),
        Attempt::NeedsEstimate(shortfall) => estimate::until(model, goal, &shortfall.options(options)),
    }
}

/// The size of the model's chains; or `None` if it will be estimated, and has been checked by a short estimate.
pub(crate) fn check(model: &Model, options: &Options) -> Result<Option<ChainSize>, Error> {
    match check_long_run(model, options) {
        Err(Error::TooLarge(_)) if options.allows_estimate(model) => {
            estimate::long_run(model, Partial::constants(model)?, &options.clone().shared_among(10)).map(|_| None)
        }
        checked => checked.map(Some),
    }
}
