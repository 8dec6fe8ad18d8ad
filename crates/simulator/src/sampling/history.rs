//! Mean stacks against the time from the pull.

use procchain_model::internal::SAME_MOMENT;

use super::sample::Measured;
use super::sightings::UNSEEN_EVENTS;
use crate::engine::State;

/// The stacks of each buff at evenly spaced times, summed over fights. The sums are whole, so their order does not
/// matter.
pub(super) struct History {
    /// For each buff and time, how much the sum of the stacks and that of their squares rise from the time before.
    rises: Vec<Vec<[i64; 2]>>,
    stacks: Vec<i64>,
    per_unit: f64,
    fights: u64,
}

impl History {
    pub fn new(buffs: usize, samples: usize, spacing: Option<f64>) -> Self {
        let rises = vec![vec![[0; 2]; samples]; if samples > 0 { buffs } else { 0 }];
        Self { rises, stacks: vec![0; buffs], per_unit: spacing.map_or(0.0, f64::recip), fights: 0 }
    }

    pub fn begin_fight(&mut self) {
        self.stacks.fill(0);
        self.fights += 1;
    }

    #[inline]
    pub fn note(&mut self, state: &State) {
        if self.rises.is_empty() || state.changed.is_empty() {
            return;
        }
        // The first sample at or after now. A cast is much faster than `ceil` on the baseline x86.
        let sample = ((state.time() - SAME_MOMENT) * self.per_unit + 1.0) as u32 as usize;
        for buff in state.changed.iter() {
            let before = self.stacks[buff];
            let after = i64::from(state.buffs[buff].stacks);
            self.stacks[buff] = after;
            if let Some([sum, squares]) = self.rises[buff].get_mut(sample) {
                *sum = *sum + after - before;
                *squares = squares.wrapping_add(after * after - before * before);
            }
        }
    }

    pub fn merge(&mut self, other: &Self) {
        self.fights += other.fights;
        let own = self.rises.iter_mut().flatten().flatten();
        let added = other.rises.iter().flatten().flatten();
        own.zip(added).for_each(|(own, added)| *own = own.wrapping_add(*added));
    }

    pub fn means(&self) -> Vec<Vec<Measured>> {
        let fights = self.fights as f64;
        let step = |sums: &mut [f64; 2], rise: &[i64; 2]| {
            *sums = [sums[0] + rise[0] as f64, sums[1] + rise[1] as f64];
            let [value, mean_square] = sums.map(|sum| sum / fights);
            let error = ((mean_square - value * value).max(0.0) / (fights - 1.0)).sqrt();
            Some(Measured { value, error: error.hypot(UNSEEN_EVENTS / fights) })
        };
        self.rises.iter().map(|rises| rises.iter().scan([0.0; 2], step).collect()).collect()
    }
}
