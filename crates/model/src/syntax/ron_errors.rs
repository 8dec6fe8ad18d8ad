//! The RON parser's errors, in the words of the model language.

use ron::error::{Error, Position, SpannedError};

use super::tokens::{Token, TokenKind};
use crate::diagnostic::{Diagnostic, Explain, error_at};
use crate::remedy;
use crate::remedy::Referral;
use crate::source::{Source, Span};
use crate::wording::suggest;

pub(super) fn explain(source: &Source, tokens: &[Token], error: &SpannedError) -> Diagnostic {
    let offset = byte_offset(source.text(), error.span.end);
    // The parser stops at the token it did not expect, or just after the one it did not like.
    let passed = tokens.partition_point(|token| token.end() <= offset);
    let span = |index: usize| Span::of(source, tokens[index.min(tokens.len() - 1)].text);
    let here = span(passed);
    let previous = span(passed.saturating_sub(1));
    let last =
        |word: &str| tokens[..passed].iter().rposition(|token| token.text == word).map_or_else(|| here.clone(), span);
    let opener =
        |depth: usize| tokens[..passed].iter().rposition(|token| token.depth == depth && "([{".contains(token.text));

    if let Some(error) = misshapen_effect(source, tokens, passed, &error.code) {
        return error;
    }
    match &error.code {
        Error::NoSuchStructField { found, outer: Some(outer), .. } if outer == "Item" && found == "items" => {
            error_at(&last(found), "an item cannot wear items").help("list them all in the wearer's `items`")
        }
        Error::NoSuchStructField { found, outer: Some(outer), .. } if outer == "Item" && found == "tick" => {
            error_at(&last(found), "an item has no `tick`").help("remove it: an item keeps its wearer's time")
        }
        Error::ExpectedDifferentStructName { expected: "Model", found } if found == "Item" => {
            error_at(&last(found), "this is an item, and it needs a wearer")
                .help("put it among the `items` of a model that has the stats it changes")
        }
        Error::ExpectedDifferentStructName { expected: "Item", found } if found == "Model" => {
            error_at(&last(found), "this is a whole model, and only an item can be worn")
                .help("write `Item(…)`, with no `tick`, and with `adds` for what it gives its wearer")
        }
        Error::NoSuchStructField { expected, found, outer } => {
            error_at(&last(found), format!("{} has no field `{found}`", owner(outer)))
                .help(suggest(found, *expected, "fields"))
        }
        Error::NoSuchEnumVariant { expected, found, outer } => {
            let kind = outer.as_deref().unwrap_or("choice").to_lowercase();
            error_at(&last(found), format!("there is no {kind} `{found}`")).help(suggest(
                found,
                *expected,
                &format!("{kind}s"),
            ))
        }
        Error::DuplicateStructField { field, .. } => {
            error_at(&last(field), format!("the field `{field}` is repeated")).help("keep one of the two")
        }
        Error::MissingStructField { field, outer } => {
            let closer = tokens.get(passed).filter(|token| token.text == ")").or(tokens[..passed].last());
            let start = closer
                .and_then(|closer| opener(closer.depth))
                .map_or(here, |open| span(open.saturating_sub(1)).to(&span(open)));
            error_at(&start, format!("{} is missing its `{field}`", owner(outer)))
                .help(format!("add `{field}: {}`", example(field)))
        }
        Error::ExpectedDifferentStructName { expected, found } => {
            error_at(&last(found), format!("expected `{expected}`, found `{found}`"))
                .help(format!("write `{expected}(…)`"))
        }
        Error::UnclosedBlockComment => {
            error_at(&previous, "a comment after this is never closed").help("end it with `*/`")
        }
        _ if passed == tokens.len()
            && let Some(open) = unclosed(tokens) =>
        {
            error_at(&span(open), "this bracket is never closed")
                .help("the file ends too early: add the closing bracket")
        }
        Error::ExpectedComma | Error::ExpectedStructLikeEnd | Error::ExpectedArrayEnd | Error::ExpectedMapEnd => {
            error_at(&here, format!("expected `,` or a closing bracket, found `{}`", here.text()))
                .help(format!("add what is missing after `{}`", previous.text()))
        }
        Error::ExpectedArray => {
            error_at(&here, "expected a list").help("put the items in square brackets, even if there is only one")
        }
        Error::ExpectedMap => error_at(&here, "expected names and values in braces")
            .help("write them like `{\"p\": 0.1, \"q\": \"1 - p\"}`"),
        Error::ExpectedMapColon => error_at(&here, "expected `:`").help(format!("write `{}: value`", previous.text())),
        Error::ExpectedNamedStructLike(name) => error_at(&here, format!("expected `{name}(…)`"))
            .help("fields go in round brackets")
            .help(remedy![Referral::Example, " shows an example"]),
        Error::ExpectedStructLike => {
            error_at(&previous, "expected round brackets after this").help(format!("write `{}(…)`", previous.text()))
        }
        Error::ExpectedIdentifier | Error::SuggestRawIdentifier(_) if previous.text() == "(" => {
            error_at(&here, format!("expected the name of a field, found `{}`", here.text()))
                .help("these values need their names, as in `Ppm(rate: 1)` or `Rppm(rate: 2, bad_luck: Clock)`")
        }
        Error::ExpectedIdentifier | Error::SuggestRawIdentifier(_) => {
            error_at(&here, format!("expected a field, a roll or an effect, found `{}`", here.text())).help(
                "these are bare words, as in `roll: Chance(0.1)`, `Ppm(rate: 1)` and `on_proc: [Apply(\"buff\")]`",
            )
        }
        Error::TrailingCharacters => error_at(&here, "there is more text after the end of the model")
            .help("look for one closing bracket too many"),
        Error::InvalidEscape(_) => {
            error_at(&here, "this text has a backslash that starts no escape").help("write a backslash as `\\\\`")
        }
        other => error_at(&here, format!("this is not valid RON: {other}"))
            .help(remedy![Referral::Example, " shows an example"]),
    }
}

