//! What a wait from the pull is for.

use crate::diagnostic::Diagnostic;
use crate::expr::Expr;
use crate::model::Model;
use crate::reads::Reads;
use crate::remedy::Setting;
use crate::resolve::condition;
use crate::rules::Rules;
use crate::set::Set;
use crate::situation::Situation;
use crate::source::source_of_setting;

/// A goal, with its names bound.
#[derive(Debug, Clone)]
pub enum Finish {
    /// This is not 0 at the stacks of the moment.
    Holds(Expr),
    /// A proc has fired so many times.
    Procs {
        /// Its index.
        proc: usize,
        /// How often.
        count: u64,
    },
}

impl Finish {
    /// # Errors
    /// If `text` is not an expression in the model's params, stats and buffs.
    pub fn parse(model: &Model, text: &str) -> Result<Self, Diagnostic> {
        condition(model.source(), &source_of_setting(Setting::Goal, text)).map(Self::Holds)
    }

    /// What it depends on.
    pub fn reads(&self, rules: &Rules<f64>) -> Reads {
        match self {
            Self::Holds(expr) => rules.reads(expr),
            Self::Procs { proc, .. } => Reads::of_procs(Set::of(*proc)),
        }
    }

    /// Whether it is met at these `stacks`, when its proc has `fired` so often.
    ///
    /// # Errors
    /// If its expression is not finite there.
    pub fn is_met(&self, rules: &Rules<f64>, stacks: Vec<u32>, fired: u64) -> Result<bool, Diagnostic> {
        match self {
            Self::Holds(expr) => Ok(Situation::new(rules, stacks).value(expr, Set::default())? != 0.0),
            Self::Procs { count, .. } => Ok(fired >= *count),
        }
    }
}
