//! States packed into the bits of a few words.

use smallvec::SmallVec;

/// One state.
pub(crate) type Words = SmallVec<[u64; 2]>;

/// Nearly every state is one word, whose copy needs no call to copy memory.
#[inline(always)]
pub(crate) fn copy_of(state: &[u64]) -> Words {
    match *state {
        [word] => Words::from_buf_and_len([word, 0], 1),
        _ => Words::from_slice(state),
    }
}

/// Some bits of one word. A field of no bits always reads 0.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Field {
    word: usize,
    shift: u32,
    mask: u64,
}

impl Field {
    #[inline(always)]
    pub fn get(self, state: &[u64]) -> u64 {
        state[self.word] >> self.shift & self.mask
    }

    #[inline(always)]
    pub fn set(self, state: &mut [u64], value: u64) {
        assert!(value <= self.mask, "a value would spill into the next field");
        state[self.word] = state[self.word] & !(self.mask << self.shift) | value << self.shift;
    }

    pub fn fill(self, state: &mut [u64]) {
        self.set(state, self.mask);
    }

    /// The word that it is in.
    pub fn word(self) -> usize {
        self.word
    }

    /// The place of its lowest bit.
    pub fn shift(self) -> u32 {
        self.shift
    }

    pub fn bits(self) -> u32 {
        self.mask.count_ones()
    }

    pub fn is_used(self) -> bool {
        self.mask != 0
    }
}

/// Hands out fields.
#[derive(Clone, Default)]
pub(crate) struct Packer {
    /// The word that is being filled, and how far.
    open_word: usize,
    used_bits: u32,
    last_word: usize,
}

impl Packer {
    /// A field for values up to `most`.
    pub fn field(&mut self, most: u64) -> Field {
        let bits = u64::BITS - most.leading_zeros();
        if bits == 0 {
            return Field::default();
        }
        if self.used_bits + bits > u64::BITS {
            self.open_word = self.whole_word().word;
            self.used_bits = 0;
        }
        self.used_bits += bits;
        Field { word: self.open_word, shift: self.used_bits - bits, mask: u64::MAX >> (u64::BITS - bits) }
    }

    pub fn whole_word(&mut self) -> Field {
        self.last_word += 1;
        Field { word: self.last_word, shift: 0, mask: u64::MAX }
    }

    pub fn words(&self) -> usize {
        self.last_word + 1
    }

    /// An upper bound on the bits in use.
    pub fn bits(&self) -> u32 {
        self.last_word as u32 * u64::BITS + self.used_bits
    }
}
