//! The stochastic complement on the feedback states (Meyer, SIAM Review 31, 1989).
//!
//! One sweep from each feedback state finds which feedback state comes next. That small chain is solved by GTH
//! elimination, and a last sweep spreads its answer over all states. Nothing cancels, so each probability is right to
//! nearly all its digits however small it is.

use super::gth::{self, Stopped};
use super::problem::{Irreducible, Solved};
use super::sweep::{NO_SLOT, spread, sum, visit};
use crate::columns::Columns;
use crate::error::SolveError;
use crate::options::{Method, Options};
use crate::progress::Progress;
use crate::scalar::{Budget, Scalar};
use crate::sum::normalise;
use crate::wide::Wide;

/// About a minute of work.
const MAX_OPERATIONS: u64 = 100_000_000_000;

/// What an operation through an index costs, against one on dense rows.
const INDIRECT: u64 = 4;

pub(super) fn solve(chain: &Irreducible<f64>, options: &Options) -> Result<Solved, SolveError> {
    solve_first(chain, chain.states(), options)
}

/// The stationary distribution given that the chain is in one of its first `kept` states.
pub(super) fn solve_first(chain: &Irreducible<f64>, kept: usize, options: &Options) -> Result<Solved, SolveError> {
    let feedback_states = chain.class.feedback.len();
    let budget = || Budget::new(if options.is_hurried { MAX_OPERATIONS / 100 } else { MAX_OPERATIONS });
    let weights = match weights(chain, &mut budget(), &options.progress) {
        Err(Stopped::OutOfRange) => {
            let columns = chain.columns.map(|&chance| Wide::from_f64(chance));
            let chain = Irreducible { columns: &columns, class: chain.class };
            weights(&chain, &mut budget(), &options.progress).map(|mut weights| {
                scale_to_one(&mut weights[..kept]);
                weights[..kept].iter().map(|weight| weight.to_f64()).collect()
            })
        }
        in_range => in_range,
    };
    let mut distribution =
        weights.map_err(|_| SolveError::TooMuchWork { method: Method::Condense, feedback_states })?;
    distribution.truncate(kept);
    normalise(&mut distribution);
    // Each state adds a rounding error of either sign.
    let error_estimate = f64::EPSILON * (chain.states() as f64).sqrt();
    Ok(Solved { distribution, method: Method::Condense, error_estimate, iterations: 0 })
}

pub(crate) fn stationary<S: Scalar>(
    chain: &Irreducible<S>,
    budget: &mut Budget,
    progress: &Progress,
) -> Result<Vec<S>, Stopped> {
    if chain.states() == 1 {
        return Ok(vec![S::one()]);
    }
    let mut weights = weights(chain, budget, progress)?;
    scale_to_one(&mut weights);
    Ok(weights)
}

pub(crate) fn scale_to_one<S: Scalar>(weights: &mut [S]) {
    let total = sum(weights);
    weights.iter_mut().for_each(|weight| *weight = weight.clone() / &total);
}

/// A multiple of the stationary distribution.
fn weights<S: Scalar>(chain: &Irreducible<S>, budget: &mut Budget, progress: &Progress) -> Result<Vec<S>, Stopped> {
    let Irreducible { columns, class } = chain;
    let mut slots = vec![NO_SLOT; chain.states()];
    for (slot, &state) in class.feedback.iter().enumerate() {
        slots[state as usize] = slot as u32;
    }
    let mut inflow = vec![S::zero(); chain.states()];

    let mut complement = Vec::with_capacity(class.feedback.len());
    let mut entries = 0;
    for (position, &state) in class.order.iter().enumerate() {
        if slots[state as usize] != NO_SLOT {
            progress.report("feedback states condensed", complement.len() as u64, Some(class.feedback.len() as u64));
            let next = next_feedback(columns, &class.order[position..], &slots, &mut inflow, budget)?;
            entries += next.len();
            complement.push(next);
            if entries > gth::MAX_ENTRIES {
                return Err(Stopped::OverBudget);
            }
        }
    }

    for (&state, arrivals) in class.feedback.iter().zip(gth::weights(complement, budget, progress)?) {
        inflow[state as usize] = arrivals;
    }
    let cost = class.feedback.iter().map(|&state| inflow[state as usize].cost()).max().unwrap_or(1);
    Stopped::unless_affordable(cost.saturating_mul(INDIRECT * columns.transitions() as u64), budget)?;
    spread(columns, class.order.iter().copied(), &slots, &mut inflow);
    class.order.iter().try_for_each(|&state| Stopped::unless_sound(&inflow[state as usize], INDIRECT, budget))?;
    Ok(inflow)
}

/// From the feedback state `order[0]`, the chance that each feedback state, by slot, is the next one visited.
/// `inflow` is all zero before and after.
fn next_feedback<S: Scalar>(
    columns: &Columns<S>,
    order: &[u32],
    slots: &[u32],
    inflow: &mut [S],
    budget: &mut Budget,
) -> Result<Vec<(u32, S)>, Stopped> {
    let mut reached = Vec::new();
    let mut waiting = 0_usize;
    for (position, &state) in order.iter().enumerate() {
        let state = state as usize;
        let arrivals = if position == 0 {
            S::one()
        } else if inflow[state].is_zero() || slots[state] != NO_SLOT {
            continue;
        } else {
            waiting -= 1;
            std::mem::replace(&mut inflow[state], S::zero())
        };
        Stopped::unless_sound(&arrivals, INDIRECT * columns.entries(state).len() as u64, budget)?;
        let mut underflowed = false;
        visit(columns, state, arrivals, |target, flow| {
            if inflow[target].is_zero() {
                underflowed |= flow.is_zero();
                match slots[target] {
                    NO_SLOT => waiting += 1,
                    _ => reached.push(target),
                }
            }
            inflow[target] += &flow;
        });
        if underflowed {
            return Err(Stopped::OutOfRange);
        }
        if waiting == 0 {
            Stopped::unless_affordable(position as u64, budget)?;
            break;
        }
    }
    Ok(reached.into_iter().map(|state| (slots[state], std::mem::replace(&mut inflow[state], S::zero()))).collect())
}
