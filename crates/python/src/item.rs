//! An item, and the list of the built-in ones.

use procchain_model::{Diagnostic, Source};
use procchain_questions::wardrobe;
use pyo3::prelude::*;

use crate::keywords::Keywords;
use crate::work::exception;

/// What errors call a text, and the text.
pub type Text = (String, String);

pub fn text_of(source: &Source) -> Text {
    (source.name().to_owned(), source.text().to_owned())
}

fn raised(fault: Diagnostic) -> PyErr {
    exception(fault, &Keywords::default())
}

#[pyclass(frozen, module = "procchain._engine")]
pub struct Item(pub procchain_model::Item);

#[pymethods]
impl Item {
    #[new]
    fn new(own: Text, prefix: Option<String>) -> PyResult<Self> {
        let item = procchain_model::Item::load(Source::new(own.0, &own.1)).map_err(raised)?;
        prefix.map_or_else(|| Ok(item.clone()), |prefix| item.with_prefix(&prefix)).map(Self).map_err(raised)
    }

    /// The text of a built-in item, or of a file.
    #[staticmethod]
    fn read(py: Python, name: String) -> PyResult<Text> {
        py.detach(|| procchain_model::Item::open(&name)).map(|item| text_of(item.source())).map_err(raised)
    }

    fn name(&self) -> &str {
        self.0.name()
    }

    fn about(&self) -> Option<&str> {
        self.0.about()
    }

    fn tags(&self) -> Vec<&str> {
        self.0.tags().collect()
    }

    fn level(&self) -> Option<f64> {
        self.0.level()
    }

    fn versions(&self) -> Vec<f64> {
        self.0.versions().to_vec()
    }
}

/// The JSON of `procchain items`.
#[pyfunction]
pub fn built_in_items(tags: Vec<String>) -> PyResult<String> {
    Ok(wardrobe::to_json(&wardrobe::tagged(&tags).map_err(raised)?).to_string())
}
