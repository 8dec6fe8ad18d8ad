//! The value and the standard error of a metric in one answer.

use procchain_model::internal::{Remedy, Setting};
use procchain_model::remedy;

use super::definition::{Numbers, Place, Shape, Unit};
use super::metric::Metric;
use super::quantity::Quantity;
use crate::common::quantile::QuantileLevel;
use crate::results::averages::{Averages, Results};
use crate::results::gaps::{Gaps, Wait};
use crate::results::until::Until;

/// One number of an answer.
#[derive(Debug, Clone, PartialEq)]
pub struct Figure {
    /// Which it is. That has its path and its label.
    pub metric: Metric,
    /// Never NaN.
    pub value: f64,
    /// Its standard error, if the answer is an estimate. It is 0 where this figure is exact all the same.
    pub error: Option<f64>,
}

impl Figure {
    /// What kind of number it is.
    pub fn unit(&self) -> Unit {
        self.metric.quantity.unit()
    }

    /// The same figure times `factor`, such as a rate as a count over some time.
    #[must_use]
    pub fn times(self, factor: f64) -> Self {
        Self { value: self.value * factor, error: self.error.map(|error| error * factor), ..self }
    }
}

/// An answer, seen as its figures.
#[derive(Clone, Copy)]
pub enum Figures<'a> {
    /// Of the long run or a fight.
    Results(&'a Results),
    /// Averages with no report around them, and their standard errors.
    Averages(&'a Averages, Option<&'a Averages>),
    /// Of the waits of one proc.
    Gaps(&'a Gaps),
    /// Of the way to a goal.
    Until(&'a Until),
}

/// Each answer has its standard errors in its own shape.
#[derive(Clone, Copy, PartialEq)]
enum Side {
    Values,
    Errors,
}

impl<'a> Figures<'a> {
    /// `None` if it has no value here.
    pub fn get(self, metric: &Metric) -> Option<Figure> {
        let entry = match metric.level {
            Some(level) => self.levels(metric).iter().position(|&other| other == level)?,
            None => metric.entry.unwrap_or(0),
        };
        let [values, errors] = [Side::Values, Side::Errors].map(|side| self.numbers(metric, side));
        let is_zero_past_the_end = metric.quantity.definition().shape == Shape::Distribution && !values.is_empty();
        let value =
            values.get(entry).copied().or(is_zero_past_the_end.then_some(0.0)).filter(|value| value.is_finite())?;
        // Past the end of a distribution nothing was seen, and the smallest error in the list is the bound for that.
        let error = errors.get(entry).copied().or_else(|| errors.iter().copied().reduce(f64::min));
        let error = self.is_estimate().then(|| error.filter(|error| error.is_finite()).unwrap_or(0.0));
        Some(Figure { metric: metric.clone(), value, error })
    }

    /// Each entry of a list, or the one number of any other `metric`. An entry is `None` if it has no value.
    pub fn entries(self, metric: &Metric) -> Vec<Option<Figure>> {
        match metric.quantity.definition().shape {
            Shape::Single => vec![self.get(metric)],
            Shape::Quantiles(_) => {
                self.levels(metric).into_iter().map(|level| self.get(&metric.clone().at_level(level))).collect()
            }
            Shape::Distribution | Shape::Series => {
                let (values, errors) = self.list(metric);
                let figure = |(entry, value)| {
                    let error = errors.as_ref().and_then(|errors| errors.get(entry).copied());
                    Some(Figure { metric: metric.clone().at(entry), value, error })
                };
                values.into_iter().enumerate().map(figure).collect()
            }
        }
    }

    /// Those of some `quantiles`; or if the answer lacks them, the usual ones.
    pub fn levels(self, quantiles: &Metric) -> Vec<QuantileLevel> {
        let Shape::Quantiles(usual) = quantiles.quantity.definition().shape else { return Vec::new() };
        QuantileLevel::merged(usual, &self.find(quantiles, Side::Values).unwrap_or_default().levels)
    }

    /// The values of a list, and for an estimate their errors. It is empty if the answer lacks it.
    pub fn list(self, metric: &Metric) -> (Vec<f64>, Option<Vec<f64>>) {
        (self.numbers(metric, Side::Values), self.is_estimate().then(|| self.numbers(metric, Side::Errors)))
    }

    /// Whether the answer has standard errors.
    pub fn is_estimate(self) -> bool {
        match self {
            Self::Results(results) => results.standard_errors.is_some(),
            Self::Averages(_, errors) => errors.is_some(),
            Self::Gaps(gaps) => gaps.standard_errors.is_some(),
            Self::Until(until) => until.standard_errors.is_some(),
        }
    }

    /// Why `metric` has no value here.
    pub(crate) fn why_missing(self, metric: &Metric) -> String {
        let whole_list = metric.quantity.of(&metric.owner).to_string();
        let reason = match (self, metric.quantity.definition().place) {
            (Self::Results(results), _) if results.left_out.contains(&whole_list) => {
                Some("it takes too long to find exactly, but an estimate gives it")
            }
            _ if metric.quantity == Quantity::ChancePerAttempt => {
                Some("a proc with no attempts has no chance per attempt")
            }
            _ if metric.quantity.definition().shape == Shape::Series => Some("the fight has ended by then"),
            (Self::Gaps(gaps), Place::FirstWait(_)) => gaps.first.reason.as_deref(),
            (Self::Gaps(gaps), _) => gaps.between.reason.as_deref(),
            (Self::Until(until), _) if !until.reasons.is_empty() => return until.reasons.join("; "),
            _ if metric.quantity.is_spread_of_gain() => Some("it is only ever estimated"),
            _ => None,
        };
        let too_few = self.is_estimate() && metric.quantity.is_quantile();
        reason
            .unwrap_or(if too_few { "too few runs lay beyond that quantile" } else { "this answer has none" })
            .to_owned()
    }

    /// What would give `metric` a value, where it has none here.
    pub(crate) fn remedy_for_missing(self, metric: &Metric) -> Option<Remedy> {
        let setting: Remedy = match self {
            _ if self.is_estimate() => return None,
            Self::Results(results) if !results.left_out.is_empty() => Setting::Method.to("estimate").into(),
            Self::Until(until) if until.steps.is_none() => return None,
            Self::Until(_) if metric.quantity.is_spread_of_gain() => Setting::Estimate.into(),
            Self::Until(_) => Setting::Method.to("estimate").into(),
            Self::Results(_) | Self::Averages(..) | Self::Gaps(_) => return None,
        };
        Some(remedy![format!("for `{metric}`, add "), setting])
    }

    fn numbers(self, metric: &Metric, side: Side) -> Vec<f64> {
        self.find(metric, side).map_or_else(Vec::new, |numbers| numbers.values)
    }

    fn find(self, Metric { quantity, owner, .. }: &Metric, side: Side) -> Option<Numbers> {
        let report = || if let (Self::Results(results), Side::Values) = (self, side) { Some(results) } else { None };
        Some(match quantity.definition().place {
            Place::Buff(read) => read(self.averages(side)?.buffs.get(owner)?),
            Place::Proc(read) => read(self.averages(side)?.procs.get(owner)?),
            Place::Trigger(read) => read(self.averages(side)?.triggers.get(owner)?),
            Place::Gain(read) => read(self.averages(side)?.gains.get(owner)?),
            Place::Stat(read) => (*read(self.averages(side)?).get(owner)?).into(),
            Place::Param => (*report()?.params.get(owner)?).into(),
            Place::Report(read) => read(report()?),
            Place::Gap(read) => read(self.waits(owner, side)?[0]),
            Place::FirstWait(read) => read(self.waits(owner, side)?[1]),
            Place::Goal(read) => read(self.until(side)?),
            Place::ProcUntilGoal(read) => read(self.until(side)?.procs.get(owner)?),
            Place::GainUntilGoal(read) => read(self.until(side)?.gains.get(owner)?),
        })
    }

    fn averages(self, side: Side) -> Option<&'a Averages> {
        match (self, side) {
            (Self::Results(results), Side::Values) => Some(&results.averages),
            (Self::Results(results), Side::Errors) => results.standard_errors.as_ref(),
            (Self::Averages(values, _), Side::Values) => Some(values),
            (Self::Averages(_, errors), Side::Errors) => errors,
            (Self::Gaps(_) | Self::Until(_), _) => None,
        }
    }

    /// The gap and the first wait of `proc`.
    fn waits(self, proc: &str, side: Side) -> Option<[&'a Wait; 2]> {
        match (self, side) {
            (Self::Gaps(gaps), Side::Values) if gaps.proc == proc => Some([&gaps.between, &gaps.first]),
            (Self::Gaps(gaps), Side::Errors) => {
                gaps.standard_errors.as_ref().map(|errors| [&errors.between, &errors.first])
            }
            _ => None,
        }
    }

    fn until(self, side: Side) -> Option<&'a Until> {
        match (self, side) {
            (Self::Until(until), Side::Values) => Some(until),
            (Self::Until(until), Side::Errors) => until.standard_errors.as_deref(),
            _ => None,
        }
    }
}
