//! What a query comes to, read a metric at a time.

use itertools::Itertools;
use procchain_model::internal::{Explain, Remedy, Setting, error};
use procchain_model::remedy;

use super::any_question::Answer;
use crate::common::error::Error;
use crate::results::averages::EstimateReport;
use crate::results::figure::{Figure, Metric, Owner, Quantity};

/// The states to assume of a chain whose answer does not give its size. It only sets how large a nearby one may be.
const ASSUMED_STATES: usize = 500_000;

#[derive(Clone)]
pub(crate) struct Response {
    pub answer: Answer,
    /// If a worth was asked for.
    pub(super) base: Option<Base>,
}

/// The same question of the model without the items that were equipped.
#[derive(Clone)]
pub(super) struct Base {
    pub answer: Answer,
    /// The names of its gains.
    pub gains: Vec<String>,
    /// Whether there were no such items.
    pub is_the_model: bool,
}

impl Response {
    fn base_for(&self, metric: &Metric) -> Option<&Base> {
        self.base.as_ref().filter(|_| metric.is_worth)
    }

    /// Those that `metric` is read from. A gain that the base lacks counts 0 there.
    fn answers_for(&self, metric: &Metric) -> impl Iterator<Item = &Answer> {
        let has_it = |base: &&Base| metric.quantity.owner() != Owner::Gain || base.gains.contains(&metric.owner);
        [&self.answer].into_iter().chain(self.base_for(metric).filter(has_it).map(|base| &base.answer))
    }

    /// `None` if it has no value here.
    pub fn figure(&self, metric: &Metric) -> Option<Figure> {
        let less = |own: Option<Figure>, base: Option<Figure>| {
            let (own, base) = own.zip(base)?;
            let error = [own.error, base.error].into_iter().flatten().reduce(f64::hypot);
            Some(Figure { value: own.value - base.value, error, ..own })
        };
        self.answers_for(metric).map(|answer| answer.figures().get(metric)).reduce(less)?
    }

    /// The answer in which `metric` has no value, if there is one.
    fn lacking(&self, metric: &Metric) -> Option<&Answer> {
        self.answers_for(metric).find(|answer| answer.figures().get(metric).is_none())
    }

    pub fn why_missing(&self, metric: &Metric) -> String {
        self.lacking(metric).unwrap_or(&self.answer).figures().why_missing(metric)
    }

    fn remedy_for_missing(&self, metric: &Metric) -> Option<Remedy> {
        self.lacking(metric)?.figures().remedy_for_missing(metric)
    }

    /// The figure of `metric`, where there must be one.
    pub fn required(&self, metric: &Metric) -> Result<Figure, Error> {
        let missing = || error(format!("`{metric}` has no value here")).note(self.why_missing(metric));
        self.figure(metric)
            .ok_or_else(|| Error::NoAnswer(self.remedy_for_missing(metric).into_iter().fold(missing(), Explain::help)))
    }

    pub fn is_estimate(&self) -> bool {
        self.estimate().is_some()
    }

    pub fn estimate(&self) -> Option<&EstimateReport> {
        self.answer.estimate().or_else(|| self.base.as_ref()?.answer.estimate())
    }

    /// What a reader of `metric` alone should be told: the doubts of an estimate, and whether it counts only the lucky
    /// runs.
    pub fn warnings(&self, metric: &Metric) -> Vec<String> {
        let doubts = self.answers_for(metric).filter_map(Answer::estimate).flat_map(|estimate| &estimate.warnings);
        let mut warnings = Vec::from_iter(doubts.unique().cloned());
        let is_given_the_goal =
            !matches!(metric.quantity, Quantity::GoalChance | Quantity::GoalWithin | Quantity::GoalWithinBudget);
        let may_miss = |answer: &Answer| matches!(answer, Answer::Until(until) if until.chance < 1.0);
        if is_given_the_goal && self.answers_for(metric).any(may_miss) {
            warnings.push(
                "the goal may be missed, and figures of `until` count only the runs that reach it: see `until.chance`"
                    .to_owned(),
            );
        }
        if self.base_for(metric).is_some_and(|base| base.is_the_model) {
            warnings.push("a worth is that of the items that were equipped, and with none it is 0".to_owned());
        }
        warnings
    }

    /// What would mend the warnings about `metric`, or give it a value.
    pub fn remedies(&self, metric: &Metric) -> impl Iterator<Item = Remedy> + use<> {
        let with_budget = self.lacking(metric).and_then(|_| metric.by_budget(None));
        let needs_item = self.base_for(metric).is_some_and(|base| base.is_the_model);
        let with_item = needs_item.then(|| remedy!["for the worth of an item, wear it with ", Setting::Equip]);
        [self.estimate().and_then(EstimateReport::remedy), self.remedy_for_missing(metric), with_budget, with_item]
            .into_iter()
            .flatten()
    }

    /// About how many states its chains had.
    pub fn states(&self) -> usize {
        match &self.answer {
            Answer::Averages(results) => results.chain.states,
            Answer::Gaps(_) | Answer::Until(_) => ASSUMED_STATES,
        }
    }
}
