//! A chain reduced to its junctions: the feedback states, and the states with more than one way in.
//!
//! Every other state lies in a tree below one junction, usually a plain countdown, and holds a fixed multiple of that
//! junction's flow. Folding each tree into its root once leaves a sweep whose vector fits the cache.

use super::problem::Irreducible;
use super::sweep::{NO_SLOT, spread, visit};
use crate::columns::Columns;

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
    /// Those of the earlier junctions and those of the later ones, as each half is folded on a core of its own.
    exits: [Exits; 2],
}

/// Where one arrival at each of some junctions goes on leaving its tree, in compressed columns.
struct Exits {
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

        let mut tree_times = vec![0.0; roots.len()];
        let mut has_tree = vec![false; roots.len()];
        let half = roots.len() / 2;
        let (earlier_times, later_times) = tree_times.split_at_mut(half);
        let (earlier_trees, later_trees) = has_tree.split_at_mut(half);
        let forest = Forest { columns: chain.columns, slots: &slots, junctions: roots.len() };
        let exits = rayon::join(
            || forest.fold(&roots[..half], earlier_times, earlier_trees),
            || forest.fold(&roots[half..], later_times, later_trees),
        );
        Self { slots, feedback, tree_times, has_tree, exits: exits.into() }
    }

    /// Carries `waiting` through every junction in turn, leaving in it what flowed back and in `arrivals` what passed.
    pub fn sweep(&self, waiting: &mut [f64], arrivals: &mut [f64]) {
        let mut slot = 0;
        for Exits { starts, targets, chances } in &self.exits {
            for entries in starts.windows(2).map(|bounds| bounds[0]..bounds[1]) {
                let flow = std::mem::take(&mut waiting[slot]);
                arrivals[slot] = flow;
                for (&target, chance) in targets[entries.clone()].iter().zip(&chances[entries]) {
                    waiting[target as usize] += flow * chance;
                }
                slot += 1;
            }
        }
    }

    /// The time in each state, given the arrivals at each junction.
    pub fn into_times(self, chain: &Irreducible<f64>, arrivals: &[f64]) -> Vec<f64> {
        drop(self.exits);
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

/// The trees below all the junctions.
struct Forest<'a> {
    columns: &'a Columns<f64>,
    slots: &'a [u32],
    junctions: usize,
}

impl Forest<'_> {
    /// The exits from the trees of `roots`. It also fills in their `tree_times` and `has_tree`.
    fn fold(&self, roots: &[u32], tree_times: &mut [f64], has_tree: &mut [bool]) -> Exits {
        let Self { columns, slots, junctions } = *self;
        let entries = roots.iter().map(|&root| columns.entries(root as usize).len()).sum();
        let mut targets = Vec::with_capacity(entries);
        let mut chances = Vec::with_capacity(entries);
        let mut starts = Vec::with_capacity(roots.len() + 1);
        starts.push(0);
        // One more than the index of the latest entry for each target.
        let mut latest = vec![0_u32; junctions];
        let mut pending = Vec::new();
        for (index, &root) in roots.iter().enumerate() {
            if index.is_multiple_of(FETCHED_AT_ONCE) {
                columns.fetch(&roots[index..roots.len().min(index + FETCHED_AT_ONCE)]);
            }
            let first = targets.len();
            // No two moves of one state have the same target, so without a tree there is nothing to merge.
            let mut time = visit(columns, root as usize, 1.0, |target, flow| match slots[target] {
                NO_SLOT => pending.push((target, flow)),
                slot => {
                    targets.push(slot);
                    chances.push(flow);
                }
            });
            has_tree[index] = !pending.is_empty();
            if has_tree[index] {
                (first..targets.len()).for_each(|entry| latest[targets[entry] as usize] = entry as u32 + 1);
            }
            while let Some((state, arrivals)) = pending.pop() {
                time += visit(columns, state, arrivals, |target, flow| match slots[target] {
                    NO_SLOT => pending.push((target, flow)),
                    slot if latest[slot as usize] as usize > first => {
                        chances[latest[slot as usize] as usize - 1] += flow
                    }
                    slot => {
                        targets.push(slot);
                        chances.push(flow);
                        latest[slot as usize] = targets.len() as u32;
                    }
                });
            }
            tree_times[index] = time;
            starts.push(targets.len());
        }
        Exits { starts, targets, chances }
    }
}
