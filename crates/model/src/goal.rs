//! What a wait from the pull is for.

use crate::diagnostic::Diagnostic;
use crate::expr::{Expr, Gauge};
use crate::model::{Model, texts_of};
use crate::number::Number;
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
    /// This is not 0 at the stacks and the totals of the moment.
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
    /// If `text` is not an expression in the model's params, stats, buffs and gains.
    pub fn parse(model: &Model, text: &str) -> Result<Self, Diagnostic> {
        condition(texts_of(model), &source_of_setting(Setting::Goal, text)).map(Self::Holds)
    }

    /// One that is never met.
    pub fn never<S>(rules: &Rules<S>) -> Self {
        Self::Holds(Expr::whole(0, rules.pace_span()))
    }

    /// The gains whose totals it reads.
    pub fn gains(&self) -> Set {
        let Self::Holds(expr) = self else { return Set::default() };
        expr.gauges()
            .into_iter()
            .filter_map(|gauge| if let Gauge::Total(gain) = gauge { Some(gain) } else { None })
            .collect()
    }

    /// What it depends on.
    pub fn reads<S>(&self, rules: &Rules<S>) -> Reads {
        match self {
            Self::Holds(expr) => {
                self.gains().iter().map(|gain| rules.sources_of(gain)).fold(rules.reads(expr), Reads::union)
            }
            Self::Procs { proc, .. } => Reads::of_procs(Set::of(*proc)),
        }
    }

    /// Whether it is met in a `situation` that has the totals of its gains, when its proc has `fired` so often.
    ///
    /// # Errors
    /// If its expression is not finite there.
    pub fn is_met<S: Number>(&self, situation: &Situation<S>, fired: u64) -> Result<bool, Diagnostic> {
        match self {
            Self::Holds(expr) => Ok(situation.value(expr, Set::default())?.approx() != 0.0),
            Self::Procs { count, .. } => Ok(fired >= *count),
        }
    }

    /// Whether it is met before the pull.
    ///
    /// # Errors
    /// If its expression is not finite there.
    pub fn is_met_at_once(&self, rules: &Rules<f64>) -> Result<bool, Diagnostic> {
        let mut situation = Situation::new(rules, rules.start());
        situation.set_gauges(self.gains().iter().map(|gain| (Gauge::Total(gain), 0.0)));
        self.is_met(&situation, 0)
    }
}
