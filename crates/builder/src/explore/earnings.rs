//! What the step from each state is expected to earn on the way to a goal: a *row* with a count for each event. States
//! that earn the same mostly share a row.

use std::hash::Hasher;

use procchain_model::internal::Number;
use rustc_hash::FxHasher;

/// Each row has one of so many places, and takes it over from any other. A row that was pushed out is only stored
/// again.
const PLACES: usize = 4096;

pub(super) struct Earnings<S> {
    events: usize,
    /// Each row in turn. Row 0 earns nothing.
    counts: Vec<S>,
    /// The latest row at each place.
    recent: Vec<u32>,
}

impl<S: Number> Earnings<S> {
    /// The row of a step that earns nothing.
    pub const NOTHING: u32 = 0;

    pub fn new(events: usize) -> Self {
        Self { events, counts: vec![S::zero(); events], recent: vec![Self::NOTHING; PLACES] }
    }

    /// The number of a row with these `counts`.
    pub fn add(&mut self, counts: &[S]) -> u32 {
        let mut hasher = FxHasher::default();
        counts.iter().for_each(|count| hasher.write_u64(count.approx().to_bits()));
        let place = hasher.finish() as usize % PLACES;
        if self.row(self.recent[place]) != counts {
            self.recent[place] = (self.counts.len() / self.events) as u32;
            self.counts.extend_from_slice(counts);
        }
        self.recent[place]
    }

    /// Adds all the rows of `other`, and returns the number that its first gets.
    pub fn append(&mut self, other: &Self) -> u32 {
        let first = self.counts.len() / self.events.max(1);
        self.counts.extend_from_slice(&other.counts);
        first as u32
    }

    pub fn row(&self, row: u32) -> &[S] {
        &self.counts[row as usize * self.events..][..self.events]
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.counts[..])
    }
}
