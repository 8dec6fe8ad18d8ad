//! Several metrics of one model, each read from the answer to its own question.

use procchain_model::Model;
use procchain_model::internal::{Explain, error, list};
use serde_json::{Value, json};

use super::metric::{Metric, to_json};
use crate::choice::{Groundwork, Horizon, until_or_estimate, with_a_tick};
use crate::common::error::{Error, position_of};
use crate::common::options::{Options, WhenToEstimate};
use crate::exact::gaps::gaps;
use crate::exact::until::until;
use crate::results::details::Details;
use crate::results::until::Goal;
use crate::sampled::estimate;

#[derive(PartialEq)]
enum Question<'a> {
    Averages,
    Gaps(&'a str),
    Until(&'a Goal),
}

pub(crate) struct Probe<'a> {
    questions: Vec<Question<'a>>,
    /// Each with the place of its question.
    metrics: Vec<(usize, Metric)>,
    details: Details,
}

/// The exact work on one question.
pub(crate) enum Begun {
    Answered(Value),
    Averages(Groundwork),
    NeedsEstimate,
}

/// The value of each metric.
pub(crate) struct Reading {
    pub values: Vec<Option<f64>>,
    /// If some answer is an estimate.
    pub errors: Option<Vec<Option<f64>>>,
    pub warnings: Vec<String>,
}

impl Reading {
    pub fn missing(metrics: usize) -> Self {
        Self { values: vec![None; metrics], errors: None, warnings: Vec::new() }
    }
}

impl<'a> Probe<'a> {
    pub fn new(model: &Model, paths: &'a [String], of_fight: bool, goal: Option<&'a Goal>) -> Result<Self, Error> {
        let mut probe = Self { questions: Vec::new(), metrics: Vec::new(), details: Details::default() };
        for path in paths {
            let (question, metric) = match path.split('.').collect::<Vec<_>>()[..] {
                ["gaps"] => {
                    return Err(error("there is no metric `gaps`")
                        .help(format!(
                            "add a proc and a key, as in `gaps.NAME.mean`; the procs are {}",
                            list(model.proc_names())
                        ))
                        .into());
                }
                ["gaps", proc, ..] => {
                    position_of("proc", proc, model.proc_names())?;
                    (
                        Question::Gaps(proc),
                        Metric::within(model, path, 2, &json!({"gaps": {proc: shape_of_gaps(model)}}))?,
                    )
                }
                ["until", ..] => {
                    let goal = goal.ok_or_else(|| {
                        error(format!("the metric `{path}` needs a goal")).help("add `--goal EXPR` or `--proc P`")
                    })?;
                    goal.bind(model)?;
                    (
                        Question::Until(goal),
                        Metric::within(model, path, 1, &json!({"until": shape_of_until(model, goal)}))?,
                    )
                }
                _ => {
                    probe.details = probe.details.union(Details::of_path(path));
                    (Question::Averages, Metric::new(model, path, of_fight)?)
                }
            };
            let place = probe.questions.iter().position(|other| *other == question).unwrap_or(probe.questions.len());
            probe.questions.extend((place == probe.questions.len()).then_some(question));
            probe.metrics.push((place, metric));
        }
        if of_fight && !paths.is_empty() && !probe.questions.contains(&Question::Averages) {
            return Err(error("the length of a fight has no bearing on `gaps` or `until`")
                .help("leave it out; `--within` limits the steps to a goal")
                .into());
        }
        if goal.is_some() && !probe.questions.iter().any(|question| matches!(question, Question::Until(_))) {
            return Err(error("there is a goal, but no metric asks about it")
                .help("give one such as `until.steps.mean`")
                .into());
        }
        Ok(probe)
    }

    pub fn begin(&self, model: &Model, length: Option<f64>, options: &Options) -> Result<Vec<Begun>, Error> {
        let answered = |answer: Option<Value>| answer.map_or(Begun::NeedsEstimate, Begun::Answered);
        let begin = |question: &Question| match question {
            Question::Averages => Ok(match Horizon::new(length, self.details).begin(model, options)? {
                Groundwork::Exact(results) => Begun::Answered(to_json(*results)),
                groundwork => Begun::Averages(groundwork),
            }),
            Question::Gaps(proc) => {
                with_a_tick(model, options, |options| gaps(model, proc, options).map(to_json)).map(answered)
            }
            Question::Until(_) if self.needs_gain_spreads() && options.estimates.when == WhenToEstimate::IfNeeded => {
                Ok(Begun::NeedsEstimate)
            }
            Question::Until(goal) => {
                with_a_tick(model, options, |options| until(model, goal, options).map(to_json)).map(answered)
            }
        };
        self.questions.iter().map(begin).collect()
    }

