//! Each question by name. It returns its JSON or its text, and its warnings.

use procchain_analysis::{Error, Options};
use procchain_model::internal::error;
use procchain_questions::answer::Answer;
use procchain_questions::ask::{self, check, formula, rank, report, versus};
use procchain_questions::bare::{Bare, Subject};
use procchain_questions::command::Flags;
use procchain_questions::estimating::Estimating;
use pyo3::prelude::*;

use crate::flags::{Limit, apply, parse, parse_with};
use crate::item::Item;
use crate::keywords::Keywords;
use crate::matrices::Matrix;
use crate::model::Model;
use crate::work::{interruptibly, remarks};

type Reply = (String, Vec<String>);

fn reply(answer: &dyn Answer, keywords: &Keywords) -> Reply {
    (answer.to_json().to_string(), remarks(answer, keywords))
}

/// Those of the model's method `name`.
fn keywords_of(name: &str) -> Keywords {
    let limit = Keywords::default().and_of::<Limit>();
    match (name, ask::command(name)) {
        (_, Some(command)) if command.may_estimate => limit.and(command.flags.declare).and_of::<Estimating>(),
        (_, Some(command)) => limit.and(command.flags.declare),
        ("versus", _) => limit.and_of::<versus::Question>().and_of::<Estimating>(),
        ("report", _) => limit.and_of::<report::Question>().and_of::<Estimating>(),
        _ => limit,
    }
}

/// Only `versus` reads more than the first of `models`.
#[pyfunction]
#[pyo3(name = "ask")]
pub fn ask_models(
    py: Python,
    command: String,
    models: Vec<PyRef<Model>>,
    flags: Vec<String>,
    shared: Vec<String>,
) -> PyResult<Reply> {
    let models: Vec<_> = models.iter().map(|model| model.0.clone()).collect();
    interruptibly(py, keywords_of(&command), move |options, keywords| {
        let options = &apply(&shared, options)?;
        let model = models.first().ok_or_else(|| error("there is no model"))?;
        Ok(match command.as_str() {
            "formula" => (parse::<formula::Question>(&flags)?.ask(model)?, Vec::new()),
            "report" => (parse::<report::Question>(&flags)?.ask(model, options)?, Vec::new()),
            "versus" => {
                let labels: Vec<String> =
                    (0..).zip(&models).map(|(index, model)| format!("{} [{index}]", model.name())).collect();
                reply(&parse::<versus::Question>(&flags)?.ask(&models, &labels, options)?, keywords)
            }
            "check" => {
                let mut passed = check::CheckAnswer::default();
                passed.check(model.name(), model, options)?;
                reply(&passed, keywords)
            }
            command => of_subject(command, &Subject::Model(Box::new(model.clone())), &flags, options, keywords)?,
        })
    })
}

/// Each of `named` is an item with its label.
#[pyfunction]
pub fn ask_rank(
    py: Python,
    wearer: PyRef<Model>,
    named: Vec<(String, PyRef<Item>)>,
    flags: Vec<String>,
    shared: Vec<String>,
) -> PyResult<Reply> {
    let wearer = wearer.0.clone();
    let named = Vec::from_iter(named.into_iter().map(|(label, item)| (label, item.0.clone())));
    let keywords = Keywords::default().and_of::<Limit>().and_of::<rank::Question>().and_of::<Estimating>();
    interruptibly(py, keywords, move |options, keywords| {
        Ok(reply(&parse::<rank::Question>(&flags)?.ask(&wearer, named, &apply(&shared, options)?)?, keywords))
    })
}

/// A question about a bare chain, which is never estimated.
#[pyfunction]
pub fn ask_matrix(
    py: Python,
    command: String,
    matrix: Py<Matrix>,
    flags: Vec<String>,
    shared: Vec<String>,
) -> PyResult<Reply> {
    let keywords = Keywords::default().and_of::<Limit>().and_of::<Bare>();
    let keywords =
        ask::command(&command).iter().fold(keywords, |keywords, command| keywords.and(command.flags.declare));
    // Only the long run takes a `method`.
    let keywords = if command == "solve" { keywords.and_of::<Estimating>() } else { keywords };
    interruptibly(py, keywords, move |options, keywords| {
        let options = &apply(&shared, options)?;
        of_subject(&command, &Subject::Chain(Box::new(matrix.get().chain(options)?)), &flags, options, keywords)
    })
}

fn of_subject(
    name: &str,
    subject: &Subject,
    flags: &[String],
    options: &Options,
    keywords: &Keywords,
) -> Result<Reply, Error> {
    let Flags { declare, read } =
        ask::command(name).ok_or_else(|| error(format!("there is no question `{name}`")))?.flags;
    Ok(reply(&*parse_with(declare, read, flags)?.ask(subject, options)?, keywords))
}
