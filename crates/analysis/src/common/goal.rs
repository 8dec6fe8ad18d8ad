//! What a wait from the pull is for.

use procchain_model::Model;
use procchain_model::internal::Finish;

use super::error::{Error, position_of};

/// What to wait for.
#[derive(Debug, Clone, PartialEq)]
pub struct Goal {
    /// An expression, or the name of a proc.
    text: String,
    /// For a proc, how often it must fire.
    count: Option<u64>,
    pub(crate) within: Option<u64>,
}

impl Goal {
    /// Until `expression`, which may read params, stats and buffs, is not 0. It is tested before the pull, and after
    /// each instant or moment.
    pub fn holds(expression: impl Into<String>) -> Self {
        Self { text: expression.into(), count: None, within: None }
    }

    /// Until `proc` has fired `count` times.
    pub fn procs(proc: impl Into<String>, count: u64) -> Self {
        Self { text: proc.into(), count: Some(count), within: None }
    }

    /// Also asks for the chance of getting there in at most `steps`.
    #[must_use]
    pub fn within(self, steps: u64) -> Self {
        Self { within: Some(steps), ..self }
    }

    pub(crate) fn bind(&self, model: &Model) -> Result<Finish, Error> {
        match self.count {
            None => Ok(Finish::parse(model, &self.text)?),
            Some(count) => Ok(Finish::Procs { proc: position_of("proc", &self.text, model.proc_names())?, count }),
        }
    }
}
