//! The variance of a sum over the ticks of a fight, by the method of the solver's `Walk`.

use procchain_builder::internal::{GainChain, GainMove, PartChain};
use procchain_solver::internal::{Walk, sd_beyond_rounding};

/// A walk over `chain` whose groups are its timelines, with so many `sums`.
pub(super) fn walk_of(chain: &PartChain<f64>, sums: usize) -> Walk<'_> {
    Walk::new(&chain.columns, chain.rewards.timelines.len(), &|state| chain.rewards.timeline_of(state), sums)
}

/// The standard deviation of a sum over so many `instants` of `chain`. `terms` are what each timeline adds over a whole
/// tick, and over the last.
pub(super) fn sd_of_timelines(chain: &PartChain<f64>, terms: &[Vec<f64>; 2], instants: usize) -> f64 {
    let mut walk = walk_of(chain, 1);
    for instant in 1..=instants {
        walk.step(&|_, timeline| terms[usize::from(instant == instants)][timeline]);
    }
    walk.sd(0)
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
    sd_beyond_rounding(variance, size)
}
