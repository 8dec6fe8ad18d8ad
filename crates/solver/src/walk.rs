//! A distribution carried forward from state 0, with the variance of some sums over its steps.
//!
//! The states are in *groups*, and each step adds to each sum a *term* that depends only on the group. Let `d` be a
//! term less its mean. The variance is the sum over steps of `E[d²] + 2·E[d·(earlier d)]`, and the second part needs only
//! one more vector: the expected sum of earlier `d` within each state. Centring first avoids subtracting two large
//! moments.
//!
//! Following a transition costs far more than the arithmetic on it, so those vectors travel with the distribution, as
//! *lanes* of one array.

use std::ops::Range;

use crate::columns::Columns;
use crate::sum::Sum;

/// The most states in a block. A plain sum of so many loses no digit that matters.
const BLOCK: usize = 1024;

/// The most sums that travel with one copy of the distribution.
const SUMS_AT_ONCE: usize = 3;

/// A chain part of the way through its steps. It is quickest where neighbouring states share a group.
pub struct Walk<'a> {
    columns: &'a Columns<f64>,
    blocks: Vec<Block>,
    bundles: Vec<Box<dyn Bundle>>,
    /// For each state, the mean number of steps taken from it.
    visits: Vec<f64>,
    /// The chance of each group now.
    chances: Vec<f64>,
    /// For each sum: its variance, and the size of its terms, beside which a deviation may be only rounding.
    spreads: Vec<[f64; 2]>,
}

/// Neighbours in one group.
struct Block {
    states: Range<usize>,
    group: usize,
}

/// A number for the chance, and one for each sum that travels with it.
type Row = [f64; 1 + SUMS_AT_ONCE];

/// The distribution and some of the sums, whatever their number.
trait Bundle: Send {
    /// Takes a step, and adds the distribution before it to any `visits`.
    fn step(&mut self, columns: &Columns<f64>, blocks: &[Block], visits: &mut [f64]);

    /// The total of each lane over each of so many `groups`.
    fn totals(&self, blocks: &[Block], groups: usize) -> Vec<Row>;

    /// The next step first adds these to the sums, by group.
    fn set_deviations(&mut self, deviations: Vec<Row>);
}

struct Lanes<const LANES: usize> {
    current: Vec<[f64; LANES]>,
    /// All zero between steps.
    next: Vec<[f64; LANES]>,
    deviations: Vec<Row>,
}

impl<const LANES: usize> Lanes<LANES> {
    fn at_start(states: usize, groups: usize) -> Box<dyn Bundle> {
        let next = vec![[0.0; LANES]; states];
        let mut current = next.clone();
        current[0][0] = 1.0;
        Box::new(Self { current, next, deviations: vec![Row::default(); groups] })
    }
}

impl<const LANES: usize> Bundle for Lanes<LANES> {
    fn step(&mut self, columns: &Columns<f64>, blocks: &[Block], visits: &mut [f64]) {
        for Block { states, group } in blocks {
            let deviations = self.deviations[*group];
            for (state, row) in states.clone().zip(&mut self.current[states.clone()]) {
                let row = std::mem::replace(row, [0.0; LANES]);
                if row[0] == 0.0 {
                    continue;
                }
                visits.get_mut(state).into_iter().for_each(|visits| *visits += row[0]);
                let row: [f64; LANES] = std::array::from_fn(|lane| row[lane] + deviations[lane] * row[0]);
                for (target, &chance) in columns.moves(state) {
                    let before = self.next[target];
                    self.next[target] = std::array::from_fn(|lane| before[lane] + chance * row[lane]);
                }
            }
        }
        std::mem::swap(&mut self.current, &mut self.next);
    }

    fn totals(&self, blocks: &[Block], groups: usize) -> Vec<Row> {
        let mut totals = vec![[Sum::default(); LANES]; groups];
        for Block { states, group } in blocks {
            let add = |sum: [f64; LANES], row: &[f64; LANES]| std::array::from_fn(|lane| sum[lane] + row[lane]);
            let own = self.current[states.clone()].iter().fold([0.0; LANES], add);
            totals[*group].iter_mut().zip(own).for_each(|(total, own)| total.add(own));
        }
        totals
            .iter()
            .map(|totals| std::array::from_fn(|lane| totals.get(lane).map_or(0.0, |total| total.value())))
            .collect()
    }

