//! Which packed states have been seen, in about a bit each.
//!
//! A *page* is the 64 states that differ only in their lowest six bits. Those hold the first timer, most of whose
//! values occur with any values of the rest. So the pages are few and full, and stay in the cache where a table of
//! states would not.

use super::index::{hash, hash_after};

const PAGE_BITS: u32 = 6;

/// A bit for each state of so many bits takes 8 MB.
const MAX_DIRECT_BITS: u32 = 26;

/// The hashed pages are spread over this many tables, so that growing one takes little more memory.
const TABLES: usize = 64;

/// What a page takes in a table that is as full as it gets.
const BYTES_PER_PAGE: usize = 22;

/// Each page has a word, with a bit for each of its states.
///
/// It is exact for states of one word. Two pages of longer ones may have the same hash, with a chance of about one in a
/// million in the largest set. Those are only ever counted, and the count would then fall a little short.
pub(super) struct StateSet {
    /// For states of few bits: every page there can be.
    direct: Vec<u64>,
    /// For others: by the hash of the page.
    tables: [Table; TABLES],
}

impl StateSet {
    /// For states that use so many `bits`.
    pub fn new(bits: u32) -> Self {
        let direct = vec![0; if bits <= MAX_DIRECT_BITS { 1 << bits.saturating_sub(PAGE_BITS) } else { 0 }];
        Self { direct, tables: std::array::from_fn(|_| Table::with_slots(4)) }
    }

    /// About the memory that it takes.
    pub fn bytes(&self) -> usize {
        BYTES_PER_PAGE * self.tables.iter().map(|table| table.pages).sum::<usize>()
    }

    /// Brings the pages of `states` into the cache. Waiting for many at once takes little longer than for one.
    #[inline(always)]
    pub fn fetch<'a>(&self, states: impl Iterator<Item = &'a [u64]>) {
        if self.direct.is_empty() {
            let first_slot = |hash: u64| {
                let table = &self.tables[hash as usize % TABLES];
                table.slots[table.home(hash)].bits
            };
            std::hint::black_box(states.map(hash_of_page).map(first_slot).fold(0, u64::wrapping_add));
        }
    }

    /// Whether `state` is new.
    #[inline(always)]
    pub fn insert(&mut self, state: &[u64]) -> bool {
        let bits = if self.direct.is_empty() {
            let hash = hash_of_page(state);
            self.tables[hash as usize % TABLES].page(hash)
        } else {
            &mut self.direct[(state[0] >> PAGE_BITS) as usize]
        };
        let bit = 1 << (state[0] % (1 << PAGE_BITS));
        std::mem::replace(bits, *bits | bit) & bit == 0
    }
}

#[inline(always)]
fn hash_of_page(state: &[u64]) -> u64 {
    hash_after(hash(&[state[0] >> PAGE_BITS]), &state[1..])
}

/// A page, or with no bits an empty place.
#[derive(Clone, Copy, Default)]
struct Slot {
    hash: u64,
    bits: u64,
}

/// Each page is in the first free slot from its *home* on. A library's table would not say where that is, and so could
/// not be fetched ahead.
struct Table {
    /// As many as a power of two.
    slots: Vec<Slot>,
    pages: usize,
}

impl Table {
    fn with_slots(slots: usize) -> Self {
        Self { slots: vec![Slot::default(); slots], pages: 0 }
    }

    /// By the highest bits of the `hash`, since the lowest chose the table.
    #[inline(always)]
    fn home(&self, hash: u64) -> usize {
        (hash >> (u64::BITS - self.slots.len().trailing_zeros())) as usize
    }

    /// The bits of the page with this `hash`, of which the caller must leave one set.
    #[inline(always)]
    fn page(&mut self, hash: u64) -> &mut u64 {
        if 4 * self.pages >= 3 * self.slots.len() {
            self.grow();
        }
        let mut place = self.home(hash);
        while self.slots[place].hash != hash && self.slots[place].bits != 0 {
            place = (place + 1) & (self.slots.len() - 1);
        }
        let slot = &mut self.slots[place];
        self.pages += usize::from(slot.bits == 0);
        slot.hash = hash;
        &mut slot.bits
    }

    #[cold]
    fn grow(&mut self) {
        let smaller = std::mem::replace(self, Self::with_slots(2 * self.slots.len()));
        smaller.slots.iter().filter(|slot| slot.bits != 0).for_each(|slot| *self.page(slot.hash) = slot.bits);
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn a_state_is_new_once_whatever_its_length() {
        for (bits, words) in [(20, 1), (64, 1), (128, 2)] {
            let mut set = StateSet::new(bits);
            let mut seen = HashSet::new();
            for count in 0..200_000_u64 {
                let state = &[count * count % 100_003 * 7, count % 3][..words];
                assert_eq!(set.insert(state), seen.insert(state.to_vec()));
            }
        }
    }
}
