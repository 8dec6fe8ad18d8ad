//! Each question by name. It returns its answer in some formats, and its warnings.

use std::path::PathBuf;

use clap::ValueEnum;
use procchain_analysis::{Error, Options, Plan};
use procchain_model::internal::{Explain, error, suggest};
use procchain_questions::answer::Answer;
use procchain_questions::ask::{self, check, matrix, rank, report, versus};
use procchain_questions::bare::{Reading, Subject};
use procchain_questions::estimating::Estimating;
use procchain_questions::format::{Format, named_by};
use pyo3::prelude::*;

use crate::chain_file::ChainFile;
use crate::flags::{Common, OfChain, apply, parse, parse_with};
use crate::item::Item;
use crate::keywords::Keywords;
use crate::matrices::Matrix;
use crate::model::Model;
use crate::work::{interruptibly, remarks};

/// The answer in each of the formats that were asked for, and its warnings.
type Reply = (Vec<Vec<u8>>, Vec<String>);

/// Those of `offered` that have these `names`.
fn formats_named(names: &[String], offered: &[Format]) -> Result<Vec<Format>, Error> {
    let named = |name: &String| {
        let known = || offered.iter().filter_map(Format::to_possible_value).map(|known| known.get_name().to_owned());
        let unknown = || error(format!("this answer has no format `{name}`")).help(suggest(name, known(), "formats"));
        Ok(Format::from_str(name, false).ok().filter(|format| offered.contains(format)).ok_or_else(unknown)?)
    };
    names.iter().map(named).collect()
}

fn reply(answer: &dyn Answer, formats: &[Format], options: &Options, keywords: &Keywords) -> Result<Reply, Error> {
    let decisions = options.plan.as_ref().map(Plan::take);
    let written = |format: &Format| {
        let mut bytes = Vec::new();
        format.writing(answer, decisions.as_deref())?(&mut bytes).map_err(|fault| error(fault.to_string()))?;
        Ok(bytes)
    };
    Ok((formats.iter().map(written).collect::<Result<_, Error>>()?, remarks(answer, keywords)))
}

/// The name of the format that the extension of `path` stands for.
#[pyfunction]
pub fn format_of(path: PathBuf) -> Option<&'static str> {
    named_by(&path)
}

/// The name of each flag that is particular to `command`, as a keyword.
#[pyfunction]
pub fn flags_of(command: &str) -> Vec<String> {
    keywords_of(command).names()
}

