//! Slips of typing that RON can only call a missing comma, each with its cause and its fix.

use super::tokens::{Token, TokenKind};
use crate::commas::comma_in_number;
use crate::diagnostic::{Diagnostic, Explain, error_at};
use crate::source::{Source, Span};

/// The first slip in a file that did not parse.
pub(super) fn find(source: &Source, tokens: &[Token]) -> Option<Diagnostic> {
    (0..tokens.len()).find_map(|at| match tokens[at].kind {
        TokenKind::Number => after_number(source, &tokens[at..]),
        TokenKind::Symbol => stray_symbol(source, &tokens[at..]).or_else(|| unquoted_expression(source, tokens, at)),
        TokenKind::String | TokenKind::UnclosedString => runaway_string(source, &tokens[at..]),
        TokenKind::Word => None,
    })
}

fn after_number(source: &Source, tokens: &[Token]) -> Option<Diagnostic> {
    let [number, next, after, ..] = tokens else { return None };
    let up_to = |last: &Token| Span::new(source, number.start..last.end());
    if next.text == "," && after.kind == TokenKind::Number {
        return (number.end() + 1 == after.start).then(|| comma_in_number(&up_to(number)));
    }
    let ends_value = [",", ")", "}", "]"].contains(&after.text);
    (next.kind == TokenKind::Word && ends_value).then(|| {
        let seconds = match next.text {
            "ms" => format!("\"{} / 1000\"", number.text),
            "m" | "min" | "minutes" => format!("\"{} * 60\"", number.text),
            _ => number.text.to_owned(),
        };
        error_at(&up_to(next), "a number cannot have a unit").help(format!("times are in seconds: write `{seconds}`"))
    })
}

fn stray_symbol(source: &Source, tokens: &[Token]) -> Option<Diagnostic> {
    let token = tokens[0];
    let character = token.text.chars().next()?;
    let (message, help) = match character {
        '#' if tokens.get(1).is_none_or(|next| next.text != "!") => {
            ("`#` does not start a comment".into(), "comments start with `//`")
        }
        '“' | '”' | '„' | '‘' | '’' | '«' | '»' => {
            ("this is a curly quote".into(), "use straight double quotes: `\"`")
        }
        '\'' | '`' => ("text goes in double quotes".into(), "use straight double quotes: `\"`"),
        '−' | '–' | '—' => ("this is a dash, not a minus sign".into(), "write a plain `-`"),
        ';' | '，' => (format!("`{character}` does not separate fields"), "write a plain `,`"),
        '=' if tokens.get(1).is_none_or(|next| next.text != "=") => {
            ("a field takes `:`, not `=`".into(), "write `name: value`")
        }
        '\u{1b}' => ("this is a terminal's colour code".into(), "save the text again without colours"),
        _ if character.is_whitespace() || character.is_control() || ['\u{200b}', '\u{feff}'].contains(&character) => (
            format!("there is an invisible character here, U+{:04X}", u32::from(character)),
            "delete it or type a plain space; a no-break space often comes with text pasted from a web page",
        ),
        _ => return None,
    };
    Some(error_at(&Span::of(source, token.text), message).help(help))
}

fn unquoted_expression(source: &Source, tokens: &[Token], at: usize) -> Option<Diagnostic> {
    let previous = tokens.get(at.checked_sub(1)?)?;
    let after_operand = matches!(previous.kind, TokenKind::Number | TokenKind::Word) || previous.text == ")";
    if !(after_operand && "+-*/^%<>=&|".contains(tokens[at].text) || tokens[at].text == "!" && previous.text != "#") {
        return None;
    }
    let opens_value = |pair: &[Token]| match pair[1].text {
        ":" => true,
        "(" => ["Chance", "Prd", "If"].contains(&pair[0].text),
        "," => pair[0].kind == TokenKind::String,
        _ => false,
    };
    let first = tokens[..at].windows(2).rposition(opens_value)? + 2;
    let depth = tokens[first].depth;
    let last = tokens[first..].iter().take_while(|t| t.depth > depth || (t.depth == depth && t.text != ",")).last()?;
    let span = Span::new(source, tokens[first].start..last.end());
    let what = if last.text == "%" { "a percentage" } else { "an expression" };
    Some(error_at(&span, format!("{what} needs quotes")).help(format!("write `\"{}\"`", span.text())))
}

/// A string that lost its closing quote runs on to the next opening one, or to the end.
fn runaway_string(source: &Source, tokens: &[Token]) -> Option<Diagnostic> {
    let string = tokens[0];
    let runs_into_word = tokens.get(1).is_some_and(|next| next.start == string.end() && next.kind != TokenKind::Symbol);
    (string.kind == TokenKind::UnclosedString || runs_into_word).then(|| match string.text.find(['“', '”']) {
        Some(at) => error_at(&Span::new(source, string.start + at..string.start + at + 1), "this is a curly quote")
            .help("use straight double quotes: `\"`"),
        None => error_at(&Span::of(source, string.text), "the quotes of this text do not pair up")
            .help("close it with `\"`, and write a quote inside it as `\\\"`"),
    })
}
