//! The tokens of an expression.

use crate::diagnostic::{Diagnostic, Explain, error_at};
use crate::number::Literal;
use crate::source::Span;

#[derive(Debug, Clone, PartialEq)]
pub(super) enum TokenKind {
    Number(Literal),
    Name,
    Symbol,
    End,
}

#[derive(Debug, Clone)]
pub(super) struct Token<'a> {
    pub kind: TokenKind,
    pub text: &'a str,
    /// Its byte offset in the expression.
    pub start: usize,
    pub span: Span,
}

const SYMBOLS: [&str; 17] = ["<=", ">=", "==", "!=", "&&", "||", "!", "<", ">", "+", "-", "*", "/", "^", "(", ")", ","];

pub(crate) fn is_identifier(text: &str) -> bool {
    text.starts_with(starts_name) && text.chars().all(continues_name)
}

fn starts_name(character: char) -> bool {
    character.is_alphabetic() || character == '_'
}

fn continues_name(character: char) -> bool {
    starts_name(character) || character.is_ascii_digit()
}

/// The tokens of `text`, then an `End`. `whole` is where it stands in its source.
pub(super) fn tokens<'a>(text: &'a str, whole: &Span) -> Result<Vec<Token<'a>>, Diagnostic> {
    // Escapes shift the offsets, and then only the whole expression can be pointed at.
    let verbatim = whole.text() == text;
    let locate = |start: usize, length: usize| {
        let start = whole.range.start + start;
        if verbatim { Span::new(&whole.source, start..start + length) } else { whole.clone() }
    };
    let mut tokens = Vec::new();
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        let start = text.len() - rest.len();
        let (kind, length) = if rest.strip_prefix('.').unwrap_or(rest).starts_with(|c: char| c.is_ascii_digit()) {
            let (literal, length) = number(rest);
            let out_of_range = || {
                error_at(&locate(start, length), "this number is out of range")
                    .help("numbers lie between 1e-300 and 1e300, or are 0")
            };
            (TokenKind::Number(literal.ok_or_else(out_of_range)?), length)
        } else if starts_name(first) {
            (TokenKind::Name, rest.find(|character| !continues_name(character)).unwrap_or(rest.len()))
        } else if let Some(symbol) = SYMBOLS.iter().find(|symbol| rest.starts_with(**symbol)) {
            (TokenKind::Symbol, symbol.len())
        } else {
            let message = format!("`{first}` cannot stand here in an expression");
            return Err(error_at(&locate(start, first.len_utf8()), message).help(instead_of(first)));
        };
        tokens.push(Token { kind, text: &rest[..length], start, span: locate(start, length) });
        rest = rest[length..].trim_start();
    }
    tokens.push(Token { kind: TokenKind::End, text: "", start: text.len(), span: locate(text.len(), 0) });
    Ok(tokens)
}

/// The number that `text` starts with, with any `%`, and its length. `None` if a float cannot hold it.
fn number(text: &str) -> (Option<Literal>, usize) {
    let digits_from =
        |start: usize| text[start..].find(|c: char| !c.is_ascii_digit() && c != '_').map_or(text.len(), |n| start + n);
    let point = digits_from(0);
    let mantissa_end = if text[point..].starts_with('.') { digits_from(point + 1) } else { point };
    let mut end = mantissa_end;
    let mut exponent = Some(0_i32);
    if let Some(after) = text[end..].strip_prefix(['e', 'E']) {
        let unsigned = after.strip_prefix(['+', '-']).unwrap_or(after);
        if unsigned.starts_with(|c: char| c.is_ascii_digit()) {
            end = digits_from(text.len() - unsigned.len());
            exponent = text[mantissa_end + 1..end].parse::<i16>().ok().map(i32::from);
        }
    }
    let mut shift = text[point..mantissa_end].bytes().filter(u8::is_ascii_digit).count() as i32;
    if let Some(after) = text[end..].trim_start().strip_prefix('%') {
        end = text.len() - after.len();
        shift += 2;
    }
    let digits: String = text[..mantissa_end].chars().filter(char::is_ascii_digit).collect();
    let literal = exponent.and_then(|exponent| {
        let exponent = exponent - shift;
        let value: f64 = format!("{digits}e{exponent}").parse().ok()?;
        (value.is_normal() || digits.bytes().all(|digit| digit == b'0')).then_some(Literal { digits, exponent, value })
    });
    (literal, end)
}

fn instead_of(character: char) -> &'static str {
    match character {
        '%' => "`%` only follows a number, as in `15%`; divide anything else by 100",
        '=' => "compare with `==`",
        '×' | '·' | '∗' => "multiply with `*`",
        '÷' | ':' => "divide with `/`",
        '−' | '–' | '—' => "subtract with a plain `-`",
        '≤' | '≥' | '≠' => "write `<=`, `>=` or `!=`",
        '&' | '|' | '∧' | '∨' | '¬' | '~' => "write `&&` for and, `||` for or, and `!` for not",
        '[' | ']' | '{' | '}' => "group with round brackets",
        '“' | '”' | '‘' | '’' | '"' | '\'' => {
            "an expression has one pair of straight quotes, around the whole of it"
        }
        ';' => "separate arguments with `,`",
        _ => "an expression has numbers, names, functions, brackets, `+ - * / ^`, comparisons and `! && ||`",
    }
}
