//! Pieces of a page. Each takes plain text and escapes it, unless its argument is called `html`.

use crate::svg::{STYLE, escape};
use crate::text::{Grid, Table, grouped};

pub fn section(title: &str, html: &str) -> String {
    if html.is_empty() { String::new() } else { format!("<section>\n<h2>{}</h2>\n{html}</section>\n", escape(title)) }
}

/// What stands between a pair of backticks is set as code.
fn prose(text: &str) -> String {
    let paired = text.matches('`').count().is_multiple_of(2);
    let piece = |(index, piece): (usize, &str)| {
        if index % 2 == 1 { format!("<code>{}</code>", escape(piece)) } else { escape(piece) }
    };
    if paired { text.split('`').enumerate().map(piece).collect() } else { escape(text) }
}

pub fn paragraph(text: &str) -> String {
    format!("<p>{}</p>\n", prose(text))
}

/// The one sentence to take away.
pub fn verdict(text: &str) -> String {
    format!("<p class=\"verdict\">{}</p>\n", prose(text))
}

pub fn aside(text: &str) -> String {
    format!("<p class=\"faint\">{}</p>\n", prose(text))
}

pub fn warnings(warnings: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let all: String =
        warnings.into_iter().map(|warning| paragraph(&format!("Warning: {}.", warning.as_ref()))).collect();
    if all.is_empty() { all } else { format!("<div class=\"warning\">\n{all}</div>\n") }
}

/// What is hidden until its `summary` is clicked.
pub fn folded(summary: &str, html: &str) -> String {
    format!("<details><summary>{}</summary>\n{html}</details>\n", escape(summary))
}

/// Sections side by side, where there is room.
pub fn columns(html: &str) -> String {
    format!("<div class=\"columns\">\n{html}</div>\n")
}

pub fn code(text: &str) -> String {
    format!("<pre>{}</pre>\n", escape(text.trim_end()))
}

/// A large figure.
pub struct Card {
    pub name: String,
    pub value: String,
    pub accuracy: Accuracy,
    /// What the value is, in a line or two.
    pub detail: String,
}

/// What a card says of how far its value can be trusted.
pub enum Accuracy {
    /// Nothing: the whole answer is exact, or the value is a bound.
    Unstated,
    /// It is exact, though the answer is an estimate.
    Exact,
    /// Its standard error.
    Margin(String),
}

pub fn cards(cards: impl IntoIterator<Item = Card>) -> String {
    let card = |card: Card| {
        let accuracy = match card.accuracy {
            Accuracy::Unstated => String::new(),
            Accuracy::Exact => "\n(exact)".to_owned(),
            Accuracy::Margin(margin) => format!("\n± {margin}"),
        };
        let [name, value, detail] =
            [card.name, grouped(&card.value), card.detail + &grouped(&accuracy)].map(|text| escape(&text));
        format!("<div><dt>{name}</dt><dd>{value}<small>{detail}</small></dd></div>\n")
    };
    let all: String = cards.into_iter().map(card).collect();
    if all.is_empty() { all } else { format!("<dl>\n{all}</dl>\n") }
}

/// Pictures, each `(html, caption)`.
pub fn pictures(pictures: impl IntoIterator<Item = (String, String)>) -> String {
    let picture = |(html, caption): (String, String)| {
        format!("<figure>\n{html}<figcaption>{}</figcaption>\n</figure>\n", escape(&caption))
    };
    let all: String = pictures.into_iter().map(picture).collect();
    if all.is_empty() { all } else { format!("<div class=\"figures\">\n{all}</div>\n") }
}

pub fn table(table: &Table) -> String {
    let row = |cells: &[String], tag: &str| {
        let cell = |(column, text): (usize, &String)| {
            let class = if table.has_text_in(column) { " class=\"text\"" } else { "" };
            let is_number = tag == "td" && column > 0 && class.is_empty();
            format!("<{tag}{class}>{}</{tag}>", escape(if is_number { grouped(text) } else { text.clone() }.trim()))
        };
        format!("<tr>{}</tr>\n", cells.iter().enumerate().map(cell).collect::<String>())
    };
    let rows: String = table.rows.iter().map(|cells| row(cells, "td")).collect();
    format!("<div class=\"scroll\"><table>\n{}{rows}</table></div>\n", row(&table.header, "th"))
}

/// A matrix with its blocks ruled off. Each row and each column is headed by its `label`.
pub fn grid(grid: &Grid, label: impl Fn(usize) -> String) -> String {
    let ruled = |index: usize| if grid.starts_block(index) { " class=\"block\"" } else { "" };
    let row = |row: usize| {
        let cell = |column: usize| {
            format!("<td{}>{}</td>", ruled(column), escape(grid.entry(row, column).unwrap_or_default()))
        };
        let cells: String = (0..grid.states()).map(cell).collect();
        format!("<tr{}><th scope=\"row\">{}</th>{cells}</tr>\n", ruled(row), escape(&label(row)))
    };
    let heading = |column: usize| format!("<th scope=\"col\"><span>{}</span></th>", escape(&label(column)));
    format!(
        "<div class=\"scroll\" tabindex=\"0\"><table class=\"matrix\">\n<tr><th scope=\"col\">to ↓ from →</th>{}</tr>\n{}</table></div>\n",
        (0..grid.states()).map(heading).collect::<String>(),
        (0..grid.states()).map(row).collect::<String>()
    )
}

/// A whole page, with no scripts and nothing from the network.
pub fn page(title: &str, header_html: &str, main_html: &str) -> String {
    format!(
        "<!doctype html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{title}</title>\n<style>\n{}{STYLE}</style>\n</head>\n<body>\n<header>\n<h1>{title}</h1>\n{header_html}</header>\n<main>\n{main_html}</main>\n\
         <footer>Made with procchain {}.</footer>\n</body>\n</html>\n",
        concat!(include_str!("pieces.css"), include_str!("page.css")),
        env!("CARGO_PKG_VERSION"),
        title = escape(title),
    )
}