/// Those of the model's method `name`.
fn keywords_of(name: &str) -> Keywords {
    let common = Keywords::default().and_of::<Common>();
    match (name, ask::command(name)) {
        (_, Some(command)) if command.may_estimate => common.and(command.flags.declare).and_of::<Estimating>(),
        (_, Some(command)) => common.and(command.flags.declare),
        ("versus", _) => common.and_of::<versus::Question>().and_of::<Estimating>(),
        ("report", _) => common.and_of::<report::Question>().and_of::<Estimating>(),
        ("rank", _) => common.and_of::<rank::Question>().and_of::<Estimating>(),
        ("matrix", _) => common.and_of::<matrix::Question>(),
        _ => common,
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
    formats: Vec<String>,
) -> PyResult<Reply> {
    let models: Vec<_> = models.iter().map(|model| model.0.clone()).collect();
    interruptibly(py, keywords_of(&command), move |options, keywords| {
        let options = &apply(&shared, options)?;
        let model = models.first().ok_or_else(|| error("there is no model"))?;
        match command.as_str() {
            "report" => {
                formats_named(&formats, &[Format::Html])?;
                Ok((vec![parse::<report::Question>(&flags)?.ask(model, options)?.into(); formats.len()], Vec::new()))
            }
            "versus" => {
                let formats = formats_named(&formats, Format::PAGES)?;
                if formats.iter().any(|format| matches!(format, Format::Svg | Format::Html)) {
                    versus::check_plot(models.len())?;
                }
                let labels: Vec<String> =
                    (0..).zip(&models).map(|(index, model)| format!("{} [{index}]", model.name())).collect();
                reply(&parse::<versus::Question>(&flags)?.ask(&models, &labels, options)?, &formats, options, keywords)
            }
            "check" => {
                let mut passed = check::CheckAnswer::default();
                passed.check(model.name(), model, options)?;
                reply(&passed, &formats_named(&formats, Format::TABLES)?, options, keywords)
            }
            name => {
                of_subject(name, |_| Ok(Subject::Model(Box::new(model.clone()))), [&flags, &formats], options, keywords)
            }
        }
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
    formats: Vec<String>,
) -> PyResult<Reply> {
    let wearer = wearer.0.clone();
    let named = Vec::from_iter(named.into_iter().map(|(label, item)| (label, item.0.clone())));
    interruptibly(py, keywords_of("rank"), move |options, keywords| {
        let formats = formats_named(&formats, Format::PAGES)?;
        let options = &apply(&shared, options)?;
        reply(&parse::<rank::Question>(&flags)?.ask(&wearer, named, options)?, &formats, options, keywords)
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
    formats: Vec<String>,
) -> PyResult<Reply> {
    interruptibly(py, keywords_of_chain(&command), move |options, keywords| {
        let options = &apply(&shared, options)?;
        let subject = |reading| Ok(Subject::Chain(Box::new(matrix.get().chain(reading, options)?)));
        of_subject(&command, subject, [&flags, &formats], options, keywords)
    })
}

/// The same of a file, which is read by the flags of `reading`. The warnings about that come with its labels.
#[pyfunction]
pub fn ask_chain_file(
    py: Python,
    command: String,
    file: Py<ChainFile>,
    reading: Vec<String>,
    flags: Vec<String>,
    shared: Vec<String>,
    formats: Vec<String>,
) -> PyResult<Reply> {
    interruptibly(py, keywords_of_chain(&command), move |options, keywords| {
        let options = &apply(&shared, options)?;
        let subject = |kind| file.get().subject(&reading, kind, options);
        if command != "report" {
            return of_subject(&command, subject, [&flags, &formats], options, keywords);
        }
        formats_named(&formats, &[Format::Html])?;
        let page = report::Question::default().of_subject(&subject(Reading::Chain)?, options)?;
        Ok((vec![page.into(); formats.len()], Vec::new()))
    })
}

/// The name or else the number of each state, and the warnings about the file.
#[pyfunction]
pub fn state_labels_of(
    py: Python,
    file: Py<ChainFile>,
    reading: Vec<String>,
    shared: Vec<String>,
) -> PyResult<(Vec<String>, Vec<String>)> {
    interruptibly(py, keywords_of_chain(""), move |options, _| {
        let subject = file.get().subject(&reading, Reading::Chain, &apply(&shared, options)?)?;
        let Subject::Chain(named) = &subject else { return Ok(Default::default()) };
        let labels = (0..named.chain().matrix.states()).map(|state| named.names().of(state));
        Ok((labels.collect(), named.file.warnings.clone()))
    })
}

fn keywords_of_chain(command: &str) -> Keywords {
    let keywords = Keywords::default().and_of::<Common>().and_of::<OfChain>();
    let keywords = ask::command(command).iter().fold(keywords, |keywords, command| keywords.and(command.flags.declare));
    // Only the long run takes a `method`.
    if command == "solve" { keywords.and_of::<Estimating>() } else { keywords }
}

/// `subject` gives it, as the question needs it read.
fn of_subject(
    name: &str,
    subject: impl FnOnce(Reading) -> Result<Subject, Error>,
    [flags, formats]: [&[String]; 2],
    options: &Options,
    keywords: &Keywords,
) -> Result<Reply, Error> {
    let command = ask::command(name).ok_or_else(|| error(format!("there is no question `{name}`")))?;
    let formats = formats_named(formats, command.formats)?;
    let question = parse_with(command.flags.declare, command.flags.read, flags)?;
    if formats.contains(&Format::Svg) {
        question.check_plot()?;
    }
    let subject = subject(question.reading())?;
    reply(&*question.ask(&subject, options)?, &formats, options, keywords)
}
