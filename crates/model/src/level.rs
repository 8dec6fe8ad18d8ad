//! Item levels.
//!
//! An item's *level* is one of its params, from which it works out its amounts. Its *versions* are the levels at which
//! the game has it. `ITEM@541` is the item's own text with 541 written for that param, so all that takes an item's text
//! takes its level too.

use crate::diagnostic::{Diagnostic, Explain, error, error_at};
use crate::expr::constant;
use crate::source::{Source, Span};
use crate::syntax::{self, Raw};
use crate::wording::suggest;

/// The `level` and `versions` of an item that has them.
#[derive(Debug, Clone)]
pub(crate) struct Levels {
    /// The name of the param.
    pub param: String,
    /// Where its value is written.
    written: Span,
    pub versions: Vec<f64>,
}

impl Levels {
    /// Those of `item`, which was read from `source`.
    pub fn of(source: &Source, item: &syntax::Item) -> Result<Option<Self>, Diagnostic> {
        let Some(level) = item.level else {
            return item.versions.first().map_or(Ok(None), |&version| {
                Err(error_at(&syntax::span(source, version), "`versions` needs a `level`")
                    .help("name the param that is the item level, as in `level: \"item_level\"`"))
            });
        };
        let (param, written) = find_param(source, item, level)?;
        let mut versions = Vec::new();
        for span in item.versions.iter().map(|&version| syntax::span(source, version)) {
            match number_at(&span)? {
                ..=0.0 => return Err(error_at(&span, "an item level must be positive").help("give one such as 541")),
                version if versions.contains(&version) => {
                    return Err(error_at(&span, "this version is repeated").help("keep one of the two"));
                }
                version => versions.push(version),
            }
        }
        Ok(Some(Self { param, written, versions }))
    }

    /// The level, unless it is worked out from other params.
    pub fn written(&self) -> Option<f64> {
        number_at(&self.written).ok()
    }

    /// The item's text, with `level` for its own.
    pub fn text_at(&self, level: f64) -> Source {
        let source = &self.written.source;
        let mut text = source.text().to_owned();
        text.replace_range(self.written.range.clone(), &level.to_string());
        Source::new(source.name(), &text)
    }
}

/// The param that `level` names, and where its value is written.
fn find_param(source: &Source, item: &syntax::Item, level: Raw) -> Result<(String, Span), Diagnostic> {
    let span = syntax::span(source, level);
    if let Ok(number) = number_at(&span) {
        return Err(error_at(&span, "`level` is the name of a param, and not the level itself")
            .help(format!("write `params: {{\"item_level\": {number}}}, level: \"item_level\"`")));
    }
    let name = syntax::text(source, level)?;
    let names: Vec<String> = item.params.names().map(|name| syntax::text(source, name)).collect::<Result<_, _>>()?;
    match names.iter().position(|other| *other == name) {
        Some(param) => Ok((name, syntax::span(source, item.params.0[param].1))),
        None => Err(error_at(&span, format!("this item has no param `{name}`")).help(suggest(
            &name,
            &names,
            "item's params",
        ))),
    }
}

/// The number that is written at `span`, with or without quotes.
fn number_at(span: &Span) -> Result<f64, Diagnostic> {
    constant(&Span::of(&span.source, span.text().trim_matches('"')))
}

/// Whether `name` is the path of an item's file, and no built-in item's name.
pub(crate) fn is_path(name: &str) -> bool {
    name.to_ascii_lowercase().ends_with(".ron")
}

/// The item and the level of `ITEM@LEVEL`, or else all of `named`.
///
/// # Errors
/// If what follows the `@` is no positive number.
pub fn split_level(named: &str) -> Result<(&str, Option<f64>), Diagnostic> {
    let Some((item, level)) = named.rsplit_once('@').filter(|_| !is_path(named)) else { return Ok((named, None)) };
    match level.parse() {
        Ok(level) if is_level(level) => Ok((item, Some(level))),
        _ => Err(error(format!("in `{named}`, what follows the `@` is not an item level"))
            .help(format!("give a positive number, as in `{item}@541`"))),
    }
}

pub(crate) fn is_level(number: f64) -> bool {
    number > 0.0 && number.is_finite()
}
