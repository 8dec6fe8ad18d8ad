//! The distribution of a whole-number total over some instants, from the joint chances of state and total.
//!
//! A state that can be occupied has a *row* of cells, one for each total. A new row is gathered from the rows that lead
//! to it, so *batches* of neighbouring states can be worked on by all cores. The rows of a batch cover the same totals,
//! which keeps the inner loop plain.

use std::ops::Range;

use pulp::{Simd, WithSimd};
use rayon::prelude::*;

use crate::budget::{Budget, Cost, Outlook, price};
use crate::columns::Columns;
use crate::progress::Progress;

/// Cells held at once: 2 GB.
const MAX_CELLS: usize = 250_000_000;

/// What following a transition costs, beyond its cells.
const CELLS_PER_TRANSITION: usize = 12;

/// A row begins and ends at a multiple of this, so that its cells are summed several at a time.
const LANES: usize = 4;

/// The states in a batch. It does not depend on the number of cores, so neither does the rounding.
const BATCH: usize = 1 << 9;

/// The place of a state that has no row.
const NO_ROW: usize = usize::MAX;

/// From this many cells on, an instant is worth sharing between cores.
const SHARED_CELLS: usize = 1 << 15;

/// How far into the tails a distribution is followed.
#[derive(Clone, Copy, PartialEq)]
pub enum Depth {
    /// Chances below 1e-20 are dropped on the way.
    Likely,
    /// Nothing is dropped.
    Whole,
    /// Paths are counted instead of weighed, so whatever is possible comes out above 0.
    Possible,
}

/// A transition that adds to the total.
#[derive(Clone, Copy)]
pub struct AddingMove {
    /// The state that it leaves.
    pub source: u32,
    /// The state that it leads to.
    pub target: u32,
    /// Its chance.
    pub chance: f64,
    /// What it adds.
    pub amount: u32,
}

/// The transitions of a chain.
pub enum Moves {
    /// They add nothing themselves.
    Plain(Columns<f64>),
    /// Those between so many states, in order of source.
    Adding(usize, Vec<AddingMove>),
}

impl Moves {
    /// The number of states.
    pub fn states(&self) -> usize {
        match self {
            Self::Plain(columns) => columns.states(),
            Self::Adding(states, _) => *states,
        }
    }

    /// Gives `visit` the source, target, chance and amount of each.
    fn each(&self, mut visit: impl FnMut(usize, usize, f64, u32)) {
        match self {
            Self::Plain(columns) => {
                for source in 0..columns.states() {
                    columns.moves(source).for_each(|(target, &chance)| visit(source, target, chance, 0));
                }
            }
            Self::Adding(_, moves) => {
                moves
                    .iter()
                    .for_each(|step| visit(step.source as usize, step.target as usize, step.chance, step.amount));
            }
        }
    }
}

/// A total that each instant adds to.
#[derive(Clone, Copy)]
pub struct Total<'a> {
    /// The chain, which starts in state 0.
    pub moves: &'a Moves,
    /// How many steps it takes.
    pub instants: usize,
    /// What arriving in each state adds: at the last instant the second, and before that the first.
    pub amounts: [&'a [u32]; 2],
}

/// That of a total.
pub struct Distribution {
    /// The chance of each total, from 0.
    pub chances: Vec<f64>,
    /// The chance of a total past the highest that was asked for.
    pub beyond: f64,
}

/// The rows of some states after an instant.
#[derive(Clone, Default)]
struct Batch {
    /// The totals that have a chance in some row.
    totals: Range<usize>,
    /// For each state, where its cell for the first of those is.
    places: Vec<usize>,
    cells: Vec<f64>,
}

/// A transition, with its two states counted within their batches.
#[derive(Clone, Copy)]
struct Transition {
    source: u16,
    target: u16,
    /// What it adds, besides what arriving does.
    amount: u32,
    /// What it multiplies a row by.
    factor: f64,
}

/// The transitions from one batch into another.
#[derive(Clone)]
struct Bundle {
    from: usize,
    /// The most that one of them adds.
    most: u32,
    /// In order of source, so that even a batch that every state leads to reads memory in order.
    transitions: Vec<Transition>,
}

/// What a batch, or a whole instant, came to.
#[derive(Clone, Copy, Default)]
struct Tally {
    beyond: f64,
    work: usize,
    cells: usize,
    /// One more than the highest total.
    end: usize,
}

impl Tally {
    fn and(self, other: Self) -> Self {
        Self {
            beyond: self.beyond + other.beyond,
            work: self.work + other.work,
            cells: self.cells + other.cells,
            end: self.end.max(other.end),
        }
    }
}

/// What one instant does to the rows.
struct Step<'a> {
    amounts: &'a [u32],
    before: &'a [Batch],
    depth: Depth,
    highest: usize,
}

