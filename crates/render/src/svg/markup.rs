//! What every picture is written with: escaped text, the style sheet and the outer element.

use procchain_model::internal::one_line;

pub const STYLE: &str = include_str!("style.css");

/// Text for XML or HTML, in content or in an attribute. XML has no way to write most control characters.
pub fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            '\'' => escaped.push_str("&#39;"),
            '\n' | '\t' => escaped.push(character),
            '\u{fffe}' | '\u{ffff}' => escaped.push('\u{fffd}'),
            _ => escaped.push(if character.is_control() { '\u{fffd}' } else { character }),
        }
    }
    escaped
}

/// `text` on one line of at most so many `characters`.
pub(super) fn shortened(text: &str, characters: usize) -> String {
    let line = one_line(text);
    if line.chars().count() > characters { line.chars().take(characters - 1).chain(['…']).collect() } else { line }
}

/// An `<svg>` for a page, which scales to its width.
pub(super) fn inline(width: f64, height: f64, description: &str, body: &str) -> String {
    format!(
        "<svg viewBox=\"0 0 {width} {height}\" role=\"img\" aria-label=\"{}\">\n{body}</svg>\n",
        escape(description)
    )
}