    fn set_deviations(&mut self, deviations: Vec<Row>) {
        self.deviations = deviations;
    }
}

impl<'a> Walk<'a> {
    /// For a chain whose states are in so many `groups`, by `group_of`; with so many `sums`.
    pub fn new(columns: &'a Columns<f64>, groups: usize, group_of: &dyn Fn(usize) -> usize, sums: usize) -> Self {
        let states = columns.states();
        let mut blocks: Vec<Block> = Vec::new();
        for state in 0..states {
            let group = group_of(state);
            match blocks.last_mut() {
                Some(last) if last.group == group && last.states.len() < BLOCK => last.states.end += 1,
                _ => blocks.push(Block { states: state..state + 1, group }),
            }
        }
        let bundle = |first: usize| match sums - first {
            0 => Lanes::<1>::at_start(states, groups),
            1 => Lanes::<2>::at_start(states, groups),
            2 => Lanes::<3>::at_start(states, groups),
            _ => Lanes::<{ 1 + SUMS_AT_ONCE }>::at_start(states, groups),
        };
        let bundles = (0..sums.max(1)).step_by(SUMS_AT_ONCE).map(bundle).collect();
        Self {
            columns,
            blocks,
            bundles,
            visits: vec![0.0; states],
            chances: vec![0.0; groups],
            spreads: vec![[0.0; 2]; sums],
        }
    }

    /// Takes a step, after which each sum grows by the `term` for its index and the group. Returns the chance of each
    /// group.
    pub fn step(&mut self, term: &dyn Fn(usize, usize) -> f64) -> &[f64] {
        let Self { columns, blocks, bundles, visits, chances, spreads } = self;
        for (index, bundle) in bundles.iter_mut().enumerate() {
            bundle.step(columns, blocks, if index == 0 { visits } else { &mut [] });
            let totals = bundle.totals(blocks, chances.len());
            chances.iter_mut().zip(&totals).for_each(|(chance, total)| *chance = total[0]);
            let mut deviations = vec![Row::default(); totals.len()];
            let own_sums = spreads.iter_mut().enumerate().skip(index * SUMS_AT_ONCE).take(SUMS_AT_ONCE);
            for (lane, (sum, [variance, size])) in (1..).zip(own_sums) {
                let mean: f64 = chances.iter().enumerate().map(|(group, chance)| term(sum, group) * chance).sum();
                for (group, total) in totals.iter().enumerate() {
                    let deviation = term(sum, group) - mean;
                    *variance += deviation * (deviation * total[0] + 2.0 * total[lane]);
                    deviations[group][lane] = deviation;
                }
                *size += mean.abs();
            }
            bundle.set_deviations(deviations);
        }
        chances
    }

    /// The chance of each group after the last step.
    pub fn chances(&self) -> &[f64] {
        &self.chances
    }

    /// The mean number of steps taken from each state.
    pub fn visits(&self) -> &[f64] {
        &self.visits
    }

    /// The standard deviation of the sum with this `index`.
    pub fn sd(&self, index: usize) -> f64 {
        sd_beyond_rounding(self.spreads[index][0], self.spreads[index][1])
    }
}

/// The root of `variance`, or 0 where that is only the rounding of a sum of this `size`.
pub fn sd_beyond_rounding(variance: f64, size: f64) -> f64 {
    Some(variance.sqrt()).filter(|&sd| sd > 1e-12 * size).unwrap_or(0.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each step is a fresh toss, so a sum of k for each head has a variance of k²·n·p·q.
    #[test]
    fn sums_of_tosses_have_their_binomial_spread() {
        let columns = Columns::collect([[(0, 0.7), (1, 0.3)], [(0, 0.7), (1, 0.3)]]);
        let mut walk = Walk::new(&columns, 2, &|state| 1 - state, 5);
        for _ in 0..40 {
            let chances = walk.step(&|sum, group| (sum * (1 - group)) as f64);
            assert!((chances[0] - 0.3).abs() < 1e-14);
        }
        (0..5).for_each(|sum| assert!((walk.sd(sum) - sum as f64 * (40.0 * 0.21_f64).sqrt()).abs() < 1e-12));
        assert!((walk.visits()[1] - 39.0 * 0.3).abs() < 1e-12);
    }
}
