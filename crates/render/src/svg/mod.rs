//! Pictures, drawn with CSS classes so that one style sheet themes them for light and dark.

mod chart;
mod diagram;
mod pattern;
pub mod plots;
mod scale;

pub use chart::{Chart, MAX_SERIES, Mark, Series};
pub use diagram::diagram;
pub use pattern::pattern;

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

/// An `<svg>` for a page, which scales to its width.
fn inline(width: f64, height: f64, description: &str, body: &str) -> String {
    format!(
        "<svg viewBox=\"0 0 {width} {height}\" role=\"img\" aria-label=\"{}\">\n{body}</svg>\n",
        escape(description)
    )
}

/// A file of charts, one above another.
pub fn document(title: &str, charts: &[Chart]) -> String {
    let title = crate::text::one_line(title);
    let shown =
        if title.chars().count() > 56 { title.chars().take(55).chain(['…']).collect() } else { title.clone() };
    let mut body = format!("<text x=\"8\" y=\"22\" class=\"heading\">{}</text>\n", escape(&shown));
    let mut height = 34.0;
    for chart in charts {
        body += &format!("<g transform=\"translate(0 {height})\">\n{}</g>\n", chart.body());
        height += chart.height() + 12.0;
    }
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {0} {height}\" width=\"{1}\" height=\"{2}\">\n<title>{3}</title>\n\
         <style>\n{STYLE}</style>\n<rect width=\"100%\" height=\"100%\" class=\"paper\"/>\n{body}</svg>\n",
        chart::WIDTH,
        chart::WIDTH * 1.5,
        height * 1.5,
        escape(&title),
    )
}
