//! What each state earns: its timeline, and the events expected in the step after it. States that earn the same share
//! one *record*. A record's events are a weighted mix of *rows* of counts, which many records can share.

use procchain_model::internal::{Event, Number};
use procchain_solver::internal::Sum;
use rustc_hash::FxHashMap;

use super::room::make_room;
use crate::state::Words;
use crate::time::timeline::Timeline;

/// The reward of each state of a chain.
pub struct Rewards<S> {
    /// Each distinct timeline.
    pub timelines: Vec<Timeline<S>>,
    /// The record of each state.
    pub(crate) of_state: Vec<u32>,
    timeline_of_record: Vec<u32>,
    /// For each record, its first row and where its weights end. It has a weight for each row from the first on.
    mixes: Vec<(u32, usize)>,
    weights: Vec<S>,
    /// For each row, the expected count of each of `events`.
    counts: Vec<S>,
    rows: u32,
    events: Vec<Event>,
    timeline_by_key: FxHashMap<Words, u32>,
}

/// The rewards of a distribution over states.
#[derive(Debug, Clone)]
pub struct MeanRewards<S> {
    /// The probability of each timeline.
    pub timelines: Vec<S>,
    /// The expected count of each event in the next step.
    pub events: Vec<(Event, S)>,
}

impl<S: Number> Rewards<S> {
    pub(crate) fn new(events: Vec<Event>) -> Self {
        Self {
            timelines: Vec::new(),
            of_state: Vec::new(),
            timeline_of_record: Vec::new(),
            mixes: Vec::new(),
            weights: Vec::new(),
            counts: Vec::new(),
            rows: 0,
            events,
            timeline_by_key: FxHashMap::default(),
        }
    }

    /// The index of a timeline. Equal `key`s stand for equal ones.
    pub(crate) fn index_of(&mut self, key: Words, timeline: impl FnOnce() -> Timeline<S>) -> u32 {
        *self.timeline_by_key.entry(key).or_insert_with(|| {
            self.timelines.push(timeline());
            self.timelines.len() as u32 - 1
        })
    }

    /// Adds a record with a row of its own, and returns its number.
    pub(crate) fn add(&mut self, timeline: u32, counts: impl IntoIterator<Item = S>) -> u32 {
        self.add_row(counts);
        self.add_mix(timeline, self.rows - 1, &[S::one()])
    }

    /// The number that the next row will have.
    pub(crate) fn rows(&self) -> u32 {
        self.rows
    }

    pub(crate) fn add_row(&mut self, counts: impl IntoIterator<Item = S>) {
        self.counts.extend(counts);
        self.rows += 1;
    }

    /// Adds a record that mixes the rows from `first_row` on, and returns its number.
    #[inline]
    pub(crate) fn add_mix(&mut self, timeline: u32, first_row: u32, weights: &[S]) -> u32 {
        self.timeline_of_record.push(timeline);
        self.weights.extend_from_slice(weights);
        self.mixes.push((first_row, self.weights.len()));
        self.mixes.len() as u32 - 1
    }

    /// Makes room for so many `times` the records that there are.
    pub(crate) fn make_room(&mut self, times: f64) {
        make_room(&mut self.timeline_of_record, times);
        make_room(&mut self.mixes, times);
        make_room(&mut self.weights, times);
    }

    /// Each row of `record`, with its weight.
    #[inline]
    fn mix_of(&self, record: usize) -> impl Iterator<Item = (usize, &S)> {
        let start = record.checked_sub(1).map_or(0, |before| self.mixes[before].1);
        let (first_row, end) = self.mixes[record];
        (first_row as usize..).zip(&self.weights[start..end])
    }

    /// How many records there are, which is about how many steps had to be worked out.
    pub fn records(&self) -> usize {
        self.mixes.len()
    }

    /// About the memory that they take.
    pub(crate) fn bytes(&self) -> usize {
        let of_timeline = self.timelines.first().map_or(0, |timeline| 150 + 4 * timeline.segments[0].stacks.len());
        size_of::<S>() * (self.weights.len() + self.counts.len())
            + 20 * self.mixes.len()
            + of_timeline * self.timelines.len()
    }

    /// Whether two states earn the same.
    pub fn are_alike(&self, state: usize, other: usize) -> bool {
        let expect_alike = |&event: &Event| self.expected_after(state, event) == self.expected_after(other, event);
        self.of_state[state] == self.of_state[other]
            || self.timeline_of(state) == self.timeline_of(other) && self.events.iter().all(expect_alike)
    }

    /// The index of the timeline of `state`.
    pub fn timeline_of(&self, state: usize) -> usize {
        self.timeline_of_record[self.of_state[state] as usize] as usize
    }

    /// The expected count of `event` in the step after `state`; 0 for an event outside the part.
    pub fn expected_after(&self, state: usize, event: Event) -> S {
        let place = self.events.iter().position(|&other| other == event);
        place.map_or_else(S::zero, |place| {
            let count = |(row, weight): (usize, &S)| self.counts[row * self.events.len() + place].clone() * weight;
            S::total(self.mix_of(self.of_state[state] as usize).map(count))
        })
    }

    /// Sums over a distribution in the arithmetic of `S`.
    pub fn mean_exactly(&self, distribution: &[S]) -> MeanRewards<S> {
        self.mean_by(distribution, S::zero(), |sum, term| *sum += &term, |sum| sum)
    }

    /// Sums are kept as a `T`.
    fn mean_by<T: Clone>(
        &self,
        distribution: &[S],
        zero: T,
        add: impl Fn(&mut T, S),
        value: impl Fn(T) -> S,
    ) -> MeanRewards<S> {
        let mut timelines = vec![zero.clone(); self.timelines.len()];
        let mut rows = vec![zero.clone(); self.rows as usize];
        let mut shares = distribution;
        // Neighbours mostly share a record.
        for records in self.of_state.chunk_by(|a, b| a == b) {
            let own = shares.split_off(..records.len()).unwrap_or_default();
            let mut sum = zero.clone();
            own.iter().for_each(|share| add(&mut sum, share.clone()));
            let record = records[0] as usize;
            let share = value(sum);
            self.mix_of(record).for_each(|(row, weight)| add(&mut rows[row], share.clone() * weight));
            add(&mut timelines[self.timeline_of_record[record] as usize], share);
        }
        let mut events = vec![zero; self.events.len()];
        for (share, counts) in rows.into_iter().map(&value).zip(self.counts.chunks(events.len().max(1))) {
            events.iter_mut().zip(counts).for_each(|(total, count)| add(total, share.clone() * count));
        }
        MeanRewards {
            timelines: timelines.into_iter().map(&value).collect(),
            events: self.events.iter().copied().zip(events.into_iter().map(&value)).collect(),
        }
    }
}

impl Rewards<f64> {
    /// Sums over a distribution with compensation, as one record may stand for millions of states.
    pub fn mean(&self, distribution: &[f64]) -> MeanRewards<f64> {
        self.mean_by(distribution, Sum::default(), Sum::add, Sum::value)
    }
}
