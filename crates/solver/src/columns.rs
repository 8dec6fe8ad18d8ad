//! Compressed sparse columns with 32-bit indices: the sweeps are bound by memory traffic.

use std::ops::Range;

/// The most states in a chain. The search for classes keeps two flags in each 32-bit index.
pub const MAX_STATES: usize = (1 << 30) - 2;

/// The transitions out of each state, none of probability 0 and no two to the same target.
///
/// A self-loop comes first in its column. Otherwise the likeliest transition should, which makes searches follow
/// countdowns to their end; only speed depends on that.
#[derive(Debug, Clone)]
pub struct Columns<S> {
    starts: Vec<u32>,
    targets: Vec<u32>,
    chances: Vec<S>,
}

impl<S> Columns<S> {
    /// Column `j` is the entries `starts[j]..starts[j + 1]`.
    pub fn new(starts: Vec<u32>, mut targets: Vec<u32>, mut chances: Vec<S>) -> Self {
        for (state, bounds) in starts.windows(2).enumerate() {
            let entries = bounds[0] as usize..bounds[1] as usize;
            if let Some(at) = targets[entries.clone()].iter().position(|&target| target as usize == state) {
                targets[entries.clone()][..=at].rotate_right(1);
                chances[entries][..=at].rotate_right(1);
            }
        }
        Self { starts, targets, chances }
    }

    /// Collects columns of `(target, chance)`.
    pub fn collect(columns: impl IntoIterator<Item = impl IntoIterator<Item = (u32, S)>>) -> Self {
        let mut starts = vec![0];
        let mut entries = (Vec::new(), Vec::new());
        for column in columns {
            entries.extend(column);
            starts.push(entries.0.len() as u32);
        }
        Self::new(starts, entries.0, entries.1)
    }

    /// The chain of some `states`, which lead to no others. `places` has the number that each of them gets.
    pub fn select(&self, states: impl Iterator<Item = usize> + Clone, places: &[u32]) -> Self
    where
        S: Clone,
    {
        let mut starts = vec![0];
        let transitions = states.clone().map(|state| self.entries(state).len()).sum();
        let mut targets = Vec::with_capacity(transitions);
        let mut chances = Vec::with_capacity(transitions);
        for column in states.map(|state| self.column(state)) {
            targets.extend(column.0.iter().map(|&target| places[target as usize]));
            chances.extend(column.1.iter().cloned());
            starts.push(targets.len() as u32);
        }
        Self { starts, targets, chances }
    }

    /// This chain and one more state, with these `moves` to the others.
    pub(crate) fn with_state(&self, moves: impl Iterator<Item = (u32, S)>) -> Self
    where
        S: Clone,
    {
        let mut entries = (self.targets.clone(), self.chances.clone());
        entries.extend(moves);
        let starts = self.starts.iter().copied().chain([entries.0.len() as u32]).collect();
        Self { starts, targets: entries.0, chances: entries.1 }
    }

    /// Gives the last state other `moves`, of which one to itself must come first.
    pub(crate) fn replace_last(&mut self, moves: impl IntoIterator<Item = (u32, S)>) {
        let last = self.states() - 1;
        self.targets.truncate(self.starts[last] as usize);
        self.chances.truncate(self.starts[last] as usize);
        for (target, chance) in moves {
            self.targets.push(target);
            self.chances.push(chance);
        }
        self.starts[last + 1] = self.targets.len() as u32;
    }

    /// The number of states.
    pub fn states(&self) -> usize {
        self.starts.len() - 1
    }

    /// The number of transitions.
    pub fn transitions(&self) -> usize {
        self.targets.len()
    }

    #[inline]
    pub(crate) fn entries(&self, state: usize) -> Range<usize> {
        self.starts[state] as usize..self.starts[state + 1] as usize
    }

    #[inline]
    pub(crate) fn all_targets(&self) -> &[u32] {
        &self.targets
    }

    /// Where each column starts, and the targets.
    pub(crate) fn pattern(&self) -> (&[u32], &[u32]) {
        (&self.starts, &self.targets)
    }

