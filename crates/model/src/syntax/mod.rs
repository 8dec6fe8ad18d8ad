//! From the text of a model or an item to its shape.

mod listing;
mod ron_errors;
mod shapes;
mod slips;
mod tokens;

use std::ops::Range;

use ron::extensions::Extensions;
use serde::Deserialize;

use crate::diagnostic::{Diagnostic, Explain, error, error_at, placed_at};
use crate::limits::{MAX_MODEL_BYTES, MAX_NESTING};
use crate::remedy;
use crate::remedy::Referral;
use crate::source::{Source, Span};
pub use listing::{Listing, with_item_field};
pub(crate) use shapes::{
    Between, Buff, Choice, Definitions, Effect, Entries, Item, Model, Proc, Ramp, Raw, Roll, Trigger,
};
use tokens::{Token, TokenKind};

/// The newest version of the language that this release reads.
pub(crate) const FORMAT: u32 = 1;

pub(crate) fn parse(source: &Source) -> Result<Model<'_>, Diagnostic> {
    parse_as(source, || {
        error("this file is empty: it holds no model").help(remedy![Referral::Example, " shows a model to start from"])
    })
}

pub(crate) fn parse_item(source: &Source) -> Result<Item<'_>, Diagnostic> {
    parse_as(source, || {
        error("this file is empty: it holds no item").help(remedy![Referral::Items, " has items to start from"])
    })
}

fn parse_as<'a, T: Deserialize<'a>>(source: &'a Source, if_empty: fn() -> Diagnostic) -> Result<T, Diagnostic> {
    let start = Span::new(source, 0..0);
    if source.text().len() > MAX_MODEL_BYTES {
        let message = format!("this file is past the limit of {} MiB for a model", MAX_MODEL_BYTES >> 20);
        return Err(error_at(&start, message).help("check that it is the right file"));
    }
    let tokens = tokens::split(source.text());
    if tokens.is_empty() {
        return Err(placed_at(&start, if_empty()));
    }
    check_before_parsing(source, &tokens)?;
    let options = ron::Options::default().with_default_extension(Extensions::IMPLICIT_SOME).without_recursion_limit();
    let shape = options.from_str(source.text()).map_err(|error| {
        slips::find(source, &tokens).unwrap_or_else(|| ron_errors::explain(source, &tokens, &error))
    })?;
    refuse_empty_lists(source, &tokens)?;
    Ok(shape)
}

/// Where the value of each param is written, quotes and all. Empty unless the text parses.
pub fn param_places(source: &Source) -> Vec<Range<usize>> {
    let params = parse(source).map(|model| model.params.0).unwrap_or_default();
    params.into_iter().map(|(_, value)| span(source, value).range).collect()
}

/// Where `raw`, which was read from `source`, is written.
pub(crate) fn span(source: &Source, raw: Raw) -> Span {
    Span::of(source, raw.trim().get_ron())
}

/// The contents of a string.
pub(crate) fn text(source: &Source, raw: Raw) -> Result<String, Diagnostic> {
    let span = span(source, raw);
    raw.into_rust().map_err(|_| {
        error_at(&span, "this needs quotes").help(format!("write `\"{}\"`", span.text().trim_matches('\'')))
    })
}

/// Whether the text is written as an `Item`, soundly or not.
pub fn holds_item(source: &Source) -> bool {
    let tokens = tokens::split(source.text());
    tokens
        .iter()
        .find(|token| token.depth == 0 && token.kind == TokenKind::Word)
        .is_some_and(|word| word.text == "Item")
}

/// The error for a model in which neither the wearer nor any item has a proc.
pub(crate) fn no_procs(source: &Source) -> Diagnostic {
    let tokens = tokens::split(source.text());
    let up_to =
        |tokens: &[Token], last: usize| Span::of(source, tokens[0].text).to(&Span::of(source, tokens[last].text));
    if let Some(list) = tokens.windows(4).find(|list| (list[0].depth, list[0].text) == (1, "procs")) {
        return error_at(&up_to(list, 3), "a model needs at least one proc")
            .help("add one, such as `Proc(name: \"hit\", roll: Chance(0.1))`");
    }
    let opener = tokens.iter().position(|token| (token.depth, token.text) == (0, "(")).unwrap_or(0);
    error_at(&up_to(&tokens[opener.saturating_sub(1)..], opener.min(1)), "`Model` is missing its `procs`")
        .help("add `procs: [Proc(name: \"hit\", roll: Chance(0.1))]`")
}

/// The first token of a model.
pub(crate) fn beginning(source: &Source) -> Span {
    tokens::split(source.text()).first().map_or_else(|| Span::new(source, 0..0), |token| Span::of(source, token.text))
}

/// A newer format is named before its unknown fields are, and nesting is bounded before anything recurses.
fn check_before_parsing(source: &Source, tokens: &[Token]) -> Result<(), Diagnostic> {
    for window in tokens.windows(3) {
        if let [key, colon, value] = window
            && (key.depth, key.text, colon.text) == (1, "format", ":")
            && let Ok(format) = value.text.trim_matches('"').parse::<f64>()
        {
            refuse_newer_format(format, &Span::of(source, value.text))?;
        }
    }
    match tokens.iter().find(|token| token.depth > MAX_NESTING) {
        None => Ok(()),
        Some(token) => {
            let message = format!("brackets are nested past the limit of {MAX_NESTING} levels");
            Err(error_at(&Span::of(source, token.text), message).help("check that each bracket is closed"))
        }
    }
}

pub(crate) fn refuse_newer_format(format: f64, span: &Span) -> Result<(), Diagnostic> {
    if format > f64::from(FORMAT) {
        let message = format!("this model has format {format}, which is newer than this procchain reads");
        return Err(error_at(span, message).help(format!("upgrade procchain: this release reads format {FORMAT}")));
    }
    Ok(())
}

/// Found among the tokens, since an empty list leaves no raw value to point at.
fn refuse_empty_lists(source: &Source, tokens: &[Token]) -> Result<(), Diagnostic> {
    for window in tokens.windows(4).filter(|window| window[0].kind == TokenKind::Word) {
        let (message, help) = match [0, 1, 2, 3].map(|index| window[index].text) {
            ["triggers", ":", "[", "]"] if window[0].depth == 1 && !holds_item(source) => (
                "`triggers` is empty",
                "add one, such as `Trigger(name: \"swing\", every: 2.6)`, or give a `tick` instead",
            ),
            ["on", ":", "[", "]"] => (
                "`on` is empty, so this proc is never due",
                "name a trigger, or leave `on` out for all that have no `during`",
            ),
            ["Weighted", "(", "[", "]"] => (
                "`Weighted` is empty: it needs at least one effect",
                "for an effect that does nothing, write `All([])`",
            ),
            ["OneOf", "(", "[", "]"] => {
                ("`OneOf` is empty: it needs at least one effect", "for an effect that does nothing, write `All([])`")
            }
            _ => continue,
        };
        return Err(
            error_at(&Span::of(source, window[0].text).to(&Span::of(source, window[3].text)), message).help(help)
        );
    }
    Ok(())
}