impl Step<'_> {
    /// Makes the rows of the batch with this `index`, into which the `bundles` lead.
    #[inline(always)]
    fn gather(&self, index: usize, bundles: &[Bundle], batch: &mut Batch) -> Tally {
        let Batch { totals, places, cells } = batch;
        let amounts = &self.amounts[index * BATCH..][..places.len()];
        let live = bundles.iter().map(|bundle| (&self.before[bundle.from], bundle));
        let live = live.filter(|(before, _)| !before.totals.is_empty());
        let reached =
            live.clone().map(|(before, bundle)| before.totals.start..before.totals.end + bundle.most as usize);
        *totals = reached.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)).map_or(0..0, |before| {
            let (least, most) =
                amounts.iter().fold((u32::MAX, 0), |(least, most), &own| (least.min(own), most.max(own)));
            whole_lanes(before.start + least as usize..before.end + most as usize)
        });
        cells.clear();
        places.fill(NO_ROW);
        let mut work = places.len();
        for (before, Bundle { transitions, .. }) in live {
            // Counts have short rows, and a length known to the compiler removes the inner loop.
            let followed = match before.totals.len() {
                4 => batch.follow::<4>(before, transitions, amounts),
                8 => batch.follow::<8>(before, transitions, amounts),
                12 => batch.follow::<12>(before, transitions, amounts),
                16 => batch.follow::<16>(before, transitions, amounts),
                20 => batch.follow::<20>(before, transitions, amounts),
                24 => batch.follow::<24>(before, transitions, amounts),
                _ => batch.follow::<0>(before, transitions, amounts),
            };
            work += followed * (before.totals.len() + CELLS_PER_TRANSITION);
        }
        let beyond = batch.trim(if self.depth == Depth::Likely { 1e-20 } else { 0.0 }, self.highest);
        Tally { beyond, work, cells: batch.cells.len(), end: batch.totals.end }
    }
}

/// One call of [`Step::gather`], compiled for each kind of processor.
struct Gathering<'a> {
    step: &'a Step<'a>,
    index: usize,
    bundles: &'a [Bundle],
    batch: &'a mut Batch,
}

impl WithSimd for Gathering<'_> {
    type Output = Tally;

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> Tally {
        self.step.gather(self.index, self.bundles, self.batch)
    }
}

/// Lanes are read before any is written, which lets the compiler add them at once.
#[inline(always)]
fn add_scaled(sums: &mut [f64], cells: &[f64], factor: f64) {
    for (sums, &cells) in sums.as_chunks_mut::<LANES>().0.iter_mut().zip(cells.as_chunks::<LANES>().0) {
        let before = *sums;
        *sums = std::array::from_fn(|lane| before[lane] + factor * cells[lane]);
    }
}

fn whole_lanes(totals: Range<usize>) -> Range<usize> {
    totals.start / LANES * LANES..totals.end.next_multiple_of(LANES)
}

impl Batch {
    /// The row of the state with this `index` in the batch, if it has one.
    #[inline(always)]
    fn row(&self, index: usize) -> Option<&[f64]> {
        let place = self.places[index];
        (place != NO_ROW).then(|| &self.cells[place..][..self.totals.end - self.totals.start])
    }

    /// Adds to the rows what the `transitions` bring from `before`, whose rows have this `LENGTH` unless it is 0.
    /// Returns how many transitions brought anything.
    #[inline(always)]
    fn follow<const LENGTH: usize>(&mut self, before: &Self, transitions: &[Transition], amounts: &[u32]) -> usize {
        let length = if LENGTH == 0 { before.totals.len() } else { LENGTH };
        let width = self.totals.len();
        // On its own this may be negative, but not once a state's amount is added.
        let shift = before.totals.start.wrapping_sub(self.totals.start);
        let mut followed = 0;
        let places = &mut self.places[..amounts.len()];
        let sources = &before.places[..];
        let rows = &before.cells[..];
        for &Transition { source, target, amount, factor } in transitions {
            let source = sources[usize::from(source)];
            let target = usize::from(target);
            if source == NO_ROW {
                continue;
            }
            followed += 1;
            let row = &rows[source..source + length];
            let offset = shift.wrapping_add((amounts[target] + amount) as usize);
            if places[target] == NO_ROW {
                places[target] = self.cells.len();
                // Most rows have one way in, and so are a scaled copy.
                if let Some(row) = row.as_array::<LENGTH>().filter(|_| offset == 0 && LENGTH == width) {
                    self.cells.extend_from_slice(&row.map(|cell| factor * cell));
                    continue;
                }
                self.cells.resize(places[target] + width, 0.0);
            }
            add_scaled(&mut self.cells[places[target] + offset..][..length], row, factor);
        }
        followed
    }

