//! A ranking as bars, each with its name above it.
//!
//! A *bar* is a row of the ranking. Where items are worn one at a time, it is all the versions of one item, and each
//! version ends a *segment* of it.

use procchain_analysis::Placing;

use super::chart::WIDTH;
use super::document::file;
use super::markup::{escape, inline, shortened, wrapped};
use super::scale::Scale;
use crate::text::rank::Leaderboard;

/// The bars that are drawn. The table has them all.
const MAX_BARS: usize = 30;

const LEFT: f64 = 14.0;
const RIGHT: f64 = WIDTH - 18.0;
const LINE: f64 = 15.0;
const BAR: f64 = 9.0;

/// The characters that fit on a line of names and figures, and on one of small text.
const LINE_WIDTH: usize = 60;
const SMALL_WIDTH: usize = 72;

/// The opacity of the segment of an item's least version. Less would vanish against the paper.
const PALEST: f64 = 0.35;

/// For a page.
pub fn to_inline(board: &Leaderboard) -> String {
    let (height, body) = draw(board);
    inline(WIDTH, height, &board.question(), &body)
}

/// As a file of its own.
pub fn to_document(board: &Leaderboard) -> String {
    file(&board.title(), WIDTH, [draw(board)])
}

/// The rows of each bar, the best first.
fn bars(board: &Leaderboard) -> Vec<Vec<usize>> {
    let rows = &board.found.rows;
    if board.shortlist.take > 1 {
        return (0..rows.len()).map(|index| vec![index]).collect();
    }
    let row_of = |candidate: usize| rows.iter().position(|row| row.candidates == [candidate]);
    let items = board.shortlist.versions_together(rows.iter().map(|row| row.candidates[0]));
    items.into_iter().map(|versions| versions.into_iter().filter_map(row_of).collect()).collect()
}

/// The end of the bar of `row`, and those of its marks: at its margin, or else two standard errors away.
fn reach(board: &Leaderboard, row: &Placing) -> [f64; 3] {
    let (worth, leeway) = board.share(row).unwrap_or((row.worth, Leaderboard::leeway(row)));
    let span = leeway.unwrap_or(0.0) * if board.has_margins() { 1.0 } else { 2.0 };
    [worth, worth - span, worth + span]
}

/// Its height, and its elements.
fn draw(board: &Leaderboard) -> (f64, String) {
    let rows = &board.found.rows;
    let all = bars(board);
    let drawn = &all[..all.len().min(MAX_BARS)];
    let reaches = drawn.iter().flatten().flat_map(|&index| reach(board, &rows[index]));
    let x = Scale::new(reaches.chain([0.0]), [LEFT, RIGHT], 0.0).rounded();
    let has_segments = drawn.iter().any(|bar| bar.len() > 1);

    let heading = escape(&shortened(&format!("Added {}", board.measure()), 58));
    let svg = format!("<text x=\"{LEFT}\" y=\"14\" class=\"name\">{heading}</text>\n");
    let mut drawing = Drawing { board, x, y: 24.0, svg };
    for (number, bar) in (1..).zip(drawn) {
        drawing.caption(&if has_segments { number.to_string() } else { board.place(bar[0]) }, bar[0]);
        drawing.bar(bar);
    }

    let is_in_shares = rows.iter().all(|row| board.share(row).is_some());
    drawing.axis(is_in_shares);
    let marks = match board.has_margins() {
        true => Some("The marks span the margin by which the game may differ."),
        false => board.is_estimate().then_some("Estimated: the marks span two standard errors either way."),
    };
    let notes = [
        Some(if is_in_shares { "Worth, as a share of the wearer's own figure." } else { "Worth." }.to_owned()),
        has_segments.then(|| "Each segment ends at the worth of one item level.".to_owned()),
        marks.map(str::to_owned),
        (!has_segments && rows.iter().any(|row| board.shows_tie(row)))
            .then(|| "A range of places is a tie.".to_owned()),
        board.blind_spots(),
        (all.len() > drawn.len()).then(|| format!("The best {} of {}.", drawn.len(), all.len())),
    ];
    notes.iter().flatten().for_each(|note| drawing.small(note));
    (drawing.y + 6.0, drawing.svg)
}