    fn needs_gain_spreads(&self) -> bool {
        self.metrics
            .iter()
            .any(|(_, metric)| metric.path.starts_with("until.gains.") && !metric.path.ends_with(".total"))
    }

    /// The reading, or `begun` again if something must be estimated.
    pub fn read_if_done(&self, begun: Vec<Begun>) -> Result<Reading, Vec<Begun>> {
        let answers: Option<Vec<&Value>> =
            begun.iter().map(|begun| if let Begun::Answered(answer) = begun { Some(answer) } else { None }).collect();
        answers.map(|answers| self.read(&answers)).ok_or(begun)
    }

    pub fn finish(
        &self,
        model: &Model,
        length: Option<f64>,
        begun: Vec<Begun>,
        options: &Options,
    ) -> Result<Reading, Error> {
        let finish = |(question, begun): (&Question, Begun)| match (begun, question) {
            (Begun::Answered(answer), _) => Ok(answer),
            (Begun::Averages(groundwork), _) => {
                Horizon::new(length, self.details).finish(model, groundwork, options).map(to_json)
            }
            (Begun::NeedsEstimate, Question::Averages) => {
                Horizon::new(length, self.details).answer(model, options).map(to_json)
            }
            (Begun::NeedsEstimate, Question::Gaps(proc)) => estimate::gaps(model, proc, options).map(to_json),
            (Begun::NeedsEstimate, Question::Until(goal)) => until_or_estimate(model, goal, options).map(to_json),
        };
        let answers = self.questions.iter().zip(begun).map(finish).collect::<Result<Vec<_>, _>>()?;
        Ok(self.read(&answers.iter().collect::<Vec<_>>()))
    }

    fn read(&self, answers: &[&Value]) -> Reading {
        let metrics = || self.metrics.iter().map(|(question, metric)| (metric, answers[*question]));
        let error = |(metric, answer): (&Metric, &Value)| {
            metric.of_json(answer).map(|_| metric.error_of_json(answer).unwrap_or(0.0))
        };
        let doubts = answers
            .iter()
            .filter_map(|answer| answer["estimate"]["warnings"].as_array())
            .flatten()
            .filter_map(Value::as_str);
        let missing = metrics().filter(|(metric, answer)| metric.of_json(answer).is_none());
        let reasons = missing.filter_map(|(metric, answer)| {
            Some(format!("`{}` has no value at some points: {}", metric.path, metric.reason_in(answer)?))
        });
        let is_given_goal = |(metric, answer): &(&Metric, &Value)| {
            answer["chance"].as_f64().is_some_and(|chance| chance < 1.0)
                && !["until.chance", "until.within"].contains(&metric.path.as_str())
        };
        let lucky = metrics().find(is_given_goal).map(|_| {
            "the goal may be missed, and figures of `until` count only the runs that reach it: see `until.chance`"
                .to_owned()
        });
        Reading {
            values: metrics().map(|(metric, answer)| metric.of_json(answer)).collect(),
            errors: answers
                .iter()
                .any(|answer| answer.get("standard_errors").is_some())
                .then(|| metrics().map(error).collect()),
            warnings: doubts.map(str::to_owned).chain(reasons).chain(lucky).collect(),
        }
    }
}

fn zeros(quantiles: &[(&str, f64)]) -> Value {
    quantiles.iter().map(|(key, _)| (*key, 0)).collect()
}

fn shape_of_gaps(model: &Model) -> Value {
    let mut wait =
        json!({"mean": 0, "sd": 0, "mean_attempts": 0, "quantiles": zeros(&crate::results::gaps::QUANTILES)});
    if !model.has_triggers() {
        wait["distribution"] = json!([0]);
    }
    wait["first"] = wait.clone();
    wait
}

fn shape_of_until(model: &Model, goal: &Goal) -> Value {
    let quantiles = zeros(&crate::results::until::QUANTILES);
    let spread = json!({"mean": 0, "sd": 0, "quantiles": quantiles});
    let procs: Value = model.proc_names().map(|name| (name, json!({"count": 0, "attempts": 0}))).collect();
    let gains: Value =
        model.gain_names().map(|name| (name, json!({"total": 0, "sd": 0, "quantiles": quantiles}))).collect();
    let mut shape = json!({"chance": 0, "steps": spread, "seconds": spread, "procs": procs, "gains": gains});
    if goal.within.is_some() {
        shape["within"] = json!(0);
    }
    shape
}
