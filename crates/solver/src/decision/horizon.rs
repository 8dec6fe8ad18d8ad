//! The highest total over a fixed number of steps, by backward induction.

use rayon::prelude::*;

use super::process::DecisionProcess;
use crate::budget::{Cost, Outlook, price};
use crate::error::SolveError;
use crate::options::Options;

/// The states that one core takes at a time. Fewer would not repay handing them over.
const BATCH: usize = 4096;

/// The value of each state before each step and after the last, where they are worth their `last` values. A state that
/// `has_ended` keeps that value throughout.
pub(super) fn maximise(
    process: &DecisionProcess,
    (reward, has_ended): (&(dyn Fn(usize) -> f64 + Sync), &(dyn Fn(usize) -> bool + Sync)),
    steps: usize,
    last: Vec<f64>,
    options: &Options,
) -> Result<Vec<f64>, SolveError> {
    let states = process.states();
    let cost_of = |steps: usize| Cost {
        work: steps as f64 * price::STEP * (process.transitions() + process.actions() + states) as f64,
        bytes: steps as f64 * (states * size_of::<f64>()) as f64,
    };
    let fits = |steps: usize| options.budget.check(Cost::default(), Outlook::Forecast(cost_of(steps))).is_ok();
    if !fits(steps) {
        let highest_bit_first = (0..usize::BITS).rev().map(|bit| 1 << bit);
        let limit = highest_bit_first.fold(0, |limit, bit| if fits(limit | bit) { limit | bit } else { limit });
        return Err(SolveError::HorizonTooLong { limit });
    }
    let mut values = vec![0.0; (steps + 1) * states];
    values[steps * states..].copy_from_slice(&last);
    for step in (0..steps).rev() {
        options.progress.report("steps planned", (steps - step) as u64, Some(steps as u64));
        let (now, next) = values[step * states..].split_at_mut(states);
        let total =
            |action| process.moves(action).fold(reward(action), |sum, (target, chance)| sum + chance * next[target]);
        now.par_iter_mut().enumerate().with_min_len(BATCH).for_each(|(state, value)| {
            let best = || process.actions_of(state).map(total).fold(f64::NEG_INFINITY, f64::max);
            *value = if has_ended(state) { next[state] } else { best() };
        });
    }
    Ok(values)
}
