//! Numbers for packed states, in order of discovery.

use hashbrown::HashTable;
use rustc_hash::FxHashMap;

/// Table slots for each state found at which a direct table starts to pay. Untouched slots take no memory.
const SLOTS_PER_STATE: usize = 256;

/// The table takes address space for every key, of which a 32-bit machine has little.
const MAX_DIRECT_BITS: u32 = if usize::BITS < 64 { 24 } else { 29 };

/// The keys on a page. Their numbers fill one cache line.
const PAGE: u64 = 16;

/// Numbers for keys of one word, on *pages* of keys that differ only in the lowest bits of one field. Where that field
/// takes nearly every value, as a clock does, so few pages are needed that finding one stays within the cache. At worst
/// each key has a page to itself.
struct Pages {
    /// The field's lowest bit.
    shift: u32,
    /// Where each page begins among the slots, by its lowest key.
    starts: FxHashMap<u64, usize>,
    /// One more than the number of each key.
    slots: Vec<u32>,
}

impl Pages {
    #[inline(always)]
    fn slot(&mut self, key: u64) -> &mut u32 {
        let line = (key >> self.shift) % PAGE;
        let lowest = key - (line << self.shift);
        let start = self.starts.get(&lowest).copied().unwrap_or_else(|| self.add(lowest));
        &mut self.slots[start + line as usize]
    }

    #[cold]
    fn add(&mut self, lowest: u64) -> usize {
        let start = self.slots.len();
        self.slots.extend([0; PAGE as usize]);
        self.starts.insert(lowest, start);
        start
    }
}

/// A key's hash beside its number, so that neither a search nor a growing table has to fetch the key.
#[derive(Clone, Copy)]
#[repr(Rust, packed(4))]
struct Entry {
    hash: u64,
    number: u32,
}

/// A set of keys, each `width` words long.
pub(crate) struct Index {
    width: usize,
    count: u32,
    keys: Vec<u64>,
    hashed: HashTable<Entry>,
    /// Once in use, one more than the number of each key, at the key itself.
    direct: Vec<u32>,
    direct_slots: Option<usize>,
    rare_bits: u32,
    /// While in use, these stand in for `hashed`.
    pages: Option<Pages>,
}

impl Index {
    /// For keys of `width` words. If they use few enough `bits`, a large index takes a slot for every key there can be.
    pub fn new(width: usize, bits: Option<u32>) -> Self {
        let direct_slots = bits.filter(|&bits| bits <= MAX_DIRECT_BITS).map(|bits| 1 << bits);
        Self {
            width,
            count: 0,
            keys: Vec::new(),
            hashed: HashTable::new(),
            direct: Vec::new(),
            direct_slots,
            rare_bits: 0,
            pages: None,
        }
    }

    /// As [`new`](Self::new), with more `rare` bits above the others. Those are set in only a few keys, so their slots
    /// take address space but no memory.
    pub fn with_rare_bits(width: usize, bits: Option<u32>, rare: u32) -> Self {
        Self { rare_bits: rare, ..Self::new(width, bits.map(|bits| bits + rare)) }
    }

    /// One that never takes a slot for every key.
    pub fn hashed(width: usize) -> Self {
        Self::new(width, None)
    }

    /// For keys as in [`new`](Self::new), with a field that begins at the bit `shift` and takes nearly every value.
    pub fn with_clock(width: usize, bits: Option<u32>, shift: u32) -> Self {
        let index = Self::new(width, bits);
        let pages = Pages { shift, starts: FxHashMap::default(), slots: Vec::new() };
        Self { pages: (width == 1 && index.direct_slots.is_none()).then_some(pages), ..index }
    }

    #[inline]
    pub fn key(&self, number: u32) -> &[u64] {
        &self.keys[number as usize * self.width..][..self.width]
    }

    /// The words of each key in turn.
    #[inline]
    pub fn keys(&self) -> &[u64] {
        &self.keys
    }

    #[inline]
    pub fn width(&self) -> usize {
        self.width
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.count as usize
    }

    /// About the memory that it takes.
    pub fn bytes(&self) -> usize {
        let of_pages = self.pages.as_ref().map_or(0, |pages| 4 * pages.slots.len() + 24 * pages.starts.len());
        8 * self.keys.len() + self.hashed.allocation_size() + of_pages
    }

    pub fn into_keys(self) -> Vec<u64> {
        self.keys
    }

    /// The number of `key`. One not seen before gets the next.
    #[inline(always)]
    pub fn number(&mut self, key: &[u64]) -> u32 {
        let slot = match (self.direct.get_mut(key[0] as usize), &mut self.pages) {
            (Some(slot), _) => slot,
            (None, Some(pages)) => pages.slot(key[0]),
            (None, None) => return self.find(key).unwrap_or_else(|| self.insert(key)),
        };
        if *slot == 0 {
            self.count += 1;
            *slot = self.count;
            self.keys.push(key[0]);
        }
        *slot - 1
    }

    /// The number of `key`, if it has one. Only while the keys are hashed, as in a [`hashed`](Self::hashed) index
    /// they always are.
    #[inline(always)]
    pub fn find(&self, key: &[u64]) -> Option<u32> {
        debug_assert!(self.direct.is_empty() && self.pages.is_none());
        let hash = hash(key);
        let is_key = |entry: &Entry| entry.hash == hash && (key.len() == 1 || self.key(entry.number) == key);
        self.hashed.find(hash, is_key).map(|entry| entry.number)
    }

    fn insert(&mut self, key: &[u64]) -> u32 {
        let (hash, next) = (hash(key), self.count);
        self.count += 1;
        self.hashed.insert_unique(hash, Entry { hash, number: next }, |entry| entry.hash);
        self.keys.extend_from_slice(key);
        if let Some(slots) =
            self.direct_slots.filter(|&slots| slots >> self.rare_bits <= self.keys.len() * SLOTS_PER_STATE)
        {
            self.hashed = HashTable::new();
            self.direct = vec![0; slots];
            self.keys.iter().zip(1..).for_each(|(&key, number)| self.direct[key as usize] = number);
        }
        next
    }
}

/// Each step can be undone, so no two keys of one word have the same hash.
#[inline(always)]
pub(super) fn hash(key: &[u64]) -> u64 {
    hash_after(0, key)
}

/// The hash of a key whose first words had the hash `earlier`, and which ends in `words`.
#[inline(always)]
pub(super) fn hash_after(earlier: u64, words: &[u64]) -> u64 {
    words.iter().fold(earlier, |hash, word| {
        let mixed = hash ^ word;
        let mixed = (mixed ^ (mixed >> 29)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        mixed ^ (mixed >> 32)
    })
}
