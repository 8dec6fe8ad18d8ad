//! The distribution of a whole-number total over a fight, from the joint chances of state and total.
//!
//! Each state has a *row* of cells, one for each total that it has a chance worth keeping of being reached with. A new row is gathered
//! from the rows that lead to it, so *batches* of rows can be made on all cores.

use procchain_solver::Progress;
use procchain_solver::internal::Columns;
use rayon::prelude::*;

/// Cells held at once: 2 GB.
const MAX_CELLS: usize = 250_000_000;

/// What following a transition costs, beyond its cells.
const CELLS_PER_TRANSITION: usize = 12;

/// A row begins and ends at a multiple of this, so that its cells are summed a whole block at a time.
const LANES: usize = 4;
type Block = [f64; LANES];

/// The states in a batch. It does not depend on the number of cores, so neither does the rounding.
const BATCH: usize = 1 << 10;

/// From this many cells on, an instant is worth sharing between cores.
const SHARED_CELLS: usize = 1 << 15;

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

/// Where a row is among the blocks of its batch, and which block of totals it begins with.
#[derive(Clone, Copy, Default)]
struct Row {
    start: u32,
    length: u32,
    lowest: u32,
}

/// The rows of some states after an instant.
#[derive(Clone, Default)]
struct Batch {
    rows: Vec<Row>,
    blocks: Vec<Block>,
    /// By total, where each row is gathered. All zero between rows.
    gathered: Vec<Block>,
}

/// What a batch, or a whole instant, came to.
#[derive(Clone, Copy)]
struct Tally {
    /// The blocks of totals that some row has.
    lowest: usize,
    end: usize,
    beyond: f64,
    work: usize,
}

impl Tally {
    const EMPTY: Self = Self { lowest: usize::MAX, end: 0, beyond: 0.0, work: 0 };

    fn and(self, other: Self) -> Self {
        Self {
            lowest: self.lowest.min(other.lowest),
            end: self.end.max(other.end),
            beyond: self.beyond + other.beyond,
            work: self.work + other.work,
        }
    }
}

/// What one instant does to the rows.
struct Step<'a> {
    /// The transitions into each state.
    ways_in: &'a Columns<f64>,
    amounts: &'a [u32],
    before: (&'a [Batch], Tally),
    depth: Depth,
    highest: usize,
}

