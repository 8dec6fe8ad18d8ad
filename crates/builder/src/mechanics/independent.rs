//! Stacks that each have their own timer.

use smallvec::SmallVec;

use super::timescale::Duration;
use crate::state::Field;

/// Stacks with the same time left.
#[derive(Clone, Copy)]
pub(crate) struct Batch {
    pub left: Duration,
    pub stacks: u64,
}

/// Nearest expiry first.
pub(crate) type Batches = SmallVec<[Batch; 8]>;

/// A `[left, stacks]` pair of fields for each batch there can be.
pub(crate) struct Slots(pub Vec<[Field; 2]>);

impl Slots {
    pub fn batches(&self, state: &[u64]) -> Batches {
        let batch = |[left, stacks]: &[Field; 2]| Batch { left: left.get(state), stacks: stacks.get(state) };
        self.0.iter().map(batch).take_while(|batch| batch.stacks > 0).collect()
    }

    pub fn stacks(&self, state: &[u64]) -> u64 {
        self.0.iter().map(|[_, stacks]| stacks.get(state)).take_while(|&stacks| stacks > 0).sum()
    }

    /// Changes the batches, drops those left empty, and returns the stacks that remain.
    pub fn edit(&self, state: &mut [u64], change: impl FnOnce(&mut Batches)) -> u64 {
        let mut batches = self.batches(state);
        let before = batches.len();
        change(&mut batches);
        batches.retain(|batch| batch.stacks > 0);
        for (slot, [left, stacks]) in self.0.iter().enumerate().take(before.max(batches.len())) {
            let batch = batches.get(slot).unwrap_or(&Batch { left: 0, stacks: 0 });
            left.set(state, batch.left);
            stacks.set(state, batch.stacks);
        }
        batches.iter().map(|batch| batch.stacks).sum()
    }
}

pub(crate) fn add(batches: &mut Batches, fresh: Batch) {
    match batches.binary_search_by_key(&fresh.left, |batch| batch.left) {
        Ok(place) => batches[place].stacks += fresh.stacks,
        Err(place) => batches.insert(place, fresh),
    }
}

/// Removes up to `stacks` of those nearest expiry.
pub(crate) fn remove(batches: &mut Batches, mut stacks: u64) {
    for batch in batches {
        let taken = batch.stacks.min(stacks);
        batch.stacks -= taken;
        stacks -= taken;
    }
}
