//! The expected total of rewards until a chain is left, by GTH elimination.
//!
//! Removing a state hands its reward to the states that lead to it. The totals then follow in the opposite order. The
//! chances are never subtracted, so an exit of 1e-30 keeps its digits.

use super::gth::{Sparse, Stopped};
use crate::budget::Meter;
use crate::columns::Columns;
use crate::wide::Wide;

/// A removed state, and the moves between it and those that outlived it.
struct Row {
    state: usize,
    /// The mean visits for each arrival, until it goes on to one of those.
    visits: f64,
    inflows: Vec<(u32, f64)>,
    /// As shares of all that leaves it.
    outflows: Vec<(u32, f64)>,
}

/// An elimination, kept for any number of rewards.
pub(crate) struct Factors(Vec<Row>);

impl Factors {
    /// For a chain that is sure to be left. Its moves to the outside have the number of states as their target.
    pub fn new(columns: &Columns<f64>, meter: &mut Meter) -> Result<Self, Stopped> {
        let states = columns.states();
        let column =
            |state| columns.moves(state).map(|(target, &chance)| (target as u32, Wide::from_f64(chance))).collect();
        let mut sparse = Sparse::new((0..states).map(column).chain([Vec::new()]).collect(), states);
        let mut rows = Vec::with_capacity(states);
        while let Some((_, state)) = sparse.cheapest() {
            let outflows = Vec::from_iter(sparse.exits_of(state).filter(|step| step.0 as usize != states));
            let removed = sparse.remove(state, meter)?;
            rows.push(Row {
                state: state as usize,
                visits: (Wide::from_f64(1.0) / &removed.exit).to_f64(),
                inflows: removed.inflows.iter().map(|(source, chance)| (*source, chance.to_f64())).collect(),
                outflows: outflows
                    .iter()
                    .map(|&(target, chance)| (target, (chance / &removed.exit).to_f64()))
                    .collect(),
            });
        }
        Ok(Self(rows))
    }

    /// For each state, the expected total of `rewards`, which has one for a visit to each.
    pub fn totals(&self, mut rewards: Vec<f64>) -> Vec<f64> {
        for Row { state, visits, inflows, .. } in &self.0 {
            rewards[*state] *= visits;
            inflows.iter().for_each(|&(source, chance)| rewards[source as usize] += chance * rewards[*state]);
        }
        for Row { state, outflows, .. } in self.0.iter().rev() {
            rewards[*state] += outflows.iter().map(|&(target, share)| share * rewards[target as usize]).sum::<f64>();
        }
        rewards
    }
}
