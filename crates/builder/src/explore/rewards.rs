//! What each state earns: its timeline, and the events expected in the step after it. States that earn the same share
//! one record.

use procchain_model::internal::{Event, Number};
use procchain_solver::internal::Sum;
use rustc_hash::FxHashMap;

use crate::state::Words;
use crate::time::timeline::Timeline;

/// The reward of each state of a chain.
pub struct Rewards<S> {
    /// Each distinct timeline.
    pub timelines: Vec<Timeline<S>>,
    /// The record of each state.
    pub(crate) of_state: Vec<u32>,
    timeline_of_record: Vec<u32>,
    /// For each record, the expected count of each of `events`.
    counts: Vec<S>,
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
            counts: Vec::new(),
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

    /// Adds a record, and returns its number.
    pub(crate) fn add(&mut self, timeline: u32, counts: impl IntoIterator<Item = S>) -> u32 {
        self.timeline_of_record.push(timeline);
        self.counts.extend(counts);
        self.timeline_of_record.len() as u32 - 1
    }

    /// The index of the timeline of `state`.
    pub fn timeline_of(&self, state: usize) -> usize {
        self.timeline_of_record[self.of_state[state] as usize] as usize
    }

    /// The expected count of `event` in the step after `state`; 0 for an event outside the part.
    pub fn expected_after(&self, state: usize, event: Event) -> S {
        let place = self.events.iter().position(|&other| other == event);
        place.map_or_else(S::zero, |place| {
            self.counts[self.of_state[state] as usize * self.events.len() + place].clone()
        })
    }

    /// Sums over a distribution in the arithmetic of `S`.
    pub fn mean_exactly(&self, distribution: &[S]) -> MeanRewards<S> {
        let mut weights = vec![S::zero(); self.timeline_of_record.len()];
        self.of_state.iter().zip(distribution).for_each(|(&record, share)| weights[record as usize] += share);
        self.mean_of_records(weights.into_iter())
    }

    fn mean_of_records(&self, weights: impl Iterator<Item = S>) -> MeanRewards<S> {
        let mut timelines = vec![S::zero(); self.timelines.len()];
        let mut events: Vec<_> = self.events.iter().map(|&event| (event, S::zero())).collect();
        for ((weight, &timeline), counts) in weights.zip(&self.timeline_of_record).zip(self.counts.chunks(events.len()))
        {
            timelines[timeline as usize] += &weight;
            events.iter_mut().zip(counts).for_each(|((_, total), count)| *total += &(weight.clone() * count));
        }
        MeanRewards { timelines, events }
    }
}

impl Rewards<f64> {
    /// The probability of each timeline, which is far quicker to find than [`mean`](Self::mean).
    pub fn timeline_weights(&self, distribution: &[f64]) -> Vec<f64> {
        let mut weights = vec![Sum::default(); self.timelines.len()];
        // Neighbours mostly share a timeline, and a short run of them needs no compensation.
        for (first, shares) in (0..).step_by(64).zip(distribution.chunks(64)) {
            let (mut timeline, mut run) = (self.timeline_of(first), 0.0);
            for (state, share) in (first..).zip(shares) {
                if self.timeline_of(state) != timeline {
                    weights[std::mem::replace(&mut timeline, self.timeline_of(state))].add(std::mem::take(&mut run));
                }
                run += share;
            }
            weights[timeline].add(run);
        }
        weights.into_iter().map(Sum::value).collect()
    }

    /// Sums over a distribution with compensation, as one record may stand for millions of states.
    pub fn mean(&self, distribution: &[f64]) -> MeanRewards<f64> {
        let mut weights = vec![Sum::default(); self.timeline_of_record.len()];
        self.of_state.iter().zip(distribution).for_each(|(&record, &share)| weights[record as usize].add(share));
        self.mean_of_records(weights.into_iter().map(Sum::value))
    }
}
