//! Which packed states have been seen, in about a bit each.
//!
//! A *page* is the 64 states that differ only in their lowest six bits. Those hold the first timer, most of whose
//! values occur with any values of the rest. So the pages are few and full, and stay in the cache where a table of
//! states would not.

use hashbrown::HashTable;

use super::index::{Index, hash};
use crate::state::Words;

const PAGE_BITS: u32 = 6;

/// A bit for each state of so many bits takes 8 MB.
const MAX_DIRECT_BITS: u32 = 26;

/// Each page has a word, with a bit for each of its states.
pub(super) struct StateSet {
    /// For states of few bits: every page there can be.
    direct: Vec<u64>,
    /// For other states of one word: the hash of each page, which no other has, beside its bits.
    narrow: HashTable<[u64; 2]>,
    /// For longer ones: the number of each page, and the bits by number.
    wide: (Index, Vec<u64>),
}

impl StateSet {
    /// For states that use `bits` bits of their `words`.
    pub fn new(words: usize, bits: u32) -> Self {
        let direct = vec![0; if bits <= MAX_DIRECT_BITS { 1 << bits.saturating_sub(PAGE_BITS) } else { 0 }];
        Self { direct, narrow: HashTable::new(), wide: (Index::new(words, u32::MAX), Vec::new()) }
    }

    /// About the memory that it takes.
    pub fn bytes(&self) -> usize {
        self.narrow.allocation_size() + self.wide.0.bytes() + 8 * self.wide.1.len()
    }

    /// Whether `state` is new.
    #[inline(always)]
    pub fn insert(&mut self, state: &[u64]) -> bool {
        let bits = match state {
            [word] if !self.direct.is_empty() => &mut self.direct[(word >> PAGE_BITS) as usize],
            [word] => self.narrow_page(hash(&[word >> PAGE_BITS])),
            _ => self.wide_page(state),
        };
        let bit = 1 << (state[0] % (1 << PAGE_BITS));
        std::mem::replace(bits, *bits | bit) & bit == 0
    }

    #[inline(always)]
    fn narrow_page(&mut self, hash: u64) -> &mut u64 {
        match self.narrow.find_entry(hash, |page| page[0] == hash) {
            Ok(known) => &mut known.into_mut()[1],
            Err(absent) => &mut absent.into_table().insert_unique(hash, [hash, 0], |page| page[0]).into_mut()[1],
        }
    }

    fn wide_page(&mut self, state: &[u64]) -> &mut u64 {
        let (pages, bits) = &mut self.wide;
        let mut page = Words::from_slice(state);
        page[0] >>= PAGE_BITS;
        let number = pages.number(&page, bits.len() as u32) as usize;
        bits.resize(bits.len().max(number + 1), 0);
        &mut bits[number]
    }
}
