//! The forms that an answer can be written in.

use std::io;
use std::path::Path;

use clap::ValueEnum;
use procchain_analysis::{Decision, Error, Notation};
use procchain_render::text::plan;
use serde_json::json;

use crate::answer::Answer;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Format {
    #[value(alias = "table")]
    Text,
    Json,
    Csv,
    Svg,
    Html,
    Latex,
    Sympy,
    Xlsx,
}

/// Each extension, and the format that it names.
const EXTENSIONS: [(&str, &str); 15] = [
    ("csv", "csv"),
    ("json", "json"),
    ("svg", "svg"),
    ("html", "html"),
    ("htm", "html"),
    ("tex", "latex"),
    ("py", "sympy"),
    ("mtx", "mtx"),
    ("dot", "dot"),
    ("gv", "dot"),
    ("drn", "drn"),
    ("tra", "prism"),
    ("all", "prism"),
    ("prism", "prism"),
    ("xlsx", "xlsx"),
];

/// The name of the format that the extension of `path` stands for.
pub fn named_by(path: &Path) -> Option<&'static str> {
    let extension = path.extension()?;
    EXTENSIONS.iter().find(|(known, _)| extension.eq_ignore_ascii_case(known)).map(|&(_, name)| name)
}

/// Writes an answer that can no longer be refused.
pub type Writing<'a> = Box<dyn FnOnce(&mut dyn io::Write) -> io::Result<()> + 'a>;

impl Format {
    /// Those of every answer of figures. The first of such a list is its default.
    pub const TABLES: &[Self] = &[Self::Text, Self::Json, Self::Csv, Self::Xlsx];
    /// For one that has a picture too.
    pub const PLOTS: &[Self] = &[Self::Text, Self::Json, Self::Csv, Self::Xlsx, Self::Svg];
    /// For one that also has a whole page.
    pub const PAGES: &[Self] = &[Self::Text, Self::Json, Self::Csv, Self::Xlsx, Self::Svg, Self::Html];

    /// Whether it has a place for the reasons behind an answer.
    pub fn holds_plan(self) -> bool {
        matches!(self, Self::Text | Self::Json)
    }

    /// Writes `answer`, with the `decisions` that led to it if there is a place for them.
    pub fn writing<'a>(self, answer: &'a dyn Answer, decisions: Option<&[Decision]>) -> Result<Writing<'a>, Error> {
        let text = match (self, decisions) {
            (Self::Text, Some(decisions)) => format!("{}\n{}", answer.to_text(), plan::to_text(decisions)),
            (Self::Json, Some(decisions)) => {
                let found = answer.to_json();
                let mut json = if found.is_object() { found } else { json!({ "answer": found }) };
                json["plan"] = json!(decisions);
                format!("{json:#}\n")
            }
            _ => return self.without_plan(answer),
        };
        Ok(Box::new(move |out| out.write_all(text.as_bytes())))
    }

    fn without_plan(self, answer: &dyn Answer) -> Result<Writing<'_>, Error> {
        let bytes = match self {
            Self::Json => return Ok(Box::new(|out| answer.write_json(out).and_then(|()| writeln!(out)))),
            Self::Text => answer.to_text().into(),
            Self::Csv => answer.to_csv()?.into(),
            Self::Svg => answer.to_svg()?.into(),
            Self::Html => answer.to_page()?.into(),
            Self::Latex => answer.to_algebra(Notation::Latex)?.into(),
            Self::Sympy => answer.to_algebra(Notation::Sympy)?.into(),
            Self::Xlsx => answer.to_xlsx()?,
        };
        Ok(Box::new(move |out| out.write_all(&bytes)))
    }
}
