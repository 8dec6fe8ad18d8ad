//! Numbers for packed states, in order of discovery.

use std::hash::Hasher;

use hashbrown::HashTable;
use rustc_hash::FxHasher;

/// Table slots for each state found at which a direct table starts to pay. Untouched slots take no memory.
const SLOTS_PER_STATE: usize = 256;

const MAX_DIRECT_BITS: u32 = 29;

/// A set of keys, each `width` words long.
pub(crate) struct Index {
    width: usize,
    keys: Vec<u64>,
    hashed: HashTable<u32>,
    /// Once in use, one more than the number of each key, at the key itself.
    direct: Vec<u32>,
    direct_slots: Option<usize>,
}

impl Index {
    /// For keys that use `bits` bits of their `width` words.
    pub fn new(width: usize, bits: u32) -> Self {
        let direct_slots = (bits <= MAX_DIRECT_BITS).then(|| 1 << bits);
        Self { width, keys: Vec::new(), hashed: HashTable::new(), direct: Vec::new(), direct_slots }
    }

    #[inline]
    pub fn key(&self, number: u32) -> &[u64] {
        &self.keys[number as usize * self.width..][..self.width]
    }

    pub fn into_keys(self) -> Vec<u64> {
        self.keys
    }

    /// The number of `key`. One not seen before gets `next`, which is how many there are.
    #[inline(always)]
    pub fn number(&mut self, key: &[u64], next: u32) -> u32 {
        let Some(slot) = self.direct.get_mut(key[0] as usize) else { return self.hashed_number(key, next) };
        if *slot == 0 {
            *slot = next + 1;
            self.keys.push(key[0]);
        }
        *slot - 1
    }

    fn hashed_number(&mut self, key: &[u64], next: u32) -> u32 {
        let stored = |&number: &u32| &self.keys[number as usize * self.width..][..self.width];
        if let Some(&number) = self.hashed.find(hash(key), |number| stored(number).iter().eq(key)) {
            return number;
        }
        self.hashed.insert_unique(hash(key), next, |number| hash(stored(number)));
        self.keys.extend_from_slice(key);
        if let Some(slots) = self.direct_slots.filter(|&slots| slots <= self.keys.len() * SLOTS_PER_STATE) {
            self.hashed = HashTable::new();
            self.direct = vec![0; slots];
            self.keys.iter().zip(1..).for_each(|(&key, number)| self.direct[key as usize] = number);
        }
        next
    }
}

#[inline]
fn hash(key: &[u64]) -> u64 {
    let mut hasher = FxHasher::default();
    // Fx alone leaves keys that differ only in high fields too alike.
    key.iter().for_each(|&word| hasher.write_u64(word ^ (word >> 29)));
    hasher.finish()
}
