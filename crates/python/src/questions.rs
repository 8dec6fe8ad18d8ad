//! Each command by name. It returns its JSON or its text, and its warnings.

use procchain_analysis::{Error, Options};
use procchain_model::internal::error;
use procchain_questions::answer::Answer;
use procchain_questions::ask::report;
use procchain_questions::ask::{
    check, compare, fight, fit, formula, gaps, mixing, sensitivity, simulate, solve, sweep, until, versus,
};
use procchain_questions::bare::Subject;
use pyo3::prelude::*;

use crate::flags::{apply, parse};
use crate::matrices::Matrix;
use crate::model::Model;
use crate::work::{interruptibly, remarks};

type Reply = (String, Vec<String>);

fn reply(answer: &dyn Answer) -> Reply {
    (answer.to_json().to_string(), remarks(answer))
}

/// Only `versus` reads more than the first of `models`.
#[pyfunction]
pub fn ask(
    py: Python,
    command: String,
    models: Vec<PyRef<Model>>,
    flags: Vec<String>,
    shared: Vec<String>,
) -> PyResult<Reply> {
    let models: Vec<_> = models.iter().map(|model| model.0.clone()).collect();
    interruptibly(py, move |options| {
        let (flags, options, model) =
            (&flags, &apply(&shared, options)?, models.first().ok_or_else(|| error("there is no model"))?);
        Ok(match command.as_str() {
            "fight" => reply(&parse::<fight::Question>(flags)?.ask(model, options)?),
            "gaps" => reply(&parse::<gaps::Question>(flags)?.ask(model, options)?),
            "sweep" => reply(&parse::<sweep::Question>(flags)?.ask(model, options)?),
            "fit" => reply(&parse::<fit::Question>(flags)?.ask(model, options)?),
            "sensitivity" => reply(&parse::<sensitivity::Question>(flags)?.ask(model, options)?),
            "simulate" => reply(&parse::<simulate::Question>(flags)?.ask(model, options)?),
            "formula" => (parse::<formula::Question>(flags)?.ask(model)?, Vec::new()),
            "report" => (parse::<report::Question>(flags)?.ask(model, options)?, Vec::new()),
            "versus" => {
                let labels: Vec<String> =
                    (0..).zip(&models).map(|(index, model)| format!("{} [{index}]", model.name())).collect();
                reply(&parse::<versus::Question>(flags)?.ask(&models, &labels, options)?)
            }
            "check" => {
                let mut passed = check::Passed::default();
                passed.check(model.name(), model, options)?;
                reply(&passed)
            }
            command => of_subject(command, &Subject::Model(Box::new(model.clone())), flags, options)?,
        })
    })
}

/// Likewise for a bare chain.
#[pyfunction]
pub fn ask_matrix(
    py: Python,
    command: String,
    matrix: Py<Matrix>,
    flags: Vec<String>,
    shared: Vec<String>,
) -> PyResult<Reply> {
    interruptibly(py, move |options| {
        let options = &apply(&shared, options)?;
        of_subject(&command, &Subject::Chain(Box::new(matrix.get().chain(options)?)), &flags, options)
    })
}

fn of_subject(command: &str, subject: &Subject, flags: &[String], options: &Options) -> Result<Reply, Error> {
    Ok(match command {
        "solve" => reply(&*parse::<solve::Question>(flags)?.ask(subject, options)?),
        "until" => reply(&parse::<until::Question>(flags)?.ask(subject, options)?),
        "mixing" => reply(&parse::<mixing::Question>(flags)?.ask(subject, options)?),
        "compare" => reply(&compare::ask(subject, options)?),
        _ => return Err(error(format!("there is no command `{command}`")).into()),
    })
}
