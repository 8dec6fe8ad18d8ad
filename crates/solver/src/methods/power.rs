//! Power iteration, `P^k·b`, stopped on an estimate of its error.
//!
//! A small step is not a small error, so two different starts are run side by side. The gap between them can only
//! close as fast as the slowest mode dies, and its rate turns the recent change into the change still to come.

use super::problem::{Irreducible, Solved};
use crate::arbitrary::arbitrary_numbers;
use crate::budget::{Meter, price};
use crate::classes::Levels;
use crate::error::SolveError;
use crate::options::{Method, Options};
use crate::squaring;
use crate::sum::{l1_distance, normalise};

/// The steps that even a chain too large for the budget gets. A countdown of 60 ticks needs about so many.
const LEAST_STEPS: f64 = 1000.0;

/// The most states for which a stalled iteration is finished by squaring, which then takes about a second.
const MAX_SQUARED_STATES: usize = 400;

/// The products of matrices that squaring takes, for a chain that needs up to 2^40 steps.
const SQUARINGS: f64 = 40.0;

pub(super) fn solve(chain: &Irreducible<f64>, options: &Options, meter: &mut Meter) -> Result<Solved, SolveError> {
    let may_square = options.max_iterations.is_none() && chain.states() <= MAX_SQUARED_STATES;
    let step_work = 2.0 * price::STEP * (chain.columns.transitions() + chain.states()) as f64;
    let work = if may_square { SQUARINGS * price::STEP * (chain.states() as f64).powi(3) } else { meter.budget.work() };
    let affordable_steps = work.max(meter.budget.under_cap(LEAST_STEPS * step_work)) / step_work;
    let max_steps = options.max_iterations.unwrap_or(affordable_steps.ceil() as u64);

    let (mut distribution, mut error_estimate, iterations) = iterate(chain, options, max_steps);
    meter.spent += iterations as f64 * step_work;
    if may_square && error_estimate > options.aim() {
        (distribution, error_estimate) = squaring::limit(chain.columns, options.aim());
    }
    error_estimate += f64::EPSILON * (iterations as f64).sqrt();
    let method = Method::Power;
    let tolerance = options.accepted();
    if error_estimate <= tolerance {
        Ok(Solved { distribution, method, error_estimate, iterations })
    } else {
        Err(SolveError::NotConverged { method, iterations, error_estimate, tolerance })
    }
}

/// The distribution, its estimated error and the steps taken.
fn iterate(chain: &Irreducible<f64>, options: &Options, max_steps: u64) -> (Vec<f64>, f64, u64) {
    let [mut current, mut other] = starts(chain);
    let mut next = vec![0.0; chain.states()];
    let mut steps = 0;
    let mut last_gap = l1_distance(&current, &other);
    let mut error = 2.0_f64;
    while steps < max_steps {
        let before = current.clone();
        let window = (steps / 8).max(8).min(max_steps - steps);
        for _ in 0..window {
            for vector in [&mut current, &mut other] {
                chain.columns.step(vector, &mut next);
                std::mem::swap(vector, &mut next);
            }
            steps += 1;
            if steps % 16 == 0 {
                options.progress.report("power steps", steps, None);
            }
        }
        normalise(&mut current);
        normalise(&mut other);

        let gap = l1_distance(&current, &other);
        let change = l1_distance(&current, &before);
        // Once the starts have met to rounding, their gap no longer shows a rate.
        let met = gap <= 16.0 * f64::EPSILON * (steps as f64).sqrt();
        let windows_to_come = if met { 1.0 } else { gap / (last_gap - gap).max(f64::MIN_POSITIVE) };
        error = (gap + change * windows_to_come.max(1.0)).min(2.0);
        if error <= options.aim() / 2.0 || (met && gap >= last_gap && error <= options.accepted() / 2.0) {
            break;
        }
        last_gap = gap;
    }
    (current, error, steps)
}

/// A concentrated start and a scattered one. Each gives equal weight to every phase of the period, which does the
/// averaging that a periodic chain needs once and for all.
fn starts(chain: &Irreducible<f64>) -> [Vec<f64>; 2] {
    let mut levels = Levels::new(chain.states());
    let period = levels.period(chain.columns, chain.class);
    let phase = |state: usize| levels.of(state) % period;
    let mut scattered: Vec<f64> = arbitrary_numbers().map(|x| x + 0.01).take(chain.states()).collect();
    let mut concentrated = vec![0.0; chain.states()];
    let mut totals = vec![0.0; period];
    for state in 0..chain.states() {
        if totals[phase(state)] == 0.0 {
            concentrated[state] = 1.0 / period as f64;
        }
        totals[phase(state)] += scattered[state];
    }
    scattered.iter_mut().enumerate().for_each(|(state, x)| *x /= totals[phase(state)] * period as f64);
    [concentrated, scattered]
}
