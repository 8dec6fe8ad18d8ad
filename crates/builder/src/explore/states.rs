//! The states that a search has found, numbered in order of discovery.

use super::index::Index;
use crate::state::Words;

/// Turns a state into its *key*, which is equal for states whose floats differ only by rounding.
pub(crate) type Rounding<'a> = Box<dyn Fn(&mut [u64]) + Send + Sync + 'a>;

pub(crate) struct States<'a> {
    index: Index,
    /// Where states hold floats: the rounding, and the state that first led to each key. Going on from that one keeps
    /// the rounding from adding up.
    unrounded: Option<(Rounding<'a>, Vec<u64>)>,
}

impl<'a> States<'a> {
    /// For states that are their own keys. The `index` is empty.
    pub fn new(index: Index) -> Self {
        Self { index, unrounded: None }
    }

    /// For states of so many `words` that hold floats.
    pub fn with_rounding(words: usize, rounding: Rounding<'a>) -> Self {
        Self { index: Index::hashed(words), unrounded: Some((rounding, Vec::new())) }
    }

    /// The size of each.
    pub fn words(&self) -> usize {
        self.index.width()
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.index.len()
    }

    /// About the memory that they take.
    pub fn bytes(&self) -> usize {
        self.index.bytes() + self.unrounded.as_ref().map_or(0, |(_, words)| size_of_val(&words[..]))
    }

    /// The words of each in turn.
    #[inline]
    pub fn all(&self) -> &[u64] {
        self.unrounded.as_ref().map_or(self.index.keys(), |(_, words)| words)
    }

    #[inline]
    pub fn get(&self, number: usize) -> &[u64] {
        &self.all()[number * self.words()..][..self.words()]
    }

    pub fn into_words(self) -> Vec<u64> {
        self.unrounded.map_or_else(|| self.index.into_keys(), |(_, words)| words)
    }

    /// The number of `state`, which is the next one if it is new.
    #[inline(always)]
    pub fn number(&mut self, state: &[u64]) -> u32 {
        let Some((round, unrounded)) = &mut self.unrounded else { return self.index.number(state) };
        let mut key = Words::from_slice(state);
        round(&mut key);
        let known = self.index.len();
        let number = self.index.number(&key);
        if number as usize == known {
            unrounded.extend_from_slice(state);
        }
        number
    }

    /// Adds the number of each state in `words` to `numbers`. In so tight a loop, many wait for memory at once.
    pub fn number_all(&mut self, words: &[u64], numbers: &mut Vec<u32>) {
        match self.words() {
            1 => numbers.extend(words.iter().map(|&word| self.number(&[word]))),
            width => numbers.extend(words.chunks_exact(width).map(|state| self.number(state))),
        }
    }
}