    /// How many transitions lead to each state, up to 255.
    pub(crate) fn ways_in(&self) -> Vec<u8> {
        let mut ways = vec![0_u8; self.states()];
        self.targets.iter().for_each(|&target| ways[target as usize] = ways[target as usize].saturating_add(1));
        ways
    }

    /// The targets and chances out of `state`.
    #[inline]
    pub fn column(&self, state: usize) -> (&[u32], &[S]) {
        let entries = self.entries(state);
        (&self.targets[entries.clone()], &self.chances[entries])
    }

    /// The transitions out of `state`, as `(target, chance)`.
    #[inline]
    pub fn moves(&self, state: usize) -> impl Iterator<Item = (usize, &S)> {
        let (targets, chances) = self.column(state);
        targets.iter().map(|&target| target as usize).zip(chances)
    }

    /// The transitions out of `state` but for its self-loop.
    #[inline]
    pub(crate) fn exits(&self, state: usize) -> impl Iterator<Item = (usize, &S)> {
        self.moves(state).filter(move |&(target, _)| target != state)
    }

    /// The states that can be reached from `starts`, nearest first, going on only from those that `lead_on`.
    pub fn reach(&self, starts: impl IntoIterator<Item = usize>, leads_on: impl Fn(usize) -> bool) -> Vec<usize> {
        let mut is_seen = vec![false; self.states()];
        let mut next = 0;
        let mut is_new = |state: &usize| !std::mem::replace(&mut is_seen[*state], true);
        let mut reached: Vec<usize> = starts.into_iter().filter(&mut is_new).collect();
        while let Some(&state) = reached.get(next) {
            if leads_on(state) {
                reached.extend(self.moves(state).map(|(target, _)| target).filter(&mut is_new));
            }
            next += 1;
        }
        reached
    }

    /// Each column then lists the transitions into its state, with what is `kept` of their chances.
    pub(crate) fn transposed_with<T: Clone + Default>(&self, kept: impl Fn(&S) -> T) -> Columns<T> {
        // The starts lie one place late, and each moves on as its column fills, until it is the start of the next.
        let mut starts = vec![0_u32; self.states() + 2];
        self.targets.iter().for_each(|&target| starts[target as usize + 2] += 1);
        (1..starts.len()).for_each(|state| starts[state] += starts[state - 1]);
        let mut sources = vec![0; self.transitions()];
        let mut chances = vec![T::default(); self.transitions()];
        for source in 0..self.states() {
            for (target, chance) in self.moves(source) {
                let free = &mut starts[target + 1];
                sources[*free as usize] = source as u32;
                chances[*free as usize] = kept(chance);
                *free += 1;
            }
        }
        starts.pop();
        Columns::new(starts, sources, chances)
    }

    pub(crate) fn map<T>(&self, convert: impl Fn(&S) -> T) -> Columns<T> {
        let chances = self.chances.iter().map(convert).collect();
        Columns { starts: self.starts.clone(), targets: self.targets.clone(), chances }
    }
}

impl Columns<f64> {
    /// Each column then lists the transitions into its state.
    pub fn transposed(&self) -> Self {
        self.transposed_with(|&chance| chance)
    }

    /// Brings the columns of `states` into the cache. Where they are scattered, waiting for all at once takes little
    /// longer than for one.
    pub(crate) fn fetch(&self, states: &[u32]) {
        for (targets, chances) in states.iter().map(|&state| self.column(state as usize)) {
            std::hint::black_box([targets.first(), targets.last()].map(Option::<&u32>::copied));
            std::hint::black_box([chances.first(), chances.last()].map(Option::<&f64>::copied));
        }
    }

    /// The operations of one step with a few passes over its vector.
    pub fn step_cost(&self) -> f64 {
        (self.transitions() + 2 * self.states()) as f64
    }

    /// Sets `next` to the distribution one step after `current`.
    pub fn step(&self, current: &[f64], next: &mut [f64]) {
        next.fill(0.0);
        for (state, &mass) in current.iter().enumerate().filter(|(_, mass)| **mass != 0.0) {
            for (target, chance) in self.moves(state) {
                next[target] += mass * chance;
            }
        }
    }
}
