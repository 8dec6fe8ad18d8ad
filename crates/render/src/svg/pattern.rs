//! A picture of where a matrix is not 0.

use std::collections::BTreeMap;

use procchain_solver::StochasticMatrix;

use super::markup::inline;

/// Cells along a side. A larger matrix shares them among its states.
const MAX_CELLS: usize = 130;
const SIDE: f64 = 390.0;
const MARGIN: f64 = 25.0;
const SHADES: f64 = 5.0;

/// `block` is the size of the blocks to rule off.
pub fn pattern(matrix: &StochasticMatrix, block: Option<usize>) -> String {
    let states = matrix.states();
    let cells = states.min(MAX_CELLS);
    let mut strongest = BTreeMap::new();
    for from in 0..states {
        for (to, chance) in matrix.moves_from(from) {
            let cell = strongest.entry((from * cells / states, to * cells / states)).or_insert(0.0);
            *cell = chance.max(*cell);
        }
    }
    let mut by_shade: BTreeMap<u8, String> = BTreeMap::new();
    for ((column, row), chance) in strongest {
        *by_shade.entry((chance.sqrt() * SHADES).round() as u8).or_default() += &format!("M{column} {row}h1v1h-1z");
    }

    let mut svg = format!("<g transform=\"translate({MARGIN} {MARGIN}) scale({:.4})\">\n", SIDE / cells as f64);
    for (shade, path) in by_shade {
        svg += &format!(
            "<path d=\"{path}\" class=\"solid\" opacity=\"{:.2}\"/>\n",
            0.25 + 0.75 * f64::from(shade) / SHADES
        );
    }
    svg += "</g>\n";
    for start in block.filter(|block| states / block <= 40).into_iter().flat_map(|block| (block..states).step_by(block))
    {
        let place = MARGIN + SIDE * start as f64 / states as f64;
        svg += &format!(
            "<path d=\"M{MARGIN} {place:.1}h{SIDE}M{place:.1} {MARGIN}v{SIDE}\" class=\"axis\" stroke-width=\"0.5\"/>\n"
        );
    }
    let middle = MARGIN + SIDE / 2.0;
    svg += &format!(
        "<path d=\"M{MARGIN} {MARGIN}h{SIDE}v{SIDE}h-{SIDE}z\" class=\"axis\"/>\n<text x=\"{middle}\" y=\"16\" class=\"middle\">from state</text>\n\
         <text transform=\"translate(16 {middle}) rotate(-90)\" class=\"middle\">to state</text>\n"
    );
    inline(SIDE + 2.0 * MARGIN, SIDE + MARGIN + 4.0, "The entries of the transition matrix that are not 0", &svg)
}
