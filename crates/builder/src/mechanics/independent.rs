//! Stacks that each have their own timer.

use smallvec::SmallVec;

use crate::state::{Field, Packer};

/// Stacks with the same time left.
#[derive(Clone, Copy)]
pub(crate) struct Batch {
    pub left: u64,
    pub stacks: u64,
}

/// Nearest expiry first.
pub(crate) type Batches = SmallVec<[Batch; 8]>;

/// A `[left, stacks]` pair of fields for each batch there can be.
pub(crate) struct Slots(Vec<[Field; 2]>);

impl Slots {
    pub fn new(slots: u64, duration: u64, max_stacks: u64, packer: &mut Packer) -> Self {
        Self((0..slots).map(|_| [packer.field(duration), packer.field(max_stacks)]).collect())
    }

    pub fn batches(&self, state: &[u64]) -> Batches {
        let batch = |[left, stacks]: &[Field; 2]| Batch { left: left.get(state), stacks: stacks.get(state) };
        self.0.iter().map(batch).take_while(|batch| batch.stacks > 0).collect()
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

    pub fn fields(&self) -> &[[Field; 2]] {
        &self.0
    }
}

pub(crate) fn add(batches: &mut Batches, fresh: Batch) {
    match batches.last_mut() {
        Some(last) if last.left == fresh.left => last.stacks += fresh.stacks,
        _ => batches.push(fresh),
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

/// The ways to give at most `stacks` stacks one of `times` timers each.
pub(crate) fn arrangements(stacks: u64, times: u64) -> f64 {
    (1..=stacks.min(times)).map(|k| (stacks.max(times) + k) as f64 / k as f64).product()
}
