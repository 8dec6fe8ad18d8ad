//! What each outcome of a step has earned, for questions that the means of a step do not answer.
//!
//! An outcome keeps its *tally* in words past its state, one for each *column*. So it merges only with outcomes that
//! earned the same. A column holds a float, but that of one `Gain` *points* into a list of the step's sums, since those
//! may be symbols.

use procchain_model::internal::{Event, Number, Set};

use super::outcome::Branches;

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

impl Tallied {
    fn has_one_column(self, gain: usize) -> bool {
        self.drawn.contains(gain) || self.with_variance == Some(gain)
    }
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
    /// The limit on the outcomes of a step that keeps it.
    pub(super) fn branches(&self) -> Branches {
        if self.tallied.drawn.is_empty() { Branches::USUAL } else { Branches::WITH_DRAWN_GAINS }
    }

    /// For a step that counts these `events`, from states of so many `words`.
    pub fn new(tallied: Tallied, events: &[Event], words: usize) -> Self {
        let mut tally = Self { tallied, first_word: words, ..Self::default() };
        for &event in events {
            let (is_tallied, shared) = match event {
                Event::Gain { gain, .. } if tallied.has_one_column(gain) => (true, tally.column_of_gain(gain)),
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

    /// As [`add`](Self::add), for the `amount` of a `Gain`. `sums` begin with 0.
    pub fn add_amount<S: Number>(&self, outcome: &mut [u64], place: usize, amount: &S, sums: &mut Vec<S>) {
        match self.column_of.get(place) {
            Some(&Some(column)) if self.points(column) => {
                let pointer = &mut outcome[self.first_word + column];
                let sum = sums[*pointer as usize].clone() + amount;
                *pointer = sums.iter().position(|known| *known == sum).unwrap_or_else(|| {
                    sums.push(sum);
                    sums.len() - 1
                }) as u64;
            }
            _ => self.add(outcome, place, amount.approx()),
        }
    }

    fn points(&self, column: usize) -> bool {
        matches!(self.heads[column], Event::Gain { gain, .. } if !self.tallied.has_one_column(gain))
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
    pub fn count<S: Number>(&self, outcome: &[u64], event: Event, sums: &[S]) -> S {
        match self.heads.iter().position(|&head| head == event) {
            Some(column) if self.points(column) => sums[outcome[self.first_word + column] as usize].clone(),
            Some(column) => S::from_float(self.read(outcome, column)),
            None => S::zero(),
        }
    }

    /// What effects have added to a `gain` that has one column.
    pub fn gained(&self, outcome: &[u64], gain: usize) -> f64 {
        self.column_of_gain(gain).map_or(0.0, |column| self.read(outcome, column))
    }

    pub fn variance(&self, outcome: &[u64]) -> f64 {
        self.tallied.with_variance.map_or(0.0, |_| self.read(outcome, self.columns - 1))
    }
}
