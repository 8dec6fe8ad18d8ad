//! The distance of `P^k·b` from the long run.
//!
//! The difference itself is stepped, so its rounding errors shrink along with it.

use crate::columns::Columns;
use crate::progress::Progress;
use crate::squaring::{Squares, least_steps};
use crate::sum::accurate_sum;

/// The most distances to list unasked.
const MAX_LISTED: usize = 1_000_000;

/// The distance at which the list ends unasked.
const FORGOTTEN: f64 = 1e-12;

/// Distances in total variation.
pub(super) struct Decay {
    /// After each number of steps, from 0.
    pub distances: Vec<f64>,
    /// Whether the limit on work ended that list.
    pub is_cut_short: bool,
    /// The first step at or under each threshold, forgiving 1e-12. `None` past the limit on work.
    pub steps_to: Vec<Option<f64>>,
}

/// Follows the mean of `period` steps from an even start in the distinct `starts`, for `steps` steps if those are
/// given. Beyond them it spends at most some `operations`.
pub(super) fn decay(
    columns: &Columns<f64>,
    (starts, period, long_run): (&[usize], usize, &[f64]),
    (steps, thresholds): (Option<usize>, &[f64]),
    operations: f64,
    progress: &Progress,
) -> Decay {
    let mut current = vec![0.0; long_run.len()];
    let mut next = long_run.to_vec();
    let mut difference = vec![0.0; long_run.len()];
    starts.iter().for_each(|&start| current[start] = 1.0 / starts.len() as f64);
    let mut step = |vector: &mut Vec<f64>| {
        columns.step(vector, &mut next);
        std::mem::swap(vector, &mut next);
    };
    for _ in 0..period {
        difference.iter_mut().zip(&current).for_each(|(sum, chance)| *sum += chance);
        step(&mut current);
    }
    difference.iter_mut().zip(long_run).for_each(|(sum, share)| *sum = *sum / period as f64 - share);

    let affordable = (operations / columns.step_cost()) as usize;
    let squaring = Squares::cost(columns).filter(|&cost| cost <= operations);
    let most_listed = steps.unwrap_or(affordable.min(MAX_LISTED));
    let most_searched = squaring.map_or(affordable, |cost| (cost / columns.step_cost()) as usize);
    let mut decay =
        Decay { distances: Vec::new(), is_cut_short: steps.is_none(), steps_to: vec![None; thresholds.len()] };
    let mut taken = 0;
    loop {
        let distance = total_variation(&difference);
        if taken <= most_listed && (steps.is_some() || decay.is_cut_short) {
            decay.distances.push(distance);
            decay.is_cut_short &= distance >= FORGOTTEN;
        }
        for (found, &threshold) in decay.steps_to.iter_mut().zip(thresholds) {
            *found = found.or(is_within(distance, threshold).then_some(taken as f64));
        }
        let is_listing = taken < most_listed && (steps.is_some() || decay.is_cut_short);
        if !is_listing && (taken >= most_searched || !decay.steps_to.contains(&None)) {
            break;
        }
        if taken.is_multiple_of(64) {
            progress.report("steps", taken as u64, steps.map(|steps| steps as u64));
        }
        step(&mut difference);
        taken += 1;
    }
    if squaring.is_some() && decay.steps_to.contains(&None) {
        let mut squares = Squares::new(columns);
        for (found, &threshold) in decay.steps_to.iter_mut().zip(thresholds).filter(|(found, _)| found.is_none()) {
            let is_enough = |more: f64| {
                (more <= Squares::MAX_STEPS)
                    .then(|| is_within(total_variation(squares.after(more as u64, &difference).as_slice()), threshold))
            };
            *found = least_steps(is_enough).map(|more| more + taken as f64);
        }
    }
    decay
}

fn is_within(distance: f64, threshold: f64) -> bool {
    distance <= threshold + 1e-12
}

fn total_variation(difference: &[f64]) -> f64 {
    (accurate_sum(difference.iter().map(|apart| apart.abs())) / 2.0).min(1.0)
}