/// A picture that grows downwards.
struct Drawing<'a> {
    board: &'a Leaderboard<'a>,
    x: Scale,
    /// How far down it has come.
    y: f64,
    svg: String,
}

impl Drawing<'_> {
    /// The `place`, name, figure and notes of the row at `index`.
    fn caption(&mut self, place: &str, index: usize) {
        let row = &self.board.found.rows[index];
        let figure = self.board.shown_share(row).unwrap_or_else(|| self.board.shown_worth(row));
        self.svg +=
            &format!("<text x=\"{RIGHT}\" y=\"{}\" class=\"end name\">{}</text>\n", self.y + LINE, escape(&figure));
        let room = LINE_WIDTH.saturating_sub(figure.chars().count() + 2).max(LINE_WIDTH / 2);
        let name = format!("{place}. {}", self.board.name(row));
        let items = if name.chars().count() > room { name.replace(" + ", "\n+ ") } else { name };
        for line in items.lines().flat_map(|item| wrapped(item, room)) {
            self.y += LINE;
            self.svg += &format!("<text x=\"{LEFT}\" y=\"{}\">{}</text>\n", self.y, escape(&line));
        }
        let dps =
            (self.board.is_in_dps() && self.board.share(row).is_some()).then(|| self.board.shown_worth(row) + " DPS");
        self.small(&Vec::from_iter(dps.into_iter().chain(self.board.notes(index))).join("; "));
    }

    /// The bar that has these rows. Its marks are those of the best.
    fn bar(&mut self, indices: &[usize]) {
        let mut rows = Vec::from_iter(indices.iter().map(|&index| &self.board.found.rows[index]));
        let best = rows[0];
        rows.sort_by(|a, b| a.worth.abs().total_cmp(&b.worth.abs()));
        let colour = if best.caveats.is_empty() { "c0" } else { "c1" };
        let top = self.y + 4.0;
        let mut start = self.x.place(0.0);
        for (from_top, row) in (0..rows.len()).rev().zip(&rows) {
            let end = self.x.place(reach(self.board, row)[0]);
            let opacity = 1.0 - (1.0 - PALEST) * from_top as f64 / (rows.len() - 1).max(1) as f64;
            let title = escape(&self.board.name(row));
            self.svg += &format!(
                "<path d=\"M{start} {top}H{end}v{BAR}H{start}z\" class=\"solid segment {colour}\" \
                 fill-opacity=\"{opacity:.2}\"><title>{title}</title></path>\n"
            );
            start = end;
        }
        if Leaderboard::leeway(best).is_some() {
            let [_, low, high] = reach(self.board, best).map(|worth| self.x.place(worth));
            let (above, middle, tall) = (top - 1.5, top + BAR / 2.0, BAR + 3.0);
            self.svg += &format!(
                "<path d=\"M{low} {above}v{tall}M{high} {above}v{tall}M{low} {middle}H{high}\" class=\"whisker\"/>\n"
            );
        }
        self.y = top + BAR + 2.0;
        if rows.len() > 1 {
            self.small(&Vec::from_iter(rows.iter().map(|row| self.segment_in_words(row))).join(" "));
            self.y += 7.0;
        }
    }

    /// Its level and its worth, with spaces that no line breaks at.
    fn segment_in_words(&self, row: &Placing) -> String {
        let worth = self.board.percentage(row).map_or_else(|| self.board.shown_worth(row), |share| share.value);
        format!("{}: {} ", Leaderboard::levels(row), worth.trim_start_matches('+')).replace(' ', "\u{a0}")
    }

    fn axis(&mut self, is_in_shares: bool) {
        self.y += 6.0;
        self.svg += &if is_in_shares { self.x.axis(self.y, 100.0, "%") } else { self.x.axis(self.y, 1.0, "") };
        self.y += 24.0;
    }

    fn small(&mut self, text: &str) {
        for line in wrapped(text, SMALL_WIDTH) {
            self.y += LINE - 2.0;
            self.svg += &format!("<text x=\"{LEFT}\" y=\"{}\" class=\"small\">{}</text>\n", self.y, escape(&line));
        }
    }
}
