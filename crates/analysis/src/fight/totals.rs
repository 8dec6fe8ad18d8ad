//! The distribution of a whole-number total over a fight, from the joint chances of state and total.
//!
//! Each state has a *row* of the totals that it can be reached with. Most states have one way in, and their rows are written
//! one after another, which keeps memory in order. The others are *junctions*, whose rows have room for any total.

use procchain_solver::Progress;
use procchain_solver::internal::Columns;

/// Cells held at once: 2 GB.
const MAX_CELLS: usize = 250_000_000;

/// What following a transition costs, beyond its cells.
const CELLS_PER_TRANSITION: usize = 12;

const NO_JUNCTION: u32 = u32::MAX;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Depth {
    /// Chances below 1e-20 are dropped on the way.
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

/// Where a row is among the cells, and the total that its first cell is for.
#[derive(Clone, Copy, Default)]
struct Row {
    start: u32,
    length: u32,
    lowest: u32,
}

/// Every state's row after some instant.
struct Rows {
    rows: Vec<Row>,
    cells: Vec<f64>,
}

impl Rows {
    /// Empties the row of `state`. Returns its lowest total and its cells, without those at either end that are at most `negligible`.
    /// Those past `highest` go to `beyond`.
    #[inline]
    fn take(&mut self, state: usize, negligible: f64, highest: usize, beyond: &mut f64) -> (usize, &[f64]) {
        let Row { start, length, lowest } = std::mem::take(&mut self.rows[state]);
        let (cells, lowest) = (&self.cells[start as usize..][..length as usize], lowest as usize);
        let (cells, past) = cells.split_at(highest.saturating_add(1).saturating_sub(lowest).min(cells.len()));
        *beyond += past.iter().sum::<f64>();
        let cells = &cells[..cells.iter().rposition(|&cell| cell > negligible).map_or(0, |last| last + 1)];
        let first = cells.iter().position(|&cell| cell > negligible).unwrap_or(0);
        (lowest + first, &cells[first..])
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
        let (states, negligible) = (self.columns.states(), if depth == Depth::Likely { 1e-20 } else { 0.0 });
        let (junctions, most_added) =
            (self.junctions(), self.amounts.into_iter().flatten().copied().max().unwrap_or(0) as usize);
        let mut places = vec![NO_JUNCTION; states];
        junctions.iter().zip(0..).for_each(|(&state, place)| places[state] = place);
        let arrivals = self.amounts.map(|amounts| Vec::from_iter(places.iter().copied().zip(amounts.iter().copied())));

        let [mut current, mut next] = [(); 2].map(|()| Rows { rows: vec![Row::default(); states], cells: vec![1.0] });
        current.rows[0].length = 1;
        let (mut totals, mut beyond, mut spent) = (0..1, 0.0, 0.0);
        for instant in 0..self.instants {
            if instant % 16 == 0 {
                progress.report("ticks of counting", instant as u64, Some(self.instants as u64));
            }
            let (arrivals, base, room) =
                (&arrivals[usize::from(instant + 1 == self.instants)], totals.start, totals.len() + most_added);
            let mut work = states + junctions.len() * room;
            if work + current.cells.len() > MAX_CELLS / 2 || totals.end > MAX_CELLS {
                return None;
            }
            next.cells.clear();
            next.cells.resize(junctions.len() * room, 0.0);
            junctions.iter().enumerate().for_each(|(place, &state)| {
                next.rows[state] = Row { start: (place * room) as u32, length: room as u32, lowest: base as u32 }
            });
            let (mut least, mut end) = (usize::MAX, 0);
            for state in 0..states {
                let (lowest, cells) = current.take(state, negligible, highest, &mut beyond);
                for (target, &chance) in self.columns.moves(state).take(if cells.is_empty() { 0 } else { usize::MAX }) {
                    let ((place, amount), chance) =
                        (arrivals[target], if depth == Depth::Possible { 1.0 } else { chance });
                    let lowest = lowest + amount as usize;
                    (least, end, work) =
                        (least.min(lowest), end.max(lowest + cells.len()), work + cells.len() + CELLS_PER_TRANSITION);
                    if place == NO_JUNCTION {
                        next.rows[target] =
                            Row { start: next.cells.len() as u32, length: cells.len() as u32, lowest: lowest as u32 };
                        next.cells.extend(cells.iter().map(|cell| chance * cell));
                    } else {
                        let into = &mut next.cells[place as usize * room + lowest - base..][..cells.len()];
                        into.iter_mut().zip(cells).for_each(|(sum, cell)| *sum += chance * cell);
                    }
                }
            }
            if spent + work as f64 * (self.instants - instant) as f64 > operations {
                return None;
            }
            (totals, spent) = (least.min(end)..end, spent + work as f64);
            std::mem::swap(&mut current, &mut next);
        }
        let mut chances = vec![0.0];
        for state in 0..states {
            let (lowest, cells) = current.take(state, negligible, highest, &mut beyond);
            if !cells.is_empty() {
                chances.resize(chances.len().max(lowest + cells.len()), 0.0);
                chances[lowest..].iter_mut().zip(cells).for_each(|(sum, cell)| *sum += cell);
            }
        }
        Some(Distribution { chances, beyond })
    }

    fn junctions(&self) -> Vec<usize> {
        let mut ways_in = vec![0_u32; self.columns.states()];
        (0..ways_in.len()).flat_map(|state| self.columns.moves(state)).for_each(|(target, _)| ways_in[target] += 1);
        (0..ways_in.len()).filter(|&state| ways_in[state] > 1).collect()
    }
}
