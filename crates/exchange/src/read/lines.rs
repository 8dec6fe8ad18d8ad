//! Lines and the numbers on them. Every piece is borrowed from its source, so an error can point at it.

use procchain_model::internal::{Explain, Span, error_at};
use procchain_model::{Diagnostic, Source};

/// The trimmed lines that are neither blank nor comments.
pub fn of<'a>(text: &'a str, comment: &'a str) -> impl Iterator<Item = &'a str> {
    text.lines().map(str::trim).filter(move |line| !line.is_empty() && !line.starts_with(comment))
}

pub fn fault(source: &Source, piece: &str, message: impl Into<String>) -> Diagnostic {
    error_at(&Span::of(source, piece), message)
}

/// The `N` words of a line that should look like `shape`.
pub fn words<'a, const N: usize>(source: &Source, line: &'a str, shape: &str) -> Result<[&'a str; N], Diagnostic> {
    let mut words = line.split_whitespace();
    let found = [(); N].map(|()| words.next().unwrap_or_default());
    if found.contains(&"") || words.next().is_some() {
        return Err(fault(source, line, format!("expected `{shape}`")).help("separate the numbers with spaces"));
    }
    Ok(found)
}

/// A whole number; one too long for a `usize` reads as the largest, which every limit then refuses.
pub fn whole(source: &Source, word: &str) -> Result<usize, Diagnostic> {
    if word.is_empty() || !word.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(fault(source, word, format!("expected a whole number, found `{word}`"))
            .help("counts and indices are digits only"));
    }
    Ok(word.parse().unwrap_or(usize::MAX))
}

/// A decimal, or a fraction as exact tools write them.
pub fn probability(source: &Source, word: &str) -> Result<f64, Diagnostic> {
    let (above, below) = word.split_once('/').unwrap_or((word, "1"));
    let value = above.trim().parse::<f64>().and_then(|above| Ok(above / below.trim().parse::<f64>()?));
    let underflowed =
        || above.split(['e', 'E']).next().is_some_and(|digits| digits.contains(|digit| ('1'..='9').contains(&digit)));
    match value {
        // Read as 0, it would cut a link and could change the classes.
        Ok(0.0) if underflowed() => {
            Err(fault(source, word, "this probability is too small for a float").help("the least is about 1e-308"))
        }
        Ok(value) if value.is_finite() && value >= 0.0 => Ok(value),
        Ok(_) => {
            Err(fault(source, word, format!("`{word}` is not a probability"))
                .help("it must be finite and not negative"))
        }
        Err(_) if word.contains(',') => {
            Err(fault(source, word, "this looks like a decimal comma").help("write a decimal point"))
        }
        Err(_) => Err(fault(source, word, format!("expected a probability, found `{word}`"))
            .help("write a number, such as `0.25` or `1/4`")),
    }
}
