//! The states of a small chain in a column, with forward moves arcing on the right and the others on the left.

use procchain_builder::Chain;
use procchain_model::internal::significant;

use super::markup::{escape, inline};

/// More than this would be a tangle.
const MAX_STATES: usize = 12;

const WIDTH: f64 = 440.0;
const BOX: [f64; 2] = [170.0, 28.0];
const ROW: f64 = 52.0;
const LONGEST_LABEL: usize = 28;

pub fn diagram(chain: &Chain) -> Option<String> {
    let states = Some(chain.states()).filter(|&states| states <= MAX_STATES)?;
    let centre = |state: usize| 24.0 + ROW * state as f64;
    let left = WIDTH / 2.0 - BOX[0] / 2.0;
    let right = WIDTH / 2.0 + BOX[0] / 2.0;
    let mut edges = String::new();
    let mut nodes = String::new();
    for from in 0..states {
        for (to, chance) in chain.matrix().moves_from(from) {
            let chance = crate::text::number(significant(chance, 3));
            let start = centre(from);
            let end = centre(to);
            let (path, tip, heading, label) = if to == from + 1 {
                let x = WIDTH / 2.0;
                let top = start + BOX[1] / 2.0;
                let bottom = end - BOX[1] / 2.0;
                (format!("M{x} {top}V{bottom}"), (x, bottom), 90, (x + 9.0, start.midpoint(end) + 4.0, ""))
            } else if to == from {
                (
                    format!("M{right} {}c34 -8 34 24 0 16", start - 8.0),
                    (right, start + 8.0),
                    190,
                    (right + 30.0, start + 4.0, ""),
                )
            } else {
                let (side, outward, anchor) = if to > from { (right, 1.0, "") } else { (left, -1.0, "end") };
                let bulge = side + outward * (60.0 + 110.0 * from.abs_diff(to) as f64 / states as f64);
                let path = format!("M{side} {}C{bulge:.0} {0} {bulge:.0} {end} {side} {end}", start + 7.0);
                (path, (side, end), if to > from { 180 } else { 0 }, (side + outward * 5.0, start + 20.0, anchor))
            };
            let colour = if to == from + 1 { "c5" } else { "c0" };
            edges += &format!(
                "<path d=\"{path}\" class=\"edge {colour}\"/>\
                 <path d=\"M0 0l-8 -3.5v7z\" transform=\"translate({} {}) rotate({heading})\" class=\"solid {colour}\"/>\n",
                tip.0, tip.1
            );
            nodes +=
                &format!("<text x=\"{}\" y=\"{}\" class=\"small {}\">{chance}</text>\n", label.0, label.1, label.2);
        }
        nodes += &node(&chain.label(from), left, centre(from));
    }
    Some(inline(WIDTH, centre(states) - 22.0, "The states and the chance of each move between them", &(edges + &nodes)))
}

fn node(label: &str, left: f64, centre: f64) -> String {
    let shown: String = if label.chars().count() > LONGEST_LABEL {
        label.chars().take(LONGEST_LABEL - 1).chain(['…']).collect()
    } else {
        label.to_owned()
    };
    format!(
        "<rect x=\"{left}\" y=\"{}\" width=\"{}\" height=\"{}\" rx=\"7\" class=\"axis\"/>\
         <text x=\"{}\" y=\"{centre}\" dy=\"4\" class=\"middle small\"><title>{}</title>{}</text>\n",
        centre - BOX[1] / 2.0,
        BOX[0],
        BOX[1],
        WIDTH / 2.0,
        escape(label),
        escape(&shown),
    )
}
