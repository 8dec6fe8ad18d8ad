//! What a wait from the pull is for.

use procchain_model::Model;
use procchain_model::internal::{Explain, Finish, error};

use super::error::{Error, position_of};

/// What to wait for.
#[derive(Debug, Clone, PartialEq)]
pub struct Goal {
    /// An expression, or the name of a proc.
    text: String,
    /// For a proc, how often it must fire.
    count: Option<u64>,
    pub(crate) within: Option<u64>,
    /// A gain, and the most that it may come to.
    pub(crate) budget: Option<(String, f64)>,
}

impl Goal {
    /// Until `expression`, which may read params, stats, buffs and gains, is not 0. It is tested before the pull, and
    /// after each instant or moment.
    pub fn holds(expression: impl Into<String>) -> Self {
        Self { text: expression.into(), count: None, within: None, budget: None }
    }

    /// Until `proc` has fired `count` times.
    pub fn procs(proc: impl Into<String>, count: u64) -> Self {
        Self { text: proc.into(), count: Some(count), within: None, budget: None }
    }

    /// Also asks for the chance of getting there in at most `steps`.
    #[must_use]
    pub fn within(self, steps: u64) -> Self {
        Self { within: Some(steps), ..self }
    }

    /// Also asks for the chance of getting there with a total of `gain` of at `most` so much.
    #[must_use]
    pub fn budget(self, gain: impl Into<String>, most: f64) -> Self {
        Self { budget: Some((gain.into(), most)), ..self }
    }

    /// Such as "`level == 4`, within 10 steps".
    pub(crate) fn in_words(&self) -> String {
        let goal = self.count.map_or(format!("`{}`", self.text), |count| format!("of {count} of `{}`", self.text));
        let within = self.within.map(|steps| format!(", within {steps} steps"));
        let budget = self.budget.as_ref().map(|(gain, most)| format!(", with at most {most} of `{gain}`"));
        goal + &within.unwrap_or_default() + &budget.unwrap_or_default()
    }

    /// The index of the budget's gain, and the most that it may come to.
    pub(crate) fn bind_budget(&self, model: &Model) -> Result<Option<(usize, f64)>, Error> {
        let Some((gain, most)) = &self.budget else { return Ok(None) };
        if most.is_nan() {
            return Err(error("a budget must be a number").help("give the most that may be spent").into());
        }
        Ok(Some((position_of("gain", gain, model.gain_names())?, *most)))
    }

    pub(crate) fn bind(&self, model: &Model) -> Result<Finish, Error> {
        self.bind_budget(model)?;
        match self.count {
            None => Ok(Finish::parse(model, &self.text)?),
            Some(count) => Ok(Finish::Procs { proc: position_of("proc", &self.text, model.proc_names())?, count }),
        }
    }
}
