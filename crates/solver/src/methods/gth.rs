//! GTH elimination (Grassmann, Taksar and Heyman, Operations Research 33, 1985).
//!
//! A state is removed by routing what enters it on to where it leads. Its pivot is the sum of its exits, never one
//! minus its self-loop, so there is no subtraction. States go cheapest first while the chain is sparse, and the rest is
//! finished as a dense matrix.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::sweep::sum;
use crate::budget::{Cost, Meter, OverBudget, price};
use crate::progress::Progress;
use crate::scalar::Scalar;

/// The memory of a transition in the hash maps, where both its ends list it.
pub(super) const BYTES_PER_ENTRY: f64 = 33.0;

/// What an operation on a hash map costs, against one on dense rows.
const HASHED: u64 = 40;

/// Why elimination gave up.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Stopped {
    /// A number left the range in which its type keeps all its digits.
    OutOfRange,
    OverBudget,
}

impl From<OverBudget> for Stopped {
    fn from(_: OverBudget) -> Self {
        Self::OverBudget
    }
}

impl Stopped {
    /// Checks `number`, and pays for `operations` on numbers like it.
    #[inline]
    pub fn unless_sound<S: Scalar>(number: &S, operations: u64, meter: &mut Meter) -> Result<(), Self> {
        if !number.in_safe_range() {
            return Err(Self::OutOfRange);
        }
        Ok(meter.spend(operations as f64 * number.price())?)
    }
}

/// A removed state, with what is needed to find its weight from those of the states that outlived it.
pub(super) struct Removed<S> {
    state: u32,
    pub inflows: Vec<(u32, S)>,
    pub exit: S,
}

/// A multiple of the stationary distribution of the irreducible chain whose state `i` has the moves `moves[i]`.
pub(super) fn weights<S: Scalar>(
    moves: Vec<Vec<(u32, S)>>,
    meter: &mut Meter,
    progress: &Progress,
) -> Result<Vec<S>, Stopped> {
    let states = moves.len();
    let mut sparse = Sparse::new(moves, states);
    let mut removed = Vec::new();
    while let Some((cost, state)) = sparse.cheapest() {
        let remaining = (states - removed.len()) as u64;
        if remaining == 1 || cost * HASHED > remaining * remaining {
            break;
        }
        progress.report("states eliminated", removed.len() as u64, Some(states as u64));
        removed.push(sparse.remove(state, meter)?);
    }

    let rest: Vec<usize> = (0..states).filter(|&state| sparse.may_go[state]).collect();
    let size = rest.len() as f64;
    meter.afford(Cost { work: size.powi(3) / 3.0 * price::DENSE, bytes: size * size * size_of::<S>() as f64 })?;
    let mut weights = vec![S::zero(); states];
    for (&state, weight) in rest.iter().zip(dense_weights(sparse.into_dense(&rest), meter, progress)?) {
        weights[state] = weight;
    }
    for Removed { state, inflows, exit } in removed.iter().rev() {
        let inflows = inflows.iter().map(|(source, chance)| (&weights[*source as usize], chance));
        weights[*state as usize] = balance(inflows, exit, meter)?;
    }
    Ok(weights)
}

/// The weight at which a state's exit matches its `(weight, chance)` inflows.
fn balance<'a, S: Scalar + 'a>(
    inflows: impl ExactSizeIterator<Item = (&'a S, &'a S)>,
    exit: &S,
    meter: &mut Meter,
) -> Result<S, Stopped> {
    let operations = inflows.len() as u64;
    let mut inflow = S::zero();
    inflows.for_each(|(weight, chance)| inflow += &(weight.clone() * chance));
    let weight = inflow / exit;
    Stopped::unless_sound(&weight, operations, meter)?;
    Ok(weight)
}

/// The remaining chain, without self-loops.
pub(super) struct Sparse<S> {
    exits: Vec<FxHashMap<u32, S>>,
    sources: Vec<FxHashSet<u32>>,
    entries: usize,
    /// Whether each state is still there, and may be removed.
    may_go: Vec<bool>,
    /// States by their cost, which may be out of date.
    queue: BinaryHeap<Reverse<(u64, u32)>>,
}

impl<S: Scalar> Sparse<S> {
    /// Only so many of the first states are `removable`.
    pub fn new(moves: Vec<Vec<(u32, S)>>, removable: usize) -> Self {
        let may_go = (0..moves.len()).map(|state| state < removable).collect();
        let exits = vec![FxHashMap::default(); moves.len()];
        let sources = vec![FxHashSet::default(); moves.len()];
        let mut sparse = Self { exits, sources, entries: 0, may_go, queue: BinaryHeap::new() };
        for (source, moves) in moves.into_iter().enumerate() {
            moves.into_iter().for_each(|(target, chance)| sparse.add(source as u32, target, &chance));
        }
        sparse.queue = (0..removable as u32).map(|state| Reverse((sparse.cost(state), state))).collect();
        sparse
    }

