//! Chooses the way to an exact formula, and the params to fix.

use std::collections::BTreeSet;

use itertools::Itertools;
use procchain_model::internal::{Explain, Finish, Setting, error, rules_keeping, rules_of};
use procchain_model::{Model, remedy};

use super::chains::Chains;
use super::{averages, closed, waits};
use crate::algebra::elimination::Workings;
use crate::algebra::formula::{Formula, Line, NOT_AT_THE_EDGE, VALUE};
use crate::algebra::symbolic::Symbolic;
use crate::common::error::Error;
use crate::common::frame::{Frame, Horizon};
use crate::common::options::Options;
use crate::results::figure::{Metric, Topic};

/// What came of one try.
enum Outcome {
    Found(Box<Formula>),
    /// It does not hold at the model's own params, where these take some chance to 0.
    AtTheEdge(BTreeSet<String>),
}

/// A refusal points to a fit.
pub(crate) fn exact_formula(
    model: &Model,
    metric: &Metric,
    frame: &Frame,
    options: &Options,
) -> Result<Formula, Error> {
    let by_a_fit = || remedy!["for a fitted formula, give a param and its range for ", Setting::Vary];
    if metric.is_worth {
        let report = error(format!("there is no exact formula for `{metric}`")).because("a worth is of two models");
        return Err(report.help("leave out `worth.`, and ask with the items and without them").help(by_a_fit()).into());
    }
    if let Some(formula) = (frame.horizon() == Horizon::LongRun).then(|| closed::of_metric(model, metric)).flatten() {
        return Ok(formula);
    }
    let finish = frame.goal.as_ref().map(|goal| goal.bind(model)).transpose()?;
    let question = Question { model, metric, frame, finish: finish.as_ref(), options };
    question.answer().map_err(|fault| match fault {
        Error::NoAnswer(_) => fault,
        _ => metric.refusal(fault.help(by_a_fit()), None),
    })
}

struct Question<'a> {
    model: &'a Model,
    metric: &'a Metric,
    frame: &'a Frame,
    finish: Option<&'a Finish>,
    options: &'a Options,
}

impl Question<'_> {
    fn answer(&self) -> Result<Formula, Error> {
        let Self { model, metric, .. } = *self;
        if !averages::is_covered(metric.quantity) && !waits::is_covered(metric.quantity) {
            let report = error(format!("there is no exact formula for `{metric}`"));
            return Err(report.because("only averages, means and chances have one").into());
        }
        let mut fixed = rules_of(model).shaping_params(self.finish);
        loop {
            let named = |names: &dyn Fn(&str, f64) -> bool| {
                BTreeSet::from_iter(model.params().positions(|(name, value)| names(name, value)))
            };
            let (more, fault) = match self.attempt(&fixed) {
                Ok(Outcome::Found(formula)) => return Ok(*formula),
                Ok(Outcome::AtTheEdge(params)) => (named(&|name, _| params.contains(name)), self.no_value()),
                // A chance of 0 or 1 may be all that keeps the model from states that are too many or out of range.
                Err(fault) => (named(&|_, value| value == 0.0 || value == 1.0), fault),
            };
            if more.is_subset(&fixed) {
                return Err(fault);
            }
            fixed.extend(more);
        }
    }

    fn no_value(&self) -> Error {
        let reason = match self.metric.quantity.topic() {
            Topic::Until => "the goal is never reached",
            Topic::Gaps => "the proc may never fire",
            _ => "the proc is never attempted, or a chance of 0 or 1 cuts the chain apart",
        };
        Error::NoAnswer(error(format!("`{}` has no formula at these params", self.metric)).because(reason))
    }

    fn attempt(&self, fixed: &BTreeSet<usize>) -> Result<Outcome, Error> {
        let Self { model, metric, frame, options, .. } = *self;
        let rules = rules_keeping(model, &|param| !fixed.contains(&param))?;
        let chains = Chains { model, rules: &rules, options };
        let mut workings = Workings::new(model);
        let mut warnings = Vec::new();
        let figure = match (metric.quantity.topic(), self.finish.zip(frame.goal.as_ref())) {
            (Topic::Until, Some((finish, goal))) => {
                waits::until(&chains, metric, (finish, goal.within), &mut workings)?.map(|found| {
                    warnings.extend(
                        found
                            .is_conditional
                            .then(|| "the goal may be missed, and this counts only the runs that reach it".to_owned()),
                    );
                    found.figure
                })
            }
            (Topic::Gaps, _) => waits::gap(&chains, metric, &mut workings)?,
            _ => averages::figure(&chains, metric, frame.horizon(), &mut workings)?,
        };
        let at_the_edge = Outcome::AtTheEdge(Symbolic::params_behind(workings.idle_chances()));
        let Some(figure) = figure else { return Ok(at_the_edge) };

        let (mut lines, mut written) = workings.writer.write(&[figure]);
        let mut value = written.remove(0);
        let mut checks = workings.checks();
        // The figure may be a line already, which then stands under both names only for the checks.
        if let Some(last) = lines.pop_if(|last| last.name == value) {
            value = last.value.clone();
            checks.lines.insert(0, last);
        }
        lines.push(Line::new(VALUE, value, metric.label()));
        let mut formula = Formula::new(model, Some(metric.to_string()), lines);
        let values = model.params().enumerate().filter(|(param, _)| fixed.contains(param));
        formula.fixed = values.map(|(_, (name, value))| (name.to_owned(), value)).collect();
        formula.checks = checks;
        formula.warnings = warnings;
        formula.notes = frame.in_words();
        formula.notes.extend(workings.rests_on_chances().then(|| NOT_AT_THE_EDGE.to_owned()));
        Ok(if formula.value_at(&[]).is_some() { Outcome::Found(formula.into()) } else { at_the_edge })
    }
}
