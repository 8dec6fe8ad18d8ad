//! A checked model.

use std::path::PathBuf;

use procchain_model::Source;
use procchain_model::internal::in_terms;
use procchain_questions::{catalogue, input};
use pyo3::prelude::*;

use crate::keywords::Keywords;
use crate::work::{exception, interruptibly};

#[pyclass(frozen, module = "procchain._engine")]
pub struct Model(pub procchain_model::Model);

#[pymethods]
impl Model {
    /// `file_name` is what errors call the text. Each of `settings` is written `NAME=EXPRESSION`.
    #[new]
    fn new(py: Python, file_name: String, text: String, settings: Vec<String>) -> PyResult<Self> {
        interruptibly(py, Keywords::default(), move |_, _| {
            let settings = Vec::from_iter(settings.iter().map(String::as_str));
            Ok(Self(procchain_model::Model::load(Source::new(file_name, &text), &settings)?))
        })
    }

    /// The name and the text of a file, or of a built-in model.
    #[staticmethod]
    fn read(py: Python, path: PathBuf) -> PyResult<(String, String)> {
        let source = py.detach(|| input::read_model(&path)).map_err(|fault| exception(fault, &Keywords::default()))?;
        Ok((source.name().to_owned(), source.text().to_owned()))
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

    fn warnings(&self) -> Vec<String> {
        self.0.warnings().iter().map(|warning| in_terms(warning, &Keywords::default()).to_string()).collect()
    }
}

/// The JSON of `procchain models`.
#[pyfunction]
pub fn built_in() -> PyResult<String> {
    Ok(catalogue::to_json(&catalogue::models().map_err(|fault| exception(fault, &Keywords::default()))?).to_string())
}
