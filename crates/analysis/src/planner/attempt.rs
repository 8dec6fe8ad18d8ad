//! Whether a question has an exact answer within reach.

use procchain_model::Model;
use procchain_solver::Method;

use crate::common::error::Error;
use crate::common::options::{Options, WhenToEstimate};
use crate::exact::long_run::Partial;

/// What came of trying for an exact answer.
pub(crate) enum Attempt<T> {
    Exact(T),
    /// With the figures that are exact all the same, if it is the long run and any were found.
    NeedsEstimate(Option<Box<Partial>>),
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
            Self::NeedsEstimate(known) => Attempt::NeedsEstimate(known),
        }
    }
}

/// Whether [`attempt`] goes straight to an estimate.
pub(super) fn is_never_tried(model: &Model, options: &Options) -> bool {
    options.allows_estimate(model) && (model.has_triggers() || options.estimates.when == WhenToEstimate::Always)
}

/// Tries `exactly`, which solves whole chains. A refusal is an error only if the options allow no estimate.
///
/// Where they do, it gets about a second. A model with triggers is then not tried: its fights and waits have no chain,
/// and its long run is tried part by part.
pub(crate) fn attempt<T>(
    model: &Model,
    options: &Options,
    exactly: impl FnOnce(&Options) -> Result<T, Error>,
) -> Result<Attempt<T>, Error> {
    if !options.allows_estimate(model) {
        return exactly(options).map(Attempt::Exact).map_err(|error| match options.estimates.when {
            WhenToEstimate::Never => error,
            _ => error.offering_estimate(options.solver.method != Method::Auto),
        });
    }
    options.progress().allow_estimate();
    if is_never_tried(model, options) {
        return Ok(Attempt::NeedsEstimate(None));
    }
    match exactly(&options.clone().hurried()) {
        Err(Error::TooLarge(_) | Error::NoAnswer(_)) => Ok(Attempt::NeedsEstimate(None)),
        answered => answered.map(Attempt::Exact),
    }
}