    /// The cost of the state that is cheapest to remove, and that state. It is not offered again.
    pub fn cheapest(&mut self) -> Option<(u64, u32)> {
        while let Some(Reverse((cost, state))) = self.queue.pop() {
            if self.may_go[state as usize] && cost == self.cost(state) {
                return Some((cost, state));
            }
        }
        None
    }

    pub fn exits_of(&self, state: u32) -> impl Iterator<Item = (u32, S)> {
        self.exits[state as usize].iter().map(|(&target, chance)| (target, chance.clone()))
    }

    fn add(&mut self, source: u32, target: u32, chance: &S) {
        if source != target {
            *self.exits[source as usize].entry(target).or_insert_with(|| {
                self.sources[target as usize].insert(source);
                self.entries += 1;
                S::zero()
            }) += chance;
        }
    }

    /// The Markowitz count: how many transitions removing `state` would touch.
    fn cost(&self, state: u32) -> u64 {
        self.exits[state as usize].len() as u64 * self.sources[state as usize].len() as u64
    }

    pub fn remove(&mut self, state: u32, meter: &mut Meter) -> Result<Removed<S>, Stopped> {
        self.may_go[state as usize] = false;
        let cost = self.cost(state);
        let (mut neighbours, chances): (Vec<u32>, Vec<S>) =
            std::mem::take(&mut self.exits[state as usize]).into_iter().unzip();
        let exit = sum(&chances);
        meter.spend((cost * HASHED) as f64 * price::DENSE)?;
        Stopped::unless_sound(&exit, chances.len() as u64, meter)?;
        meter.afford(Cost { work: 0.0, bytes: self.entries as f64 * BYTES_PER_ENTRY })?;
        let shares: Vec<S> = chances.into_iter().map(|chance| chance / &exit).collect();
        let mut inflows = Vec::new();
        for source in std::mem::take(&mut self.sources[state as usize]) {
            let Some(chance) = self.exits[source as usize].remove(&state) else { continue };
            for (&target, share) in neighbours.iter().zip(&shares) {
                let rerouted = chance.clone() * share;
                Stopped::unless_sound(&rerouted, 1, meter)?;
                self.add(source, target, &rerouted);
            }
            inflows.push((source, chance));
        }
        for &target in &neighbours {
            self.sources[target as usize].remove(&state);
        }
        neighbours.extend(inflows.iter().map(|&(source, _)| source));
        for neighbour in neighbours {
            self.queue.push(Reverse((self.cost(neighbour), neighbour)));
        }
        Ok(Removed { state, inflows, exit })
    }

    /// Row `i` holds the moves out of `states[i]`. `states` is ascending.
    fn into_dense(mut self, states: &[usize]) -> Vec<Vec<S>> {
        let row = |&state: &usize| {
            let mut row = vec![S::zero(); states.len()];
            for (target, chance) in std::mem::take(&mut self.exits[state]) {
                row[states.partition_point(|&other| other < target as usize)] = chance;
            }
            row
        };
        states.iter().map(row).collect()
    }
}

fn dense_weights<S: Scalar>(mut rows: Vec<Vec<S>>, meter: &mut Meter, progress: &Progress) -> Result<Vec<S>, Stopped> {
    let states = rows.len();
    let mut exits = vec![S::one(); states];
    for state in (1..states).rev() {
        progress.report("states eliminated", (states - state) as u64, Some(states as u64));
        let (earlier, rest) = rows.split_at_mut(state);
        exits[state] = sum(&rest[0][..state]);
        Stopped::unless_sound(&exits[state], state as u64, meter)?;
        let shares: Vec<S> = rest[0][..state].iter().map(|chance| chance.clone() / &exits[state]).collect();
        if !shares.iter().all(|share| share.is_zero() || share.in_safe_range()) {
            return Err(Stopped::OutOfRange);
        }
        for row in earlier.iter_mut().filter(|row| !row[state].is_zero()) {
            let chance = row[state].clone();
            Stopped::unless_sound(&chance, state as u64, meter)?;
            row.iter_mut().zip(&shares).for_each(|(entry, share)| *entry += &(share.clone() * &chance));
        }
    }
    let mut weights = vec![S::one()];
    for (state, exit) in exits.iter().enumerate().skip(1) {
        let inflows = weights.iter().zip(&rows).map(|(weight, row)| (weight, &row[state]));
        weights.push(balance(inflows, exit, meter)?);
    }
    Ok(weights)
}
