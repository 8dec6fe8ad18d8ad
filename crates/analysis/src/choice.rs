//! The choice between an exact answer and an estimate.

use procchain_model::Model;
use procchain_model::internal::rules_of;
use procchain_solver::Method;

use crate::common::error::Error;
use crate::common::options::{Options, WhenToEstimate};
use crate::exact::fight::{fight_with, length_in_ticks};
use crate::exact::gaps::gaps;
use crate::exact::long_run::{Partial, check, solve};
use crate::exact::until::until;
use crate::results::averages::{ChainSize, Results};
use crate::results::details::Details;
use crate::results::gaps::Gaps;
use crate::results::until::{Goal, Until};
use crate::sampled::estimate;

/// The long run: exact if it can be, and else an estimate if the options allow one.
///
/// An estimate is unbiased, and has [`Results::standard_errors`]. Parts of the model that have a small chain or a closed
/// form stay exact, with an error of 0.
///
/// ```
/// # use procchain_analysis::{Model, Options, solve_or_estimate};
/// // The gap between attempts can be any time at all, so there is no chain.
/// let model = Model::parse(
///     r#"(triggers: [(name: "hit", every: 0.5, timing: Random)], buffs: [(name: "buff", duration: 10)],
///         procs: [(name: "trinket", roll: Rppm(rate: 2, bad_luck: Off), on_proc: [Apply("buff")])])"#,
/// )?;
/// let results = solve_or_estimate(&model, &Options::default())?;
/// let errors = results.standard_errors.unwrap();
/// assert!(errors.buffs["buff"].uptime <= 1e-4);
/// // RPPM keeps its rate, however the attempts fall.
/// assert!((results.averages.procs["trinket"].per_minute - 2.0).abs() < 5.0 * errors.procs["trinket"].per_minute);
/// # Ok::<(), procchain_analysis::Error>(())
/// ```
///
/// # Errors
/// As [`solve`], but with no limit on size where an estimate is allowed.
pub fn solve_or_estimate(model: &Model, options: &Options) -> Result<Results, Error> {
    Horizon::LongRun.answer(model, options)
}

/// As [`fight`](crate::fight()), or else an estimate if the options allow one. With triggers it is always an estimate.
///
/// # Errors
/// As [`fight`](crate::fight()), but with no limit on the chain or the work where an estimate is allowed.
pub fn fight_or_estimate(model: &Model, length: f64, options: &Options) -> Result<Results, Error> {
    Horizon::Fight { length, details: Details::ALL }.answer(model, options)
}

/// As [`gaps()`], or else an estimate if the options allow one. With triggers it is always an estimate.
///
/// # Errors
/// As [`gaps()`], but with no limit on the chain or the waits where an estimate is allowed.
pub fn gaps_or_estimate(model: &Model, proc: &str, options: &Options) -> Result<Gaps, Error> {
    with_a_tick(model, options, |options| gaps(model, proc, options))?
        .map_or_else(|| estimate::gaps(model, proc, options), Ok)
}

/// As [`until()`], or else an estimate if the options allow one. With triggers it is always an estimate.
///
/// Under [`WhenToEstimate::IfNeeded`], an exact answer gains an estimate of how far each gain's total strays.
///
/// # Errors
/// As [`until()`], but with no limit on the chain where an estimate is allowed; [`Error::NoAnswer`] if the goal takes too long to sample.
pub fn until_or_estimate(model: &Model, goal: &Goal, options: &Options) -> Result<Until, Error> {
    match with_a_tick(model, options, |options| until(model, goal, options))? {
        Some(exact) if options.estimates.when == WhenToEstimate::IfNeeded => {
            estimate::add_gain_spreads(model, goal, exact, options)
        }
        Some(exact) => Ok(exact),
        None => estimate::until(model, goal, options),
    }
}

/// As [`check`]; but `None` for a model that will be estimated, of which only the states that a short estimate reaches are
/// checked.
///
/// # Errors
/// As [`check`].
pub fn check_or_sample(model: &Model, options: &Options) -> Result<Option<ChainSize>, Error> {
    match check(model, options) {
        Err(Error::TooLarge(_)) if options.allows_estimate(model) => {
            estimate::long_run(model, Partial::constants(model)?, &options.clone().shared_among(10)).map(|_| None)
        }
        checked => checked.map(Some),
    }
}

/// The answer of `exactly`, which needs a tick; or `None` where there is to be an estimate.
pub(crate) fn with_a_tick<T>(
    model: &Model,
    options: &Options,
    exactly: impl FnOnce(&Options) -> Result<T, Error>,
) -> Result<Option<T>, Error> {
    if !options.allows_estimate(model) {
        return exactly(options).map(Some).map_err(|error| match options.estimates.when {
            WhenToEstimate::Never => error,
            _ => error.offering_estimate(options.solver.method != Method::Auto),
        });
    }
    if model.has_triggers() || options.estimates.when == WhenToEstimate::Always {
        return Ok(None);
    }
    let mut options = options.clone();
    options.builder.skips_advice = true;
    match exactly(&options) {
        Err(Error::TooLarge(_) | Error::NoAnswer(_)) => Ok(None),
        answered => answered.map(Some),
    }
}

/// The time that results are averages over.
#[derive(Clone, Copy)]
pub(crate) enum Horizon {
    LongRun,
    Fight { length: f64, details: Details },
}

/// The exact work on a question. It is apart from the estimate so that many can be done at once, whereas one estimate takes
/// all the cores.
pub(crate) enum Groundwork {
    Exact(Box<Results>),
    NeedsEstimate(Box<Partial>),
}

impl Horizon {
    /// A fight if it has a `length`, and else the long run.
    pub fn new(length: Option<f64>, details: Details) -> Self {
        length.map_or(Self::LongRun, |length| Self::Fight { length, details })
    }

    pub fn answer(self, model: &Model, options: &Options) -> Result<Results, Error> {
        self.finish(model, self.begin(model, options)?, options)
    }

    /// The exact answer, or a refusal.
    pub fn exactly(self, model: &Model, options: &Options) -> Result<Results, Error> {
        match self {
            Self::LongRun => solve(model, options),
            Self::Fight { length, details } => fight_with(model, length, details, options),
        }
    }

    pub fn begin(self, model: &Model, options: &Options) -> Result<Groundwork, Error> {
        if let Self::Fight { length, .. } = self {
            length_in_ticks(length, rules_of(model))?;
        }
        if let Some(results) = with_a_tick(model, options, |options| self.exactly(model, options))? {
            return Ok(Groundwork::Exact(Box::new(results)));
        }
        let is_partly_exact = matches!(self, Self::LongRun) && options.estimates.when != WhenToEstimate::Always;
        let known = if is_partly_exact { Partial::solve(model, options) } else { Partial::constants(model) }?;
        Ok(if known.is_complete {
            Groundwork::Exact(Box::new(known.results))
        } else {
            Groundwork::NeedsEstimate(Box::new(known))
        })
    }

    pub fn finish(self, model: &Model, groundwork: Groundwork, options: &Options) -> Result<Results, Error> {
        match (groundwork, self) {
            (Groundwork::Exact(results), _) => Ok(*results),
            (Groundwork::NeedsEstimate(known), Self::LongRun) => estimate::long_run(model, *known, options),
            (Groundwork::NeedsEstimate(_), Self::Fight { length, details }) => {
                estimate::fight(model, length, details.any(), options)
            }
        }
    }
}
