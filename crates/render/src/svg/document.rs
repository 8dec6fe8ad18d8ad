//! Charts as a file of their own.

use super::chart::{self, Chart};
use super::markup::{STYLE, escape, shortened};

/// That of a chart, which has room for a title.
pub(super) const LEAST_WIDTH: f64 = chart::WIDTH;

/// A file of charts, one above another.
pub fn document(title: &str, charts: &[Chart]) -> String {
    file(title, LEAST_WIDTH, charts.iter().map(|chart| (chart.height(), chart.body())))
}

/// A file of `drawings`, each of which is its height and its elements.
pub(super) fn file(title: &str, width: f64, drawings: impl IntoIterator<Item = (f64, String)>) -> String {
    let title = crate::text::one_line(title);
    let mut body = format!("<text x=\"8\" y=\"22\" class=\"heading\">{}</text>\n", escape(&shortened(&title, 56)));
    let mut height = 34.0;
    for (own_height, elements) in drawings {
        body += &format!("<g transform=\"translate(0 {height})\">\n{elements}</g>\n");
        height += own_height + 12.0;
    }
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {0} {height}\" width=\"{1}\" height=\"{2}\">\n<title>{3}</title>\n\
         <style>\n{STYLE}</style>\n<rect width=\"100%\" height=\"100%\" class=\"paper\"/>\n{body}</svg>\n",
        width,
        width * 1.5,
        height * 1.5,
        escape(&title),
    )
}
