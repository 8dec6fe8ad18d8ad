//! A chain reduced to its junctions: the feedback states, and the states with more than one way in.
//!
//! Every other state lies in a tree below one junction, usually a plain countdown, and holds a fixed multiple of that
//! junction's flow. Folding each tree into its root once leaves a sweep whose vector fits the cache.

use super::problem::Irreducible;
use super::sweep::{NO_SLOT, spread, visit};

/// Junctions whose columns are brought into the cache together.
const FETCHED_AT_ONCE: usize = 64;

pub(super) struct Junctions {
    /// The slot of each state, in sweep order, or [`NO_SLOT`].
    slots: Vec<u32>,
    /// The slots of the feedback states.
    pub feedback: Vec<u32>,
    /// The time that one arrival at each junction spends in its tree.
    pub tree_times: Vec<f64>,
    /// Whether that tree is more than the junction itself.
    has_tree: Vec<bool>,
    /// Where that arrival goes next, in compressed columns.
    starts: Vec<usize>,
    targets: Vec<u32>,
    chances: Vec<f64>,
}

impl Junctions {
    pub fn new(chain: &Irreducible<f64>) -> Self {
        let mut ways_in = chain.columns.ways_in();
        chain.class.feedback.iter().for_each(|&state| ways_in[state as usize] = u8::MAX);
        let roots: Vec<u32> = chain.class.order.iter().copied().filter(|&state| ways_in[state as usize] > 1).collect();
        let mut slots = vec![NO_SLOT; chain.states()];
        roots.iter().zip(0..).for_each(|(&state, slot)| slots[state as usize] = slot);

        let feedback = chain.class.feedback.iter().map(|&state| slots[state as usize]).collect();
        let entries = roots.iter().map(|&root| chain.columns.entries(root as usize).len()).sum();
        let mut junctions = Self {
            slots,
            feedback,
            tree_times: Vec::new(),
            has_tree: Vec::new(),
            starts: vec![0],
            targets: Vec::with_capacity(entries),
            chances: Vec::with_capacity(entries),
        };
        junctions.fold_trees(chain, &roots);
        junctions
    }

    fn fold_trees(&mut self, chain: &Irreducible<f64>, roots: &[u32]) {
        // One more than the index of the latest entry for each target.
        let mut latest = vec![0; roots.len()];
        let mut pending = Vec::new();
        for (slot, &root) in roots.iter().enumerate() {
            if slot.is_multiple_of(FETCHED_AT_ONCE) {
                chain.columns.fetch(&roots[slot..roots.len().min(slot + FETCHED_AT_ONCE)]);
            }
            let first = self.targets.len();
            let mut time = 0.0;
            // No two moves of one state have the same target, so without a tree there is nothing to merge.
            time += visit(chain.columns, root as usize, 1.0, |target, flow| match self.slots[target] {
                NO_SLOT => pending.push((target, flow)),
                slot => {
                    self.targets.push(slot);
                    self.chances.push(flow);
                }
            });
            self.has_tree.push(!pending.is_empty());
            if !pending.is_empty() {
                (first..self.targets.len()).for_each(|entry| latest[self.targets[entry] as usize] = entry + 1);
            }
            while let Some((state, arrivals)) = pending.pop() {
                time += visit(chain.columns, state, arrivals, |target, flow| match self.slots[target] {
                    NO_SLOT => pending.push((target, flow)),
                    slot if latest[slot as usize] > first => self.chances[latest[slot as usize] - 1] += flow,
                    slot => {
                        self.targets.push(slot);
                        self.chances.push(flow);
                        latest[slot as usize] = self.targets.len();
                    }
                });
            }
            self.tree_times.push(time);
            self.starts.push(self.targets.len());
        }
    }

    /// Carries `waiting` through every junction in turn, leaving in it what flowed back and in `arrivals` what passed.
    pub fn sweep(&self, waiting: &mut [f64], arrivals: &mut [f64]) {
        for (slot, bounds) in self.starts.windows(2).enumerate() {
            let flow = std::mem::take(&mut waiting[slot]);
            arrivals[slot] = flow;
            for (&target, chance) in self.targets[bounds[0]..bounds[1]].iter().zip(&self.chances[bounds[0]..bounds[1]])
            {
                waiting[target as usize] += flow * chance;
            }
        }
    }

    /// The time in each state, given the arrivals at each junction.
    pub fn into_times(self, chain: &Irreducible<f64>, arrivals: &[f64]) -> Vec<f64> {
        drop((self.targets, self.chances));
        let is_alone = |slot: u32| self.has_tree.get(slot as usize) == Some(&false);
        let known = |&slot: &u32| match arrivals.get(slot as usize) {
            Some(arrivals) if is_alone(slot) => arrivals * self.tree_times[slot as usize],
            arrivals => arrivals.copied().unwrap_or(0.0),
        };
        let mut times: Vec<f64> = self.slots.iter().map(known).collect();
        let in_trees = chain.class.order.iter().copied().filter(|&state| !is_alone(self.slots[state as usize]));
        spread(chain.columns, in_trees, &self.slots, &mut times);
        times
    }
}
