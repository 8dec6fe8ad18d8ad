//! The distribution of a whole-number total over a fight, from the joint chances of state and total.
//!
//! Each state has a *row* of the totals that it can be reached with. A row is handed on whole to the likeliest next state, so a
//! countdown moves no numbers.

use procchain_solver::Progress;
use procchain_solver::internal::Columns;

/// Cells held at once: 2 GB.
const MAX_CELLS: usize = 250_000_000;

/// What following a transition costs, beyond its cells.
const CELLS_PER_TRANSITION: usize = 12;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Depth {
    /// Chances below 1e-22 are dropped on the way.
    Likely,
    /// Nothing is dropped.
    Whole,
    /// Paths are counted instead of weighed, so whatever is possible comes out above 0.
    Possible,
}

/// A total that each instant adds to.
#[derive(Clone, Copy)]
pub(crate) struct Total<'a> {
    /// The chain, which starts in state 0.
    pub columns: &'a Columns<f64>,
    pub instants: usize,
    /// What arriving in each state adds: at the last instant the second, and before that the first.
    pub amounts: [&'a [u32]; 2],
}

pub(crate) struct Distribution {
    /// The chance of each total, from 0.
    pub chances: Vec<f64>,
    /// The chance of a total past the highest that was asked for.
    pub beyond: f64,
}

/// The chances of the totals from `lowest` up are `scale` times `cells`.
#[derive(Clone, Default)]
struct Row {
    lowest: usize,
    scale: f64,
    cells: Vec<f64>,
}

impl Row {
    /// Adds `chance` times `other`, with its totals raised by `amount`.
    #[inline]
    fn add(&mut self, other: &Self, chance: f64, amount: usize) {
        let lowest = other.lowest + amount;
        if self.cells.is_empty() {
            (self.lowest, self.scale) = (lowest, 1.0);
        } else if lowest < self.lowest {
            self.cells.splice(..0, std::iter::repeat_n(0.0, self.lowest - lowest));
            self.lowest = lowest;
        }
        let (first, factor) = (lowest - self.lowest, chance * other.scale / self.scale);
        if self.cells.len() < first + other.cells.len() {
            self.cells.resize(first + other.cells.len(), 0.0);
        }
        self.cells[first..].iter_mut().zip(&other.cells).for_each(|(cell, added)| *cell += factor * added);
    }

    /// Drops the cells at either end that are at most `negligible`, and those past `highest`, whose chance it returns.
    #[inline]
    fn trim(&mut self, negligible: f64, highest: usize) -> f64 {
        let (mut beyond, least) = (0.0, negligible / self.scale);
        while let Some(&last) = self.cells.last() {
            if self.lowest + self.cells.len() - 1 > highest {
                beyond += last * self.scale;
            } else if last > least {
                break;
            }
            self.cells.pop();
        }
        let dropped = self.cells.iter().take_while(|&&cell| cell <= least).count();
        if dropped > 0 {
            self.cells.drain(..dropped);
            self.lowest += dropped;
        }
        beyond
    }
}

impl Total<'_> {
    /// The distribution up to `highest`; or `None` as soon as that is sure to take more than some `operations` on cells.
    pub fn distribution(
        &self,
        depth: Depth,
        highest: usize,
        operations: f64,
        progress: &Progress,
    ) -> Option<Distribution> {
        let negligible = if depth == Depth::Likely { 1e-22 } else { 0.0 };
        let weight = |chance: f64| if depth == Depth::Possible { 1.0 } else { chance };
        let (mut rows, mut next) =
            (vec![Row::default(); self.columns.states()], vec![Row::default(); self.columns.states()]);
        rows[0] = Row { lowest: 0, scale: 1.0, cells: vec![1.0] };
        let (mut beyond, mut spent) = (0.0, 0.0);
        for instant in 0..self.instants {
            if instant % 16 == 0 {
                progress.report("ticks of counting", instant as u64, Some(self.instants as u64));
            }
            let (amounts, mut work, mut held) =
                (self.amounts[usize::from(instant + 1 == self.instants)], rows.len(), 0);
            for (state, row) in rows.iter_mut().enumerate().filter(|(_, row)| !row.cells.is_empty()) {
                let mut row = std::mem::take(row);
                beyond += row.trim(negligible, highest);
                if row.cells.is_empty() {
                    continue;
                }
                let (targets, chances) = self.columns.column(state);
                (work, held) =
                    (work + targets.len() * (row.cells.len() + CELLS_PER_TRANSITION), held + row.cells.len());
                // A scale that shrank for ever would take the cells added to its row out of range.
                let heir = targets[0] as usize;
                let is_handed_on = next[heir].cells.is_empty() && row.scale * weight(chances[0]) > 1e-30;
                for (&target, &chance) in targets.iter().zip(chances).skip(usize::from(is_handed_on)) {
                    next[target as usize].add(&row, weight(chance), amounts[target as usize] as usize);
                }
                if is_handed_on {
                    next[heir] = Row {
                        lowest: row.lowest + amounts[heir] as usize,
                        scale: row.scale * weight(chances[0]),
                        ..row
                    };
                }
            }
            if spent + work as f64 * (self.instants - instant) as f64 > operations || held > MAX_CELLS / 2 {
                return None;
            }
            spent += work as f64;
            std::mem::swap(&mut rows, &mut next);
        }
        let mut all = Row { lowest: 0, scale: 1.0, cells: vec![0.0] };
        for row in rows.iter_mut().filter(|row| !row.cells.is_empty()) {
            beyond += row.trim(negligible, highest);
            if !row.cells.is_empty() {
                all.add(row, 1.0, 0);
            }
        }
        Some(Distribution { chances: all.cells, beyond })
    }
}
