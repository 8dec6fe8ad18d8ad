//! Lines and the numbers on them. Every piece is borrowed from its source, so an error can point at it.

use dashu_ratio::RBig;
use procchain_model::internal::{Explain, Number, Span, constant, error_at};
use procchain_model::{Diagnostic, Source};

/// The longest fraction to read digit by digit.
const MAX_DIGITS: usize = 100_000;

/// The trimmed lines that are neither blank nor comments.
pub fn of<'a>(text: &'a str, comment: &'a str) -> impl Iterator<Item = &'a str> + Clone {
    text.lines().map(str::trim).filter(move |line| !line.is_empty() && !line.starts_with(comment))
}

/// `text` cut between lines, into pieces that are each worth a core's while.
pub fn pieces(mut text: &str) -> Vec<&str> {
    const PIECE_BYTES: usize = 1 << 19;
    let mut pieces = Vec::new();
    while let Some(end) = text.as_bytes().iter().skip(PIECE_BYTES).position(|&byte| byte == b'\n') {
        let (piece, rest) = text.split_at(PIECE_BYTES + end);
        pieces.push(piece);
        text = rest;
    }
    pieces.push(text);
    pieces
}

/// What follows `line`, which is borrowed from `text`.
pub fn after<'a>(text: &'a str, line: &str) -> &'a str {
    &text[line.as_ptr().addr() - text.as_ptr().addr() + line.len()..]
}

pub fn fault(source: &Source, piece: &str, message: impl Into<String>) -> Diagnostic {
    error_at(&Span::of(source, piece), message)
}

/// The `N` words of a line that should look like `shape`.
pub fn words<'a, const N: usize>(source: &Source, line: &'a str, shape: &str) -> Result<[&'a str; N], Diagnostic> {
    fn exactly<'a, const N: usize>(mut words: impl Iterator<Item = &'a str>) -> Option<[&'a str; N]> {
        Some([(); N].map(|()| words.next().unwrap_or_default()))
            .filter(|found| !found[N - 1].is_empty() && words.next().is_none())
    }
    // Nearly every line is ASCII, which splits several times as fast.
    let found = line
        .is_ascii()
        .then(|| exactly(line.split_ascii_whitespace()))
        .flatten()
        .or_else(|| exactly(line.split_whitespace()));
    found.ok_or_else(|| fault(source, line, format!("expected `{shape}`")).help("separate the numbers with spaces"))
}

/// Two short whole numbers and the rest of `line`, if single spaces part them. Nearly every line of a large file is
/// like that, and this reads it in one pass.
#[inline]
pub fn plain_entry(line: &str) -> Option<(usize, usize, &str)> {
    fn index(text: &str) -> Option<(usize, &str)> {
        let mut value = 0;
        for (length, byte) in text.bytes().take(9).enumerate() {
            match byte {
                b'0'..=b'9' => value = 10 * value + usize::from(byte - b'0'),
                b' ' if length > 0 => return Some((value, &text[length + 1..])),
                _ => break,
            }
        }
        None
    }
    let (first, rest) = index(line)?;
    index(rest).map(|(second, rest)| (first, second, rest))
}

/// A whole number; one too long for a `usize` reads as the largest, which every limit then refuses.
pub fn whole(source: &Source, word: &str) -> Result<usize, Diagnostic> {
    let append = |value: usize, byte: u8| {
        byte.is_ascii_digit().then(|| value.saturating_mul(10).saturating_add(usize::from(byte - b'0')))
    };
    let value = word.bytes().try_fold(0, append).filter(|_| !word.is_empty());
    value.ok_or_else(|| {
        fault(source, word, format!("expected a whole number, found `{word}`"))
            .help("counts and indices are digits only")
    })
}

/// A finite decimal, or a fraction as exact tools write them. `what` it should be starts with its article.
pub fn number(source: &Source, word: &str, what: &str) -> Result<f64, Diagnostic> {
    if let Some(value) = word.parse::<f64>().ok().filter(|value| value.is_normal()) {
        return Ok(value);
    }
    let (above, below) = word.split_once('/').unwrap_or((word, "1"));
    let value = above.trim().parse::<f64>().and_then(|above| Ok(above / below.trim().parse::<f64>()?));
    // Each side of a long fraction may be past the range of a float.
    let whole_fraction =
        || (word.len() <= MAX_DIGITS && is_whole_fraction(word)).then(|| fraction(source, word).ok()).flatten();
    let value = value
        .map(|value| if value.is_normal() { value } else { whole_fraction().map_or(value, |exact| exact.approx()) });
    let underflowed =
        || above.split(['e', 'E']).next().is_some_and(|digits| digits.contains(|digit| ('1'..='9').contains(&digit)));
    let refusal = |message: String, help: &str| Err(fault(source, word, message).help(help));
    match value {
        // Read as 0, it would cut a link and could change the classes.
        Ok(0.0) if underflowed() => {
            refusal("this number is too small for a float".to_owned(), "the least is about 1e-308")
        }
        Ok(value) if value.is_finite() => Ok(value),
        Ok(_) => refusal(format!("`{word}` is not {what}"), "it must be finite"),
        Err(_) if word.starts_with('[') => {
            refusal(format!("this is an interval, not {what}"), "export a chain whose numbers are known exactly")
        }
        Err(_) if word.replacen(',', ".", 1).parse::<f64>().is_ok() => {
            refusal("this looks like a decimal comma".to_owned(), "write a decimal point")
        }
        Err(_) => refusal(format!("expected {what}, found `{word}`"), "write a number, such as `0.25` or `1/4`"),
    }
}

pub fn probability(source: &Source, word: &str) -> Result<f64, Diagnostic> {
    match number(source, word, "a probability")? {
        ..0.0 => Err(fault(source, word, format!("`{word}` is not a probability")).help("it must not be negative")),
        value => Ok(value),
    }
}

fn is_whole_fraction(word: &str) -> bool {
    let is_digits = |digits: &str| !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
    let parts = word.strip_prefix('-').unwrap_or(word).split_once('/');
    parts.is_some_and(|(above, below)| is_digits(above) && is_digits(below) && below.bytes().any(|digit| digit != b'0'))
}

/// The exact value of a word that [`number`] takes.
pub fn fraction(source: &Source, word: &str) -> Result<RBig, Diagnostic> {
    let whole = (word.len() <= MAX_DIGITS && is_whole_fraction(word)).then(|| word.parse().ok()).flatten();
    whole.map_or_else(|| constant(&Span::of(source, word.trim_start_matches('+'))), Ok)
}
