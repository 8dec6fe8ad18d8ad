//! Charts as a file of their own.

use super::chart::{self, Chart};
use super::markup::{STYLE, escape};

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
