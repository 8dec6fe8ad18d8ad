//! Errors and warnings, placed for an editor.

use procchain_model::internal::{in_one_line, in_terms, underline};
use procchain_model::{Diagnostic, Source};
use serde::Serialize;

use super::terms::OnThePage;

#[derive(Serialize)]
pub struct Problem {
    /// The whole report, with the line that it points at.
    pub report: String,
    /// What is wrong and its fix, in a line.
    pub summary: String,
    /// Where it lies in the model's text, if it does.
    pub mark: Option<Mark>,
}

/// Places are in UTF-16 units, as a browser counts them.
#[derive(Serialize)]
pub struct Mark {
    pub from: usize,
    pub to: usize,
    pub message: String,
}

impl Problem {
    pub(super) fn new(diagnostic: &Diagnostic, source: &Source) -> Self {
        let diagnostic = &in_terms(diagnostic, &OnThePage);
        let place = |byte: usize| source.text()[..byte].encode_utf16().count();
        let mark = underline(diagnostic, source).map(|(bytes, message)| Mark {
            from: place(bytes.start),
            to: place(bytes.end),
            message,
        });
        Self { report: diagnostic.to_string(), summary: in_one_line(diagnostic), mark }
    }
}
