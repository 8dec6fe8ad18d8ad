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
    /// Some different gains, and the most that each may come to.
    pub(crate) budgets: Vec<(String, f64)>,
}

impl Goal {
    /// Until `expression`, which may read params, stats, buffs and gains, is not 0. It is tested before the pull, and
    /// after each instant or moment.
    pub fn holds(expression: impl Into<String>) -> Self {
        Self { text: expression.into(), count: None, within: None, budgets: Vec::new() }
    }

    /// Until `proc` has fired `count` times.
    pub fn procs(proc: impl Into<String>, count: u64) -> Self {
        Self { text: proc.into(), count: Some(count), within: None, budgets: Vec::new() }
    }

    /// Also asks for the chance of getting there in at most `steps`.
    #[must_use]
    pub fn within(self, steps: u64) -> Self {
        Self { within: Some(steps), ..self }
    }

    /// Also asks for the chance of getting there with a total of `gain` of at `most` so much. Budgets for
    /// different gains must all be kept; a second for the same gain replaces the first.
    #[must_use]
    pub fn budget(mut self, gain: impl Into<String>, most: f64) -> Self {
        let gain = gain.into();
        self.budgets.retain(|budget| budget.0 != gain);
        self.budgets.push((gain, most));
        self
    }

    /// Such as "`level == 4`, within 10 steps".
    pub(crate) fn in_words(&self) -> String {
        let goal = self.count.map_or(format!("`{}`", self.text), |count| format!("of {count} of `{}`", self.text));
        let within = self.within.map(|steps| format!(", within {steps} steps"));
        let budgets = self.budgets.iter().map(|(gain, most)| format!(", with at most {most} of `{gain}`"));
        goal + &within.unwrap_or_default() + &budgets.collect::<String>()
    }

    /// The index of each budget's gain, and the most that it may come to.
    pub(crate) fn bind_budgets(&self, model: &Model) -> Result<Vec<(usize, f64)>, Error> {
        let bind = |(gain, most): &(String, f64)| {
            if most.is_nan() {
                return Err(error("a budget must be a number").help("give the most that may be spent").into());
            }
            Ok((position_of("gain", gain, model.gain_names())?, *most))
        };
        self.budgets.iter().map(bind).collect()
    }

    pub(crate) fn bind(&self, model: &Model) -> Result<Finish, Error> {
        self.bind_budgets(model)?;
        match self.count {
            None => Ok(Finish::parse(model, &self.text)?),
            Some(count) => Ok(Finish::Procs { proc: position_of("proc", &self.text, model.proc_names())?, count }),
        }
    }
}
