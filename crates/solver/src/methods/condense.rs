//! The stochastic complement on the feedback states (Meyer, SIAM Review 31, 1989).
//!
//! One sweep from each feedback state finds which feedback state comes next. That small chain is solved by GTH
//! elimination, and a last sweep spreads its answer over all states. Nothing cancels, so each probability is right to
//! nearly all its digits however small it is.

use super::gth::{self, Stopped};
use super::problem::{Irreducible, Solved};
use super::sweep::{NO_SLOT, spread, sum, visit};
use crate::budget::{Cost, Meter, price};
use crate::columns::Columns;
use crate::error::SolveError;
use crate::options::{Method, Options};
use crate::progress::Progress;
use crate::scalar::Scalar;
use crate::sum::normalise;
use crate::wide::Wide;

/// What an operation through an index costs, against one on dense rows.
const INDIRECT: u64 = 4;

/// So many sweeps repay a copy of a chain in the order in which they read it.
const MANY_SWEEPS: usize = 8;

pub(super) fn solve(chain: &Irreducible<f64>, options: &Options, meter: &mut Meter) -> Result<Solved, SolveError> {
    solve_first(chain, chain.states(), options, meter)
}

/// The stationary distribution given that the chain is in one of its first `kept` states.
pub(super) fn solve_first(
    chain: &Irreducible<f64>,
    kept: usize,
    options: &Options,
    meter: &mut Meter,
) -> Result<Solved, SolveError> {
    let weights = match weights(chain, meter, &options.progress) {
        Err(Stopped::OutOfRange) => {
            let columns = chain.columns.map(|&chance| Wide::from_f64(chance));
            let chain = Irreducible { columns: &columns, class: chain.class };
            weights(&chain, meter, &options.progress).map(|mut weights| {
                scale_to_one(&mut weights[..kept]);
                weights[..kept].iter().map(|weight| weight.to_f64()).collect()
            })
        }
        in_range => in_range,
    };
    let mut distribution = weights.map_err(|_| chain.too_much_work(Method::Condense))?;
    distribution.truncate(kept);
    normalise(&mut distribution);
    // Each state adds a rounding error of either sign.
    let error_estimate = f64::EPSILON * (chain.states() as f64).sqrt();
    Ok(Solved { distribution, method: Method::Condense, error_estimate, iterations: 0 })
}

pub(crate) fn stationary<S: Scalar>(
    chain: &Irreducible<S>,
    meter: &mut Meter,
    progress: &Progress,
) -> Result<Vec<S>, Stopped> {
    if chain.states() == 1 {
        return Ok(vec![S::one()]);
    }
    let mut weights = weights(chain, meter, progress)?;
    scale_to_one(&mut weights);
    Ok(weights)
}

pub(crate) fn scale_to_one<S: Scalar>(weights: &mut [S]) {
    let total = sum(weights);
    weights.iter_mut().for_each(|weight| *weight = weight.clone() / &total);
}

/// A multiple of the stationary distribution.
fn weights<S: Scalar>(chain: &Irreducible<S>, meter: &mut Meter, progress: &Progress) -> Result<Vec<S>, Stopped> {
    let order = &chain.class.order;
    let is_scattered = || 2 * order.windows(2).filter(|pair| pair[1] == pair[0] + 1).count() < order.len();
    if chain.class.feedback.len() < MANY_SWEEPS || !is_scattered() {
        return weights_in_place(chain, meter, progress);
    }
    let (columns, class) = chain.in_sweep_order();
    let in_order = weights_in_place(&Irreducible { columns: &columns, class: &class }, meter, progress)?;
    let mut weights = vec![S::zero(); chain.states()];
    order.iter().zip(in_order).for_each(|(&state, weight)| weights[state as usize] = weight);
    Ok(weights)
}

fn weights_in_place<S: Scalar>(
    chain: &Irreducible<S>,
    meter: &mut Meter,
    progress: &Progress,
) -> Result<Vec<S>, Stopped> {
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
            let next = next_feedback(columns, &class.order[position..], &slots, &mut inflow, meter)?;
            entries += next.len();
            complement.push(next);
            meter.afford(Cost { work: 0.0, bytes: entries as f64 * gth::BYTES_PER_ENTRY })?;
        }
    }

    for (&state, arrivals) in class.feedback.iter().zip(gth::weights(complement, meter, progress)?) {
        inflow[state as usize] = arrivals;
    }
    let dearest = class.feedback.iter().map(|&state| inflow[state as usize].price()).fold(0.0, f64::max);
    meter.spend(dearest * INDIRECT as f64 * columns.transitions() as f64)?;
    spread(columns, class.order.iter().copied(), &slots, &mut inflow);
    class.order.iter().try_for_each(|&state| Stopped::unless_sound(&inflow[state as usize], INDIRECT, meter))?;
    Ok(inflow)
}

/// From the feedback state `order[0]`, the chance that each feedback state, by slot, is the next one visited.
/// `inflow` is all zero before and after.
fn next_feedback<S: Scalar>(
    columns: &Columns<S>,
    order: &[u32],
    slots: &[u32],
    inflow: &mut [S],
    meter: &mut Meter,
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
        Stopped::unless_sound(&arrivals, INDIRECT * columns.entries(state).len() as u64, meter)?;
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
            meter.spend(position as f64 * price::STEP)?;
            break;
        }
    }
    Ok(reached.into_iter().map(|state| (slots[state], std::mem::replace(&mut inflow[state], S::zero()))).collect())
}
