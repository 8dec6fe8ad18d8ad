//! The half of a search that needs no numbers: the chances and the reward of each state's step, and the words of the
//! states that it leads to, its *arrivals*.

use procchain_model::internal::{Number, Rules};

use super::room::make_room;
use super::templates::{Templates, apply};
use crate::error::BuildError;
use crate::time::ticks::Instants;

/// The most words of arrivals in one batch, or little more. They fit the cache.
const BATCH_WORDS: usize = 1 << 14;

/// The columns so far, but for their targets.
pub(super) struct Departures<'a, S: Number> {
    pub templates: Templates<'a, S>,
    /// The reward record of each column.
    pub records: Vec<u32>,
    pub starts: Vec<u32>,
    pub chances: Vec<S>,
    words: usize,
}

impl<'a, S: Number> Departures<'a, S> {
    pub fn new(rules: &'a Rules<S>, instants: &'a Instants<S>) -> Self {
        let templates = Templates::new(rules, instants);
        Self { templates, records: Vec::new(), starts: vec![0], chances: Vec::new(), words: instants.words }
    }

    pub fn columns(&self) -> usize {
        self.records.len()
    }

    /// Adds the column of `state`, and shows each of its arrivals to `arrive`, the likeliest first. `next` is room for
    /// one.
    #[inline(always)]
    pub fn add(&mut self, state: &[u64], next: &mut [u64], mut arrive: impl FnMut(&[u64])) -> Result<(), BuildError> {
        let moves = self.templates.moves(state)?;
        for (edits, chance) in moves.possible(state.len()) {
            apply(edits, state, next);
            arrive(next);
            self.chances.push(chance.clone());
        }
        self.records.push(moves.reward);
        self.starts.push(self.chances.len() as u32);
        Ok(())
    }

    /// Adds the columns of the states whose words are `sources`, or of as many as fill one batch of `arrivals`.
    pub fn add_batch(&mut self, sources: &[u64], arrivals: &mut Vec<u64>) -> Result<(), BuildError> {
        // Nearly every model fits one word, and a length known to the compiler removes the inner loops.
        match self.words {
            1 => self.add_batch_with(sources, &mut [0], arrivals),
            words => self.add_batch_with(sources, &mut vec![0; words], arrivals),
        }
    }

    #[inline(always)]
    fn add_batch_with(&mut self, sources: &[u64], next: &mut [u64], arrivals: &mut Vec<u64>) -> Result<(), BuildError> {
        for state in sources.chunks_exact(next.len()) {
            self.add(state, next, |arrival| arrivals.extend_from_slice(arrival))?;
            if arrivals.len() >= BATCH_WORDS {
                break;
            }
        }
        Ok(())
    }

    /// Makes room for so many `times` the columns that there are.
    pub fn make_room(&mut self, times: f64) {
        make_room(&mut self.records, times);
        make_room(&mut self.starts, times);
        make_room(&mut self.chances, times);
        self.templates.make_room(times);
    }
}
