//! A checked model.

use std::path::PathBuf;

use procchain_model::Source;
use procchain_model::internal::{Texts, in_terms, model_of, with_starts};
use procchain_questions::live::Draft;
use procchain_questions::pawn::Weights;
use procchain_questions::{catalogue, input};
use pyo3::prelude::*;

use crate::item::{Item, Text, text_of};
use crate::keywords::Keywords;
use crate::work::{exception, interruptibly};

/// The names of some params, each with an expression.
type Settings = Vec<(String, String)>;

#[pyclass(frozen, module = "procchain._engine")]
pub struct Model(pub procchain_model::Model);

#[pymethods]
impl Model {
    /// `own` is the model's text, and `listed` that of each `from` in it if those have been read. Each of `settings` is
    /// written `NAME=EXPRESSION`.
    #[new]
    fn new(
        py: Python,
        own: Text,
        listed: Option<Vec<Text>>,
        equipped: Vec<PyRef<Item>>,
        settings: Vec<String>,
    ) -> PyResult<Self> {
        let equipped = Vec::from_iter(equipped.iter().map(|item| item.0.clone()));
        interruptibly(py, Keywords::default(), move |_, _| {
            let source = |(name, text): Text| Source::new(name, &text);
            let texts = match listed {
                Some(listed) => Texts {
                    awaits_items: false,
                    model: source(own),
                    listed: listed.into_iter().map(source).collect(),
                    equipped,
                    taken_off: Vec::new(),
                    starts: Vec::new(),
                    rules: Vec::new(),
                },
                None => Texts::gather(source(own), &equipped)?,
            };
            Ok(Self(model_of(texts, &Vec::from_iter(settings.iter().map(String::as_str)))?))
        })
    }

    /// The text of a file or of a built-in model, and that of each `from` in it.
    #[staticmethod]
    fn read(py: Python, path: PathBuf) -> PyResult<(Text, Vec<Text>)> {
        let texts = py.detach(|| Texts::gather(input::read_model(&path)?, &[]));
        let texts = texts.map_err(|fault| exception(fault, &Keywords::default()))?;
        Ok((text_of(&texts.model), texts.listed.iter().map(text_of).collect()))
    }

    /// Each of `starts` is written `BUFF=EXPRESSION`.
    fn with_starts(&self, starts: Vec<String>) -> PyResult<Self> {
        with_starts(&self.0, &starts).map(Self).map_err(|fault| exception(fault, &Keywords::default()))
    }

    fn name(&self) -> &str {
        self.0.name()
    }

    fn about(&self) -> Option<&str> {
        self.0.about()
    }

    fn params(&self) -> Vec<(&str, f64)> {
        self.0.params().collect()
    }

    /// Its text, with those of `settings` written in that are for its own params.
    fn text_with(&self, settings: Settings) -> String {
        let source = self.0.source();
        let name = source.name().trim_end_matches(".ron").to_owned();
        Draft { name, text: source.text().to_owned(), settings: settings.into_iter().collect(), ..Draft::default() }
            .to_ron()
    }

    /// The params that a Pawn string sets, and warnings about it.
    fn weights(&self, pawn: &str, also_set: Vec<String>) -> PyResult<(Settings, Vec<String>)> {
        let Weights { settings, warnings } =
            Weights::read(pawn, &self.0, &Vec::from_iter(also_set.iter().map(String::as_str)))
                .map_err(|fault| exception(fault, &Keywords::default()))?;
        Ok((settings.into_iter().collect(), warnings))
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings().iter().map(|warning| in_terms(warning, &Keywords::default()).to_string()).collect()
    }
}

/// The JSON of `procchain models`.
#[pyfunction]
pub fn built_in() -> PyResult<String> {
    Ok(catalogue::to_json(&catalogue::models().map_err(|fault| exception(fault, &Keywords::default()))?).to_string())
}