impl Step<'_> {
    /// Makes the rows of the states from `first` on.
    fn gather(&self, first: usize, Batch { rows, blocks, gathered }: &mut Batch) -> Tally {
        let (Tally { lowest: base, end, .. }, mut tally) = (self.before.1, Tally::EMPTY);
        gathered.resize(end.saturating_sub(base), [0.0; LANES]);
        blocks.clear();
        for (state, row) in (first..).zip(rows) {
            let ((sources, chances), amount) = (self.ways_in.column(state), self.amounts[state] as usize);
            let mut rows_in = sources.iter().zip(chances).filter_map(|(&source, &chance)| self.row_in(source, chance));
            // Most states have one way in, and need no sum.
            if sources.len() == 1 {
                *row = rows_in.next().map_or(Row::default(), |(lowest, cells, chance)| {
                    tally.work += LANES * cells.len() + CELLS_PER_TRANSITION;
                    self.keep(LANES * lowest + amount, cells, chance, blocks, &mut tally)
                });
                continue;
            }
            let (mut from, mut to) = (usize::MAX, 0);
            for (lowest, cells, chance) in rows_in {
                for (sums, cells) in gathered[lowest - base..][..cells.len()].iter_mut().zip(cells) {
                    *sums = std::array::from_fn(|lane| sums[lane] + chance * cells[lane]);
                }
                (from, to) = (from.min(lowest - base), to.max(lowest - base + cells.len()));
                tally.work += LANES * cells.len() + CELLS_PER_TRANSITION;
            }
            *row = Row::default();
            if from < to {
                *row = self.keep((base + from) * LANES + amount, &gathered[from..to], 1.0, blocks, &mut tally);
                gathered[from..to].fill([0.0; LANES]);
            }
        }
        tally
    }

    /// The first block and the cells of the row of `source`, unless it is empty; and what a move with this `chance` multiplies them by.
    #[inline(always)]
    fn row_in(&self, source: u32, chance: f64) -> Option<(usize, &[Block], f64)> {
        let batch = &self.before.0[source as usize / BATCH];
        let Row { start, length, lowest } = batch.rows[source as usize % BATCH];
        let factor = if self.depth == Depth::Possible { 1.0 } else { chance };
        (length > 0).then(|| (lowest as usize, &batch.blocks[start as usize..][..length as usize], factor))
    }

    /// Makes a row of what matters of `factor` times `cells`, of which the first is for the total `lowest`.
    #[inline(always)]
    fn keep(&self, lowest: usize, cells: &[Block], factor: f64, blocks: &mut Vec<Block>, tally: &mut Tally) -> Row {
        let (negligible, start, cells) =
            (if self.depth == Depth::Likely { 1e-20 } else { 0.0 }, blocks.len(), cells.as_flattened());
        let (cells, past) = cells.split_at(self.highest.saturating_add(1).saturating_sub(lowest).min(cells.len()));
        tally.beyond += factor * past.iter().sum::<f64>();
        let matters = |cell: &f64| factor * cell > negligible;
        let Some((first, last)) = cells.iter().position(matters).zip(cells.iter().rposition(matters)) else {
            return Row::default();
        };
        let (block, lane, cells) = ((lowest + first) / LANES, (lowest + first) % LANES, &cells[first..=last]);
        let length = (lane + cells.len()).div_ceil(LANES);
        blocks.resize(start + length, [0.0; LANES]);
        blocks[start..].as_flattened_mut()[lane..].iter_mut().zip(cells).for_each(|(kept, cell)| *kept = factor * cell);
        (tally.lowest, tally.end) = (tally.lowest.min(block), tally.end.max(block + length));
        Row { start: start as u32, length: length as u32, lowest: block as u32 }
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
        let (states, ways_in) = (self.columns.states(), self.columns.transposed());
        let batch = |first: usize| Batch { rows: vec![Row::default(); BATCH.min(states - first)], ..Batch::default() };
        let mut current: Vec<Batch> = (0..states).step_by(BATCH).map(batch).collect();
        let mut next = current.clone();
        (current[0].rows[0].length, current[0].blocks) = (1, vec![[1.0, 0.0, 0.0, 0.0]]);
        let (mut tally, mut beyond, mut spent) = (Tally { lowest: 0, end: 1, ..Tally::EMPTY }, 0.0, 0.0);
        for instant in 0..self.instants {
            if current.len() > 1 || instant % 16 == 0 {
                progress.report("ticks of counting", instant as u64, Some(self.instants as u64));
            }
            let cells = LANES * current.iter().map(|batch| batch.blocks.len() + batch.gathered.len()).sum::<usize>();
            if cells > MAX_CELLS / 2 || LANES * tally.end > MAX_CELLS {
                return None;
            }
            let amounts = self.amounts[usize::from(instant + 1 == self.instants)];
            let step = Step { ways_in: &ways_in, amounts, before: (&current, tally), depth, highest };
            let gather = |(index, batch): (usize, &mut Batch)| step.gather(index * BATCH, batch);
            let own = Tally { work: states, ..Tally::EMPTY };
            tally = if cells < SHARED_CELLS {
                next.iter_mut().enumerate().map(gather).fold(own, Tally::and)
            } else {
                next.par_iter_mut().enumerate().map(gather).collect::<Vec<_>>().into_iter().fold(own, Tally::and)
            };
            if spent + tally.work as f64 * (self.instants - instant) as f64 > operations {
                return None;
            }
            (beyond, spent) = (beyond + tally.beyond, spent + tally.work as f64);
            std::mem::swap(&mut current, &mut next);
        }
        let mut chances = vec![0.0; (LANES * tally.end).max(1)];
        for Batch { rows, blocks, .. } in &current {
            for &Row { start, length, lowest } in rows {
                let cells = blocks[start as usize..][..length as usize].as_flattened();
                chances[LANES * lowest as usize..].iter_mut().zip(cells).for_each(|(sum, cell)| *sum += cell);
            }
        }
        chances.truncate(chances.iter().rposition(|&chance| chance > 0.0).unwrap_or(0) + 1);
        Some(Distribution { chances, beyond })
    }
}
