//! What a question comes to.

use std::io::{self, Write};

use indexmap::IndexSet;
use procchain_analysis::{Diagnostic, Error, EstimateReport, Notation};
use procchain_model::internal::{Explain, Remedy, Terms, error};
use procchain_render::records::{self, Records};
use procchain_render::report::html;
use procchain_render::{csv, workbook};
use serde_json::{Map, Value};

/// An answer, which can be had in each format.
pub trait Answer {
    fn to_json(&self) -> Value;

    fn to_text(&self) -> String;

    /// For a view of the page. Unless the answer has cards and pictures of its own, this is its text.
    fn to_html(&self) -> String {
        html::warnings(self.warnings()) + &html::code(&self.to_text())
    }

    /// The JSON as text. An answer with millions of numbers writes it without building it first.
    fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        Ok(serde_json::to_writer_pretty(out, &self.to_json())?)
    }

    /// The rows of its CSV file and its workbook.
    fn to_records(&self) -> Result<Records, Error> {
        Ok(records::of_json(&self.to_json()))
    }

    fn to_csv(&self) -> Result<String, Error> {
        self.to_records().map(csv::of_rows)
    }

    fn to_svg(&self) -> Result<String, Error> {
        Err(lacks("plot"))
    }

    /// A whole HTML page.
    fn to_page(&self) -> Result<String, Error> {
        Err(lacks("page"))
    }

    fn to_algebra(&self, _notation: Notation) -> Result<String, Error> {
        Err(lacks("algebra"))
    }

    fn to_xlsx(&self) -> Result<Vec<u8>, Error> {
        workbook::of_records("answer", self.to_records()?, cautions(self).collect())
    }

    /// What to tell the user along with it.
    fn warnings(&self) -> Vec<String> {
        Vec::new()
    }

    /// What would mend those warnings, or give what the answer leaves out.
    fn remedies(&self) -> Vec<Remedy> {
        Vec::new()
    }

    /// Why the answer, though worth showing, is not one to trust whole. The last sums them up.
    fn faults(&self) -> Vec<Diagnostic> {
        Vec::new()
    }
}

fn lacks(what: &str) -> Error {
    error(format!("this answer has no {what}")).help("choose another format").into()
}

/// The warnings of `answer` as sentences, for a file that is read without them.
pub(crate) fn cautions(answer: &(impl Answer + ?Sized)) -> impl Iterator<Item = String> {
    let faults = answer.faults().into_iter().map(|fault| fault.message().to_owned());
    answer.warnings().into_iter().chain(faults).map(|warning| format!("Warning: {warning}."))
}

/// One object with the keys of all the `objects`.
pub(crate) fn joined<const N: usize>(objects: [Value; N]) -> Value {
    let keys = |object| if let Value::Object(keys) = object { keys } else { Map::new() };
    Value::Object(objects.into_iter().flat_map(keys).collect())
}

pub(crate) fn warnings_of(estimate: Option<&EstimateReport>) -> Vec<String> {
    estimate.map(|estimate| estimate.warnings.clone()).unwrap_or_default()
}

pub(crate) fn remedies_of(estimate: Option<&EstimateReport>) -> Vec<Remedy> {
    Vec::from_iter(estimate.and_then(EstimateReport::remedy))
}

/// The remedies of `answer` that can be put in these `terms`, each once.
pub fn advice(answer: &dyn Answer, terms: &dyn Terms) -> Vec<String> {
    let lines: IndexSet<String> = answer.remedies().iter().filter_map(|remedy| remedy.in_terms(terms)).collect();
    lines.into_iter().collect()
}
