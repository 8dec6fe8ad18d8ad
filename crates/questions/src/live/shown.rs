//! One stage of an answer.

use procchain_analysis::Error;
use procchain_model::internal::error;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::marks::Problem;
use crate::answer::Answer;

/// What the page shows for a view at one stage.
#[derive(Default, Serialize)]
pub struct Shown {
    /// Empty if there is an `error`, or if this stage could give nothing.
    pub html: String,
    pub error: Option<Problem>,
    /// Whether a later stage would add nothing.
    pub is_last: bool,
    /// The answer for saving, if it has that form.
    pub csv: Option<String>,
    pub json: Option<String>,
    pub xlsx: Option<Vec<u8>>,
}

impl Shown {
    pub(super) fn of(answer: &dyn Answer, html: String, is_last: bool) -> Self {
        Self::with_json(answer, &answer.to_json(), html, is_last)
    }

    /// `answer` as it draws itself. It is the last unless it is an estimate.
    pub(super) fn drawn_by(answer: &dyn Answer) -> Self {
        let json = answer.to_json();
        Self::with_json(answer, &json, answer.to_html(), json.get("standard_errors").is_none())
    }

    fn with_json(answer: &dyn Answer, json: &Value, html: String, is_last: bool) -> Self {
        let (csv, json) = (answer.to_csv().ok(), Some(format!("{json:#}\n")));
        Self { html, error: None, is_last, csv, json, xlsx: answer.to_xlsx().ok() }
    }

    pub(super) fn last(html: String) -> Self {
        Self { html, is_last: true, ..Self::default() }
    }
}

/// The list that each worker found as its share.
pub(super) fn gathered<T: DeserializeOwned>(shares: &[Value]) -> Result<Vec<Vec<T>>, Error> {
    let read = |share: &Value| {
        Vec::deserialize(share).map_err(|fault| error(format!("a worker's share is damaged: {fault}")).into())
    };
    shares.iter().map(read).collect()
}
