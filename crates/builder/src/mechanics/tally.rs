//! What each outcome of a step has earned, for questions that the means of a step do not answer.
//!
//! An outcome keeps its *tally* in words past its state, one for each *column*. So it merges only with outcomes that
//! earned the same.

use procchain_model::internal::{Event, Set};

/// What to tally.
#[derive(Clone, Copy, Default)]
pub(crate) struct Tallied {
    /// Every attempt, success and `Gain`, with a `Between` at its mean.
    pub events: bool,
    /// Gains whose every `Between` is drawn, so that each of its values is an outcome. Each has one column.
    pub drawn: Set,
    /// A gain that has one column, with each `Between` at its mean, and another for the variance which that leaves out.
    pub with_variance: Option<usize>,
}

/// The columns of a tally. The default has none.
#[derive(Clone, Default)]
pub(crate) struct Tally {
    pub tallied: Tallied,
    pub columns: usize,
    first_word: usize,
    /// By the place of each event.
    column_of: Vec<Option<usize>>,
    /// Each column's first event.
    heads: Vec<Event>,
}

impl Tally {
    /// For a step that counts these `events`, from states of so many `words`.
    pub fn new(tallied: Tallied, events: &[Event], words: usize) -> Self {
        let mut tally = Self { tallied, first_word: words, ..Self::default() };
        for &event in events {
            let (is_tallied, shared) = match event {
                Event::Gain { gain, .. } if tallied.drawn.contains(gain) || tallied.with_variance == Some(gain) => {
                    (true, tally.column_of_gain(gain))
                }
                Event::Gain { .. } | Event::Attempt(_) | Event::Success(_) => (tallied.events, None),
                _ => (false, None),
            };
            tally.column_of.push(shared.or(is_tallied.then_some(tally.heads.len())));
            tally.heads.extend((is_tallied && shared.is_none()).then_some(event));
        }
        Self { columns: tally.heads.len() + usize::from(tallied.with_variance.is_some()), ..tally }
    }

    fn column_of_gain(&self, gain: usize) -> Option<usize> {
        self.heads.iter().position(|head| matches!(*head, Event::Gain { gain: other, .. } if other == gain))
    }

    /// Adds `amount` to the column of the event with this `place`, if it has one.
    #[inline(always)]
    pub fn add(&self, outcome: &mut [u64], place: usize, amount: f64) {
        if let Some(&Some(column)) = self.column_of.get(place) {
            self.add_to(outcome, column, amount);
        }
    }

    pub fn add_variance(&self, outcome: &mut [u64], gain: usize, variance: f64) {
        if self.tallied.with_variance == Some(gain) {
            self.add_to(outcome, self.columns - 1, variance);
        }
    }

    fn add_to(&self, outcome: &mut [u64], column: usize, amount: f64) {
        outcome[self.first_word + column] = (self.read(outcome, column) + amount).to_bits();
    }

    fn read(&self, outcome: &[u64], column: usize) -> f64 {
        f64::from_bits(outcome[self.first_word + column])
    }

    /// The count of `event`. Where the effects of a gain share a column, the first has it all.
    pub fn count(&self, outcome: &[u64], event: Event) -> f64 {
        self.heads.iter().position(|&head| head == event).map_or(0.0, |column| self.read(outcome, column))
    }

    /// What effects have added to a `gain` that has one column.
    pub fn gained(&self, outcome: &[u64], gain: usize) -> f64 {
        self.column_of_gain(gain).map_or(0.0, |column| self.read(outcome, column))
    }

    pub fn variance(&self, outcome: &[u64]) -> f64 {
        self.tallied.with_variance.map_or(0.0, |_| self.read(outcome, self.columns - 1))
    }
}
