//! A chain reduced to its junctions: the feedback states, and the states with more than one way in.
//!
//! Every other state lies in a tree below one junction, usually a plain countdown, and holds a fixed multiple of that
//! junction's flow. Folding each tree into its root once leaves a sweep whose vector fits the cache.

use super::problem::Irreducible;
use super::sweep::{NO_SLOT, visit};
use crate::columns::Columns;

/// Junctions whose trees are brought into the cache together, and how far down.
const FETCHED_AT_ONCE: usize = 64;
const FETCHED_LEVELS: usize = 12;

pub(super) struct Junctions {
    /// The slots of the feedback states. A junction's *slot* is its place among the junctions, in sweep order.
    pub feedback: Vec<u32>,
    /// The time that one arrival at each junction spends in its tree.
    pub tree_times: Vec<f64>,
    /// Those of the earlier junctions and those of the later ones, as each half is folded on a core of its own.
    exits: [Lists; 2],
    members: [Lists; 2],
}

/// For each of some junctions, a list of places with what one arrival there brings to each. In its *exits*, that is the
/// flow to the slot of another junction. In its *members*, it is the time in a state of its tree.
struct Lists {
    starts: Vec<u32>,
    places: Vec<u32>,
    amounts: Vec<f64>,
}

impl Lists {
    /// Room that is never used takes only addresses, and a list that outgrows its room is copied.
    fn with_room(junctions: usize, entries: usize) -> Self {
        let mut starts = Vec::with_capacity(junctions + 1);
        starts.push(0);
        Self { starts, places: Vec::with_capacity(entries), amounts: Vec::with_capacity(entries) }
    }

    #[inline(always)]
    fn push(&mut self, place: u32, amount: f64) {
        self.places.push(place);
        self.amounts.push(amount);
    }

    fn end_list(&mut self) {
        self.starts.push(self.places.len() as u32);
    }

    #[inline(always)]
    fn each(&self) -> impl Iterator<Item = (&[u32], &[f64])> {
        let entries = self.starts.windows(2).map(|bounds| bounds[0] as usize..bounds[1] as usize);
        entries.map(|entries| (&self.places[entries.clone()], &self.amounts[entries]))
    }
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
        let half = roots.len() / 2;
        let (earlier_times, later_times) = tree_times.split_at_mut(half);
        let forest = Forest { columns: chain.columns, slots: &slots, junctions: roots.len() };
        let ([earlier_exits, earlier_members], [later_exits, later_members]) =
            rayon::join(|| forest.fold(&roots[..half], earlier_times), || forest.fold(&roots[half..], later_times));
        Self { feedback, tree_times, exits: [earlier_exits, later_exits], members: [earlier_members, later_members] }
    }

    /// Carries `waiting` through every junction in turn, leaving in it what flowed back and in `arrivals` what passed.
    pub fn sweep(&self, waiting: &mut [f64], arrivals: &mut [f64]) {
        let mut slot = 0;
        for half in &self.exits {
            for (targets, chances) in half.each() {
                let flow = std::mem::take(&mut waiting[slot]);
                arrivals[slot] = flow;
                scatter(flow, targets, chances, waiting);
                slot += 1;
            }
        }
    }

    /// The time in each of so many `states`, given the arrivals at each junction.
    pub fn into_times(self, states: usize, arrivals: &[f64]) -> Vec<f64> {
        drop(self.exits);
        let mut times = vec![0.0; states];
        for ((members, stays), arrivals) in self.members.iter().flat_map(Lists::each).zip(arrivals) {
            members.iter().zip(stays).for_each(|(&state, stay)| times[state as usize] = arrivals * stay);
        }
        times
    }
}

/// Adds to `waiting` the share of `flow` that goes to each of `targets`. Four at a time spend less on the loop itself.
#[inline(always)]
fn scatter(flow: f64, targets: &[u32], chances: &[f64], waiting: &mut [f64]) {
    let mut add = |targets: &[u32], chances: &[f64]| {
        targets.iter().zip(chances).for_each(|(&target, chance)| waiting[target as usize] += flow * chance);
    };
    let (grouped_targets, last_targets) = targets.as_chunks::<4>();
    let (grouped_chances, last_chances) = chances.as_chunks::<4>();
    grouped_targets.iter().zip(grouped_chances).for_each(|(targets, chances)| add(targets, chances));
    add(last_targets, last_chances);
}

/// The trees below all the junctions.
struct Forest<'a> {
    columns: &'a Columns<f64>,
    slots: &'a [u32],
    junctions: usize,
}

impl Forest<'_> {
    /// Brings the tops of the trees of `roots` into the cache, along their likeliest moves and a level at a time.
    fn fetch(&self, roots: &[u32]) {
        let mut level = roots.to_vec();
        for _ in 0..FETCHED_LEVELS {
            self.columns.fetch(&level);
            level.iter_mut().for_each(|state| *state = self.columns.column(*state as usize).0[0]);
            level.retain(|&state| self.slots[state as usize] == NO_SLOT);
        }
    }

    /// The exits and the members of the trees of `roots`. It also fills in their `tree_times`.
    fn fold(&self, roots: &[u32], tree_times: &mut [f64]) -> [Lists; 2] {
        let Self { columns, slots, junctions } = *self;
        // Each half has about half of the chain.
        let room = |all: usize| all / 8 * 5;
        let mut exits = Lists::with_room(roots.len(), room(columns.transitions()));
        let mut members = Lists::with_room(roots.len(), room(columns.states()));
        // One more than the index of the latest exit to each junction.
        let mut latest = vec![0_u32; junctions];
        let mut pending = Vec::new();
        for (index, &root) in roots.iter().enumerate() {
            if index.is_multiple_of(FETCHED_AT_ONCE) {
                self.fetch(&roots[index..roots.len().min(index + FETCHED_AT_ONCE)]);
            }
            let first = exits.places.len();
            // No two moves of one state have the same target, so without a tree there is nothing to merge.
            let mut time = visit(columns, root as usize, 1.0, |target, flow| match slots[target] {
                NO_SLOT => pending.push((target, flow)),
                slot => exits.push(slot, flow),
            });
            members.push(root, time);
            if !pending.is_empty() {
                (first..exits.places.len()).for_each(|exit| latest[exits.places[exit] as usize] = exit as u32 + 1);
            }
            while let Some((state, arrivals)) = pending.pop() {
                let stay = visit(columns, state, arrivals, |target, flow| match slots[target] {
                    NO_SLOT => pending.push((target, flow)),
                    slot if latest[slot as usize] as usize > first => {
                        exits.amounts[latest[slot as usize] as usize - 1] += flow
                    }
                    slot => {
                        exits.push(slot, flow);
                        latest[slot as usize] = exits.places.len() as u32;
                    }
                });
                members.push(state as u32, stay);
                time += stay;
            }
            tree_times[index] = time;
            exits.end_list();
            members.end_list();
        }
        [exits, members]
    }
}
