//! A ranking as a bar for each row, with its name above it.

use super::chart::WIDTH;
use super::document::file;
use super::markup::{escape, inline, shortened};
use super::scale::Scale;
use crate::text::rank::Leaderboard;

/// The rows that are drawn. The table has them all.
const MAX_BARS: usize = 30;

const LEFT: f64 = 14.0;
const RIGHT: f64 = WIDTH - 18.0;
const LINE: f64 = 15.0;
const BAR: f64 = 9.0;

/// The characters that fit beside a figure, and on a line of small text.
const NAME_WIDTH: usize = 52;
const SMALL_WIDTH: usize = 72;

/// For a page.
pub fn to_inline(board: &Leaderboard) -> String {
    let (height, body) = draw(board);
    inline(WIDTH, height, &board.question(), &body)
}

/// As a file of its own.
pub fn to_document(board: &Leaderboard) -> String {
    file(&board.title(), [draw(board)])
}

fn small(y: f64, text: &str) -> String {
    format!("<text x=\"{LEFT}\" y=\"{y}\" class=\"small\">{}</text>\n", escape(&shortened(text, SMALL_WIDTH)))
}

/// Its height, and its elements.
fn draw(board: &Leaderboard) -> (f64, String) {
    let all = &board.found.rows;
    let rows = &all[..all.len().min(MAX_BARS)];
    let is_in_shares = rows.iter().all(|row| board.share(row).is_some());
    // The end of each bar, and those of its error bar.
    let reach = |row| {
        let (worth, error) = board.share(row).unwrap_or((row.worth, row.standard_error));
        [0.0, -2.0, 2.0].map(|errors| worth + errors * error.unwrap_or(0.0))
    };
    let x = Scale::new(rows.iter().flat_map(reach).chain([0.0]), [LEFT, RIGHT], 0.0).rounded();

    let heading = format!("Added {}", board.measure());
    let mut svg = format!("<text x=\"{LEFT}\" y=\"14\" class=\"name\">{}</text>\n", escape(&shortened(&heading, 58)));
    let mut y = 24.0;
    for row in rows {
        let figure = board.shown_share(row).unwrap_or_else(|| board.shown_worth(row));
        svg += &format!("<text x=\"{RIGHT}\" y=\"{}\" class=\"end name\">{}</text>\n", y + LINE, escape(&figure));
        let name = format!("{}. {}", Leaderboard::place(row), board.name(row));
        let lines = if name.chars().count() > NAME_WIDTH { name.replace(" + ", "\n+ ") } else { name };
        for line in lines.lines() {
            y += LINE;
            svg += &format!("<text x=\"{LEFT}\" y=\"{y}\">{}</text>\n", escape(&shortened(line, NAME_WIDTH)));
        }
        let caveats = Leaderboard::caveats(row);
        if !caveats.is_empty() {
            y += LINE - 2.0;
            svg += &small(y, &caveats.join("; "));
        }
        let [end, low, high] = reach(row).map(|worth| x.place(worth));
        let colour = if caveats.is_empty() { "c0" } else { "c1" };
        y += 4.0;
        svg += &format!("<path d=\"M{} {y}H{end}v{BAR}H{0}z\" class=\"solid {colour}\"/>\n", x.place(0.0));
        if row.standard_error.is_some() {
            let (top, middle, tall) = (y - 1.5, y + BAR / 2.0, BAR + 3.0);
            svg += &format!(
                "<path d=\"M{low} {top}v{tall}M{high} {top}v{tall}M{low} {middle}H{high}\" class=\"whisker\"/>\n"
            );
        }
        y += BAR + 2.0;
    }

    y += 6.0;
    svg += &if is_in_shares { x.axis(y, 100.0, "%") } else { x.axis(y, 1.0, "") };
    y += 22.0;
    let notes = [
        Some(if is_in_shares { "Worth, as a share of the wearer's own figure." } else { "Worth." }.to_owned()),
        board.is_estimate().then(|| "Estimated: the marks span two standard errors either way.".to_owned()),
        rows.iter().any(|row| row.is_tied()).then(|| "A range of places is a tie.".to_owned()),
        (!board.found.left_out.is_empty())
            .then(|| format!("Items that do not fit this wearer: {}.", board.found.left_out.len())),
        (all.len() > rows.len()).then(|| format!("The best {} of {} rows.", rows.len(), all.len())),
    ];
    for note in notes.into_iter().flatten() {
        y += LINE;
        svg += &small(y, &note);
    }
    (y + 6.0, svg)
}
