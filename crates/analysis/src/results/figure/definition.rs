//! What is said of each quantity.

use indexmap::IndexMap;
use procchain_model::Model;
use procchain_model::internal::rules_of;

use crate::common::quantile::QuantileLevel;
use crate::results::averages::{Averages, BuffAverages, GainAverages, ProcAverages, Results, TriggerAverages};
use crate::results::details::Details;
use crate::results::gaps::Wait;
use crate::results::until::{GainTotal, ProcTotals, Until};

/// What kind of number a quantity is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Unit {
    /// From 0 to 1: a chance, or a share of time.
    Share,
    /// A time.
    Seconds,
    /// A rate.
    PerMinute,
    /// A count, or an amount in the model's own units.
    Plain,
}

/// The question whose answer has a quantity.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Topic {
    /// The long run, or a fight.
    Averages,
    /// The waits of one proc.
    Gaps,
    /// The way to a goal.
    Until,
}

/// The kind of thing that a quantity is about.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs, reason = "named as in the language reference")]
pub enum Owner {
    Buff,
    Proc,
    Trigger,
    Gain,
    Stat,
    Param,
    /// The answer as a whole. Its one name is empty.
    Nobody,
}

impl Owner {
    /// Those of this kind in `model`.
    pub fn names(self, model: &Model) -> Vec<&str> {
        match self {
            Self::Buff => model.buff_names().collect(),
            Self::Proc => model.proc_names().collect(),
            Self::Trigger => model.trigger_names().collect(),
            Self::Gain => model.gain_names().collect(),
            Self::Stat => rules_of(model).stats.iter().map(|stat| stat.name.as_str()).collect(),
            Self::Param => model.params().map(|(name, _)| name).collect(),
            Self::Nobody => vec![""],
        }
    }
}

/// Where a quantity is found. The same function finds its value and, in the standard errors, its error.
#[derive(Clone, Copy)]
pub(super) enum Place {
    Buff(fn(&BuffAverages) -> Numbers),
    Proc(fn(&ProcAverages) -> Numbers),
    Trigger(fn(&TriggerAverages) -> Numbers),
    Gain(fn(&GainAverages) -> Numbers),
    Stat(fn(&Averages) -> &IndexMap<String, f64>),
    Param,
    Report(fn(&Results) -> Numbers),
    Gap(fn(&Wait) -> Numbers),
    FirstWait(fn(&Wait) -> Numbers),
    Goal(fn(&Until) -> Numbers),
    ProcUntilGoal(fn(&ProcTotals) -> Numbers),
    GainUntilGoal(fn(&GainTotal) -> Numbers),
}

impl Place {
    pub fn topic_and_owner(self) -> (Topic, Owner) {
        match self {
            Self::Buff(_) => (Topic::Averages, Owner::Buff),
            Self::Proc(_) => (Topic::Averages, Owner::Proc),
            Self::Trigger(_) => (Topic::Averages, Owner::Trigger),
            Self::Gain(_) => (Topic::Averages, Owner::Gain),
            Self::Stat(_) => (Topic::Averages, Owner::Stat),
            Self::Param => (Topic::Averages, Owner::Param),
            Self::Report(_) => (Topic::Averages, Owner::Nobody),
            Self::Gap(_) | Self::FirstWait(_) => (Topic::Gaps, Owner::Proc),
            Self::Goal(_) => (Topic::Until, Owner::Nobody),
            Self::ProcUntilGoal(_) => (Topic::Until, Owner::Proc),
            Self::GainUntilGoal(_) => (Topic::Until, Owner::Gain),
        }
    }
}

/// The entries of one quantity of one owner. There are none if the answer lacks it, and NaN stands for one that has no
/// value.
#[derive(Default)]
pub(super) struct Numbers {
    pub values: Vec<f64>,
    /// For quantiles, that of each.
    pub levels: Vec<QuantileLevel>,
}

impl From<f64> for Numbers {
    fn from(value: f64) -> Self {
        Self { values: vec![value], ..Self::default() }
    }
}

impl From<usize> for Numbers {
    fn from(count: usize) -> Self {
        (count as f64).into()
    }
}

impl From<&Vec<f64>> for Numbers {
    fn from(list: &Vec<f64>) -> Self {
        Self { values: list.clone(), ..Self::default() }
    }
}

impl<T: Copy + Into<Option<f64>>> From<&IndexMap<&'static str, T>> for Numbers {
    fn from(quantiles: &IndexMap<&'static str, T>) -> Self {
        let (levels, values) =
            quantiles.iter().map(|(&key, &value)| (QuantileLevel(key), value.into().unwrap_or(f64::NAN))).unzip();
        Self { values, levels }
    }
}

impl<T: Into<Numbers>> From<Option<T>> for Numbers {
    fn from(numbers: Option<T>) -> Self {
        numbers.map(Into::into).unwrap_or_default()
    }
}

/// How many numbers a quantity has for each owner.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shape {
    Single,
    /// Chances by index from 0. Past the end of the list they are 0.
    Distribution,
    /// Values by index from 0, which stop at the end of the list.
    Series,
    /// One for each of these levels, and for any that are asked for.
    Quantiles(&'static [QuantileLevel]),
}

/// What a model or a question must have for a quantity to exist.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Condition {
    Tick,
    Triggers,
    /// A goal with a limit on its steps.
    StepLimit,
    /// A goal with a budget.
    Budget,
}

/// All that is said of one quantity.
pub(super) struct Definition {
    /// Its path into the JSON, with `*` for the owner, and without the entry.
    pub path: &'static str,
    /// What it is, to follow the owner's name.
    pub label: &'static str,
    pub unit: Unit,
    pub place: Place,
    pub shape: Shape,
    /// If only a fight has it: the extra work that it takes.
    pub fight_details: Option<Details>,
    pub condition: Option<Condition>,
    /// Its heading, if the summary of an answer has a column for it.
    pub column: Option<&'static str>,
}

impl Definition {
    pub fn new(path: &'static str, label: &'static str, unit: Unit, place: Place) -> Self {
        Self { path, label, unit, place, shape: Shape::Single, fight_details: None, condition: None, column: None }
    }

    pub fn shape(self, shape: Shape) -> Self {
        Self { shape, ..self }
    }

    pub fn of_fight(self, details: Details) -> Self {
        Self { fight_details: Some(details), ..self }
    }

    pub fn only_with(self, condition: Condition) -> Self {
        Self { condition: Some(condition), ..self }
    }

    pub fn column(self, heading: &'static str) -> Self {
        Self { column: Some(heading), ..self }
    }
}
