//! The rows and columns of a matrix that only add up the others.

use std::collections::{BTreeMap, BTreeSet};

use crate::spreadsheet::{Cell, Numeral};

/// The most by which rounding is taken to have moved a total, as a share of it.
const MAX_MISS: f64 = 0.01;

/// Whether the last row, or the last column, of `cells` is the sum of the others. `place` gives a cell's place among
/// those, and then its place across them.
pub(super) fn last_adds_up(cells: &[&Cell], place: impl Fn(&Cell) -> [u32; 2]) -> bool {
    let lines = BTreeSet::from_iter(cells.iter().map(|cell| place(cell)[0]));
    let (Some(&last), 3..) = (lines.last(), lines.len()) else { return false };
    // Across the lines: the total, the sum of the rest, and the rounding of both.
    let mut sums = BTreeMap::<u32, (Option<f64>, f64, f64)>::new();
    for cell in cells {
        let Some(Numeral { value, rounding, .. }) = Numeral::parse(cell.text()) else { continue };
        let [line, across] = place(cell);
        let sum = sums.entry(across).or_default();
        if line == last {
            sum.0 = Some(value)
        } else {
            sum.1 += value
        }
        sum.2 += rounding;
    }
    // Where two totals meet, the cell may be empty.
    if sums.last_key_value().is_some_and(|(_, sum)| sum.0.is_none()) {
        sums.pop_last();
    }
    let sums = Vec::from_iter(sums.into_values().map(|(total, rest, rounding)| (total.unwrap_or(0.0), rest, rounding)));
    let agrees = |&&(total, rest, rounding): &&(f64, f64, f64)| {
        (total - rest).abs() <= rounding.min(MAX_MISS * total.abs()) + 1e-9 * total.abs()
    };
    // A state that always gets a half is also the sum of the rest.
    let is_half = |sum: &(f64, f64, f64)| [0.0, 0.5, 50.0].contains(&sum.0);
    // One mistyped row is to be reported as that, and not hide the totals.
    let agreeing = sums.iter().filter(agrees).count();
    let are_all_whole = sums.iter().all(|sum| [1.0, 100.0].contains(&sum.0));
    agreeing > 1 && (agreeing == sums.len() || are_all_whole && 2 * agreeing > sums.len()) && !sums.iter().all(is_half)
}