/// How each effect is written.
const EFFECTS: [(&str, &str); 15] = [
    ("Apply", r#"`Apply("buff")`, or `Apply("buff", 2)` for two stacks"#),
    ("ApplyFor", r#"`ApplyFor("buff", 5)` for five seconds, or `ApplyFor("buff", 5, 2)` for two such stacks"#),
    ("Refresh", r#"`Refresh("buff")`"#),
    ("AddStacks", r#"`AddStacks("buff")`, or `AddStacks("buff", 2)` for two stacks"#),
    ("Spend", r#"`Spend("buff")`, or `Spend("buff", 2)` for two stacks"#),
    ("Clear", r#"`Clear("buff")`"#),
    ("Prolong", r#"`Prolong("buff", 2)`, with the seconds to add"#),
    ("Shorten", r#"`Shorten("buff", 2)`, with the seconds to take off"#),
    ("Ready", r#"`Ready("proc")`, or `Ready("proc", 2)` for two seconds off"#),
    ("Gain", r#"`Gain("damage", 100)`"#),
    ("If", r#"`If("buff > 0", Clear("buff"))`, with a second effect for otherwise, and `All([…])` for several"#),
    ("Weighted", r#"`Weighted([(1, Apply("rare")), (3, Apply("common"))])`"#),
    ("Fire", r#"`Fire("trigger")`"#),
    ("Restart", r#"`Restart("trigger")`"#),
    ("Repeat", r#"`Repeat(3, Apply("buff"))`, with `All([…])` for several effects"#),
];

/// An effect with too few values, too many, or the wrong kind. The parser stopped after `passed` tokens.
fn misshapen_effect(source: &Source, tokens: &[Token], passed: usize, code: &Error) -> Option<Diagnostic> {
    let here = tokens.get(passed)?;
    let misshapen = match code {
        Error::ExpectedDifferentLength { .. } | Error::ExpectedStructLike | Error::ExpectedIdentifier => true,
        Error::ExpectedStructLikeEnd => here.text == "," || tokens[..passed].last()?.text == ",",
        _ => false,
    };
    // The innermost bracket that is open here and has a name before it.
    let mut depth = here.depth + usize::from(")]".contains(here.text));
    let name = tokens[..passed].windows(2).rev().find_map(|pair| {
        let encloses = pair[1].depth < depth && "([".contains(pair[1].text);
        depth = if encloses { pair[1].depth } else { depth };
        (encloses && pair[0].kind == TokenKind::Word).then_some(pair[0])
    })?;
    let (_, usage) = EFFECTS.iter().find(|effect| misshapen && effect.0 == name.text)?;
    let message = format!("`{}` does not take these values", name.text);
    Some(
        error_at(&Span::of(source, name.text).to(&Span::of(source, here.text)), message).help(format!("write {usage}")),
    )
}

fn owner(outer: &Option<String>) -> String {
    outer.as_ref().map_or_else(|| "this".to_owned(), |name| format!("`{name}`"))
}

fn example(field: &str) -> &'static str {
    match field {
        "name" => "\"some_name\"",
        "roll" => "Chance(0.1)",
        "bad_luck" => "Clock",
        _ => "1",
    }
}

/// The innermost bracket that is still open at the end.
fn unclosed(tokens: &[Token]) -> Option<usize> {
    let mut open = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        match token.text {
            "(" | "[" | "{" => open.push(index),
            ")" | "]" | "}" => drop(open.pop()),
            _ => {}
        }
    }
    open.pop()
}

/// RON counts lines and characters, both from 1.
fn byte_offset(text: &str, position: Position) -> usize {
    let line_start: usize = text.split_inclusive('\n').take(position.line.saturating_sub(1)).map(str::len).sum();
    text[line_start..].char_indices().nth(position.col.saturating_sub(1)).map_or(text.len(), |(at, _)| line_start + at)
}