    /// Drops the totals past the `highest`, and `negligible` cells from the ends of each row. Returns the chance of the
    /// former.
    #[inline(always)]
    fn trim(&mut self, negligible: f64, highest: usize) -> f64 {
        let Self { totals, places, cells } = self;
        let wanted = highest.saturating_add(1).saturating_sub(totals.start).min(totals.len());
        let mut beyond = 0.0;
        let is_dropped = |lanes: &mut [f64; LANES]| {
            let matters = lanes.iter().fold(false, |matters, &cell| matters | (cell > negligible));
            if !matters {
                *lanes = [0.0; LANES];
            }
            !matters
        };
        let mut from = totals.len();
        let mut to = 0;
        for place in places.iter_mut().filter(|place| **place != NO_ROW) {
            let row = &mut cells[*place..][..totals.len()];
            row[wanted..].iter_mut().for_each(|cell| beyond += std::mem::take(cell));
            let row = row.as_chunks_mut::<LANES>().0;
            match row.iter_mut().rposition(|lanes| !is_dropped(lanes)) {
                None => *place = NO_ROW,
                Some(last) => {
                    let first = row[..last].iter_mut().position(|lanes| !is_dropped(lanes)).unwrap_or(last);
                    from = from.min(LANES * first);
                    to = to.max(LANES * (last + 1));
                }
            }
        }
        *totals = if from < to { totals.start + from..totals.start + to } else { 0..0 };
        places.iter_mut().for_each(|place| *place = place.saturating_add(from));
        beyond
    }
}

impl Total<'_> {
    /// The distribution up to `highest`; or `None` if that is over the `budget`.
    pub fn distribution(
        &self,
        depth: Depth,
        highest: usize,
        budget: &Budget,
        progress: &Progress,
    ) -> Option<Distribution> {
        let states = self.moves.states();
        let bundles = bundles(self.moves, depth);
        let batch = |first: usize| Batch { places: vec![NO_ROW; BATCH.min(states - first)], ..Batch::default() };
        let mut current: Vec<Batch> = (0..states).step_by(BATCH).map(batch).collect();
        let mut next = current.clone();
        current[0].totals = 0..LANES;
        current[0].places[0] = 0;
        current[0].cells = vec![1.0, 0.0, 0.0, 0.0];
        let mut tally = Tally::default();
        let mut beyond = 0.0;
        let mut spent = 0.0;
        // Wider registers add more cells at once. The operations are the same, and so is the rounding.
        let processor = pulp::Arch::new();
        for instant in 0..self.instants {
            if tally.cells >= SHARED_CELLS || instant % 16 == 0 {
                progress.report("ticks of counting", instant as u64, Some(self.instants as u64));
            }
            let amounts = self.amounts[usize::from(instant + 1 == self.instants)];
            let step = Step { amounts, before: &current, depth, highest };
            let gather =
                |(index, batch)| processor.dispatch(Gathering { step: &step, index, bundles: &bundles[index], batch });
            tally = if tally.cells < SHARED_CELLS {
                next.iter_mut().enumerate().map(gather).fold(Tally::default(), Tally::and)
            } else {
                next.par_iter_mut()
                    .enumerate()
                    .map(gather)
                    .collect::<Vec<_>>()
                    .into_iter()
                    .fold(Tally::default(), Tally::and)
            };
            // No instant to come is less work than this one.
            let work = tally.work as f64 * price::DENSE;
            let whole = Cost::of_work(spent + work * (self.instants - instant) as f64);
            let is_affordable = budget.check(Cost::of_work(spent), Outlook::Forecast(whole)).is_ok();
            if !is_affordable || tally.cells > MAX_CELLS / 2 || tally.end > MAX_CELLS {
                return None;
            }
            beyond += tally.beyond;
            spent += work;
            std::mem::swap(&mut current, &mut next);
        }
        let mut chances = vec![0.0; tally.end.max(LANES)];
        for batch in &current {
            for row in (0..batch.places.len()).filter_map(|index| batch.row(index)) {
                chances[batch.totals.start..].iter_mut().zip(row).for_each(|(sum, cell)| *sum += cell);
            }
        }
        chances.truncate(chances.iter().rposition(|&chance| chance > 0.0).unwrap_or(0) + 1);
        Some(Distribution { chances, beyond })
    }
}

/// For each batch, the bundles that lead into it.
fn bundles(moves: &Moves, depth: Depth) -> Vec<Vec<Bundle>> {
    let mut bundles: Vec<Vec<Bundle>> = vec![Vec::new(); moves.states().div_ceil(BATCH)];
    moves.each(|source, target, chance, amount| {
        let factor = if depth == Depth::Possible { 1.0 } else { chance };
        let from = source / BATCH;
        let transition =
            Transition { source: (source % BATCH) as u16, target: (target % BATCH) as u16, amount, factor };
        match &mut bundles[target / BATCH][..] {
            [.., last] if last.from == from => {
                last.most = last.most.max(amount);
                last.transitions.push(transition);
            }
            _ => bundles[target / BATCH].push(Bundle { from, most: amount, transitions: vec![transition] }),
        }
    });
    bundles
}
