//! The variance of a sum over the ticks of a fight.
//!
//! Let `d` be a tick's term less its mean. The variance is the sum over ticks of `E[d²] + 2·E[d·(earlier d)]`, and the
//! second term needs only one more vector: the expected sum of earlier `d` within each state. Centring first avoids
//! subtracting two large moments.

use procchain_builder::internal::{GainChain, GainMove};
use procchain_solver::internal::Columns;

/// For terms that the state after an instant decides.
pub(super) struct Variance {
    earlier: Vec<f64>,
    scratch: Vec<f64>,
    variance: f64,
    /// The sum of the terms' sizes, beside which a deviation may be only rounding.
    size: f64,
}

impl Variance {
    pub fn new(states: usize) -> Self {
        Self { earlier: vec![0.0; states], scratch: vec![0.0; states], variance: 0.0, size: 0.0 }
    }

    /// Carries the earlier deviations over an instant.
    pub fn step(&mut self, columns: &Columns<f64>) {
        columns.step(&self.earlier, &mut self.scratch);
    }

    /// After [`step`](Self::step), takes in a tick that begins with this `distribution`, and whose `term` has this
    /// `mean`.
    pub fn record(&mut self, distribution: &[f64], term: impl Fn(usize) -> f64, mean: f64) {
        let mut added = 0.0;
        for (state, ((earlier, carried), chance)) in
            self.earlier.iter_mut().zip(&self.scratch).zip(distribution).enumerate()
        {
            let deviation = term(state) - mean;
            added += deviation * (deviation * chance + 2.0 * carried);
            *earlier = carried + deviation * chance;
        }
        self.variance += added;
        self.size += mean.abs();
    }

    pub fn sd(&self) -> f64 {
        sd(self.variance, self.size)
    }
}

/// The standard deviation of the total of a gain over so many `instants` of its `chain`.
///
/// How a `Between` falls is independent of all else, so its variance is just added.
pub(super) fn sd_of_gain(chain: &GainChain, instants: usize) -> f64 {
    // For each state: its chance, and the expected sum of earlier deviations within it.
    let mut current = vec![[0.0; 2]; chain.states];
    let mut variance = 0.0;
    let mut size = 0.0;
    current[0][0] = 1.0;
    for instant in 1..=instants {
        let flows = &chain.flows[usize::from(instant == instants)];
        let term = |step: &GainMove| step.amount + flows[step.target as usize];
        let mean: f64 =
            chain.moves.iter().map(|step| current[step.source as usize][0] * step.chance * term(step)).sum();
        let mut next = vec![[0.0; 2]; chain.states];
        for step in &chain.moves {
            let [chance, earlier] = current[step.source as usize].map(|sum| sum * step.chance);
            let deviation = term(step) - mean;
            variance += deviation * (deviation * chance + 2.0 * earlier) + chance * step.variance;
            next[step.target as usize][0] += chance;
            next[step.target as usize][1] += earlier + deviation * chance;
        }
        current = next;
        size += mean.abs();
    }
    sd(variance, size)
}

/// 0 where it is only the rounding of a sum of this `size`.
fn sd(variance: f64, size: f64) -> f64 {
    Some(variance.sqrt()).filter(|&sd| sd > 1e-12 * size).unwrap_or(0.0)
}
