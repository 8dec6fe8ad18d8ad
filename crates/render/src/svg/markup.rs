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

/// `text` on one line of at most so many `characters`. A short ending in brackets is kept, since it may be the item level
/// that tells two names apart.
pub(super) fn shortened(text: &str, characters: usize) -> String {
    let line = one_line(text);
    if line.chars().count() <= characters {
        return line;
    }
    let ending = line.rfind(" (").map(|start| &line[start..]).filter(|ending| ending.ends_with(')'));
    let ending = ending.filter(|ending| 2 * ending.chars().count() < characters).unwrap_or_default();
    line.chars().take(characters - 1 - ending.chars().count()).chain(['…']).chain(ending.chars()).collect()
}

/// `text` on lines of at most so many `characters`, broken at spaces. A longer word is cut short.
pub(super) fn wrapped(text: &str, characters: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in one_line(text).split(' ').filter(|word| !word.is_empty()) {
        match lines.last_mut() {
            Some(line) if line.chars().count() + 1 + word.chars().count() <= characters => *line += &format!(" {word}"),
            _ => lines.push(shortened(word, characters)),
        }
    }
    lines
}

/// An `<svg>` for a page, which scales to its width.
pub(super) fn inline(width: f64, height: f64, description: &str, body: &str) -> String {
    format!(
        "<svg viewBox=\"0 0 {width} {height}\" role=\"img\" aria-label=\"{}\">\n{body}</svg>\n",
        escape(description)
    )
}
