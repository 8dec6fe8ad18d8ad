//! What is asked about, and with which options.

pub use procchain_model::{Diagnostic, Item, Model};
pub use procchain_solver::{Method, Progress};

pub use crate::common::error::Error;
pub use crate::common::options::{EstimateOptions, Options, WhenToEstimate};
pub use crate::common::plan::{Decision, Plan};

/// Questions about a `Subject`: a [`Model`], a slice of models to choose from, or a [`BareChain`](crate::BareChain).
///
/// An answer is exact if it can be. Otherwise it is an estimate, with `standard_errors`, if [`Options::estimates`]
/// allows one, as it does by default for a model with triggers. Nothing is kept from one question to the next.
#[derive(Debug)]
pub struct Analysis<'a, Subject: ?Sized = Model> {
    pub(super) subject: &'a Subject,
    pub(super) options: Options,
}

impl<'a, Subject: ?Sized> Analysis<'a, Subject> {
    /// With the default options.
    pub fn of(subject: &'a Subject) -> Self {
        Self { subject, options: Options::default() }
    }

    /// With these `options` instead.
    #[must_use]
    pub fn with(self, options: &Options) -> Self {
        Self { options: options.clone(), ..self }
    }

    /// Refuses any question that has no exact answer, whatever the options so far say.
    #[must_use]
    pub fn exact_only(mut self) -> Self {
        self.options.estimates.when = WhenToEstimate::Never;
        self
    }
}
