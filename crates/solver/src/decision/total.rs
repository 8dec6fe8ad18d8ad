//! The highest total until a stop, a strongly connected component at a time.
//!
//! Each is taken after all that it leads to. A process without cycles is then one backward pass, and policy iteration
//! is left for the cycles.

use super::component::{Component, OUTSIDE};
use super::failure::too_much_work;
use super::graph::components;
use super::policy_iteration::{self, Ending};
use super::problem::{Problem, Solution, Stop};
use super::pruning::sure_to_leave;
use crate::budget::Meter;
use crate::error::SolveError;
use crate::options::Options;

/// Values that differ by this share are a tie, where no cycle can multiply the difference. Sums of the same terms in
/// another order differ by less.
pub(super) const TIE: f64 = 1e-13;

pub(super) fn maximise(problem: &Problem, options: &Options, meter: &mut Meter) -> Result<Solution, SolveError> {
    let process = problem.process;
    let mut solution = Solution::new(process);
    let mut places = vec![OUTSIDE; process.states()];
    let (mut states, mut totals) = (Vec::new(), Vec::new());
    for members in components(process.states(), |state| process.successors(state)).iter() {
        states.clear();
        for &state in members {
            match (problem.stop)(state as usize) {
                Stop::Must(payoff) => solution.values[state as usize] = payoff,
                _ => states.push(state),
            }
        }
        match states[..] {
            [] => {}
            [state] => solve_state(problem, state as usize, &mut solution, &mut totals),
            _ => solve_cycles(problem, states.clone(), (&mut solution, &mut places), (options, meter))?,
        }
    }
    Ok(solution)
}

/// For a state on no cycle but its own loops. `totals` is room for that of each action.
#[inline]
fn solve_state(problem: &Problem, state: usize, solution: &mut Solution, totals: &mut Vec<f64>) {
    let stop = if let Stop::May(payoff) = (problem.stop)(state) { payoff } else { f64::NEG_INFINITY };
    let (mut best, mut best_with_error, mut gains_for_ever) = (stop, stop, false);
    totals.clear();
    for action in problem.process.actions_of(state) {
        let reward = (problem.reward)(action);
        let exit = problem.exit(action, solution, |target| target == state);
        gains_for_ever |= exit.is_some_and(|exit| exit.chance == 0.0) && reward > 0.0;
        let exit = exit.filter(|exit| exit.chance > 0.0);
        let total = exit.map_or(f64::NEG_INFINITY, |exit| (reward + exit.payoff) / exit.chance);
        best = best.max(total);
        best_with_error = best_with_error.max(total + exit.map_or(0.0, |exit| exit.error_bound / exit.chance));
        totals.push(total);
    }
    solution.values[state] = if gains_for_ever && best > f64::NEG_INFINITY { f64::INFINITY } else { best };
    if best.is_finite() {
        // Memory that is never written costs nothing.
        if best_with_error > best {
            solution.error_bounds[state] = best_with_error - best;
        }
        let is_best = &mut solution.is_best[problem.process.actions_of(state)];
        is_best.iter_mut().zip(totals).for_each(|(is_best, total)| *is_best = *total >= best - TIE * best.abs());
    }
}

/// The states whose value is infinite are taken out first, as they are found.
fn solve_cycles(
    problem: &Problem,
    mut states: Vec<u32>,
    (solution, places): (&mut Solution, &mut [u32]),
    (options, meter): (&Options, &mut Meter),
) -> Result<(), SolveError> {
    while !states.is_empty() {
        let component = Component::new(problem, states, solution, places);
        let is_sure = sure_to_leave(&component, meter).map_err(too_much_work)?;
        let unlimited = component.actions.iter().filter(|action| action.exit.payoff == f64::INFINITY);
        let unlimited = Vec::from_iter(unlimited.map(|action| action.state));
        let (infinity, is_infinite) = if is_sure.contains(&false) {
            (f64::NEG_INFINITY, is_sure.iter().map(|is_sure| !is_sure).collect())
        } else if !unlimited.is_empty() {
            (f64::INFINITY, can_reach(&component, unlimited))
        } else if let Ending::Endless(class) = policy_iteration::solve(problem, &component, solution, (options, meter))?
        {
            let member = component.states.iter().position(|&state| state as usize == class.0[0].0);
            (f64::INFINITY, can_reach(&component, Vec::from_iter(member.map(|member| member as u32))))
        } else {
            return Ok(());
        };
        states = Vec::new();
        for (state, is_infinite) in component.states.into_iter().zip::<Vec<bool>>(is_infinite) {
            if is_infinite { solution.values[state as usize] = infinity } else { states.push(state) }
        }
    }
    Ok(())
}

fn can_reach(component: &Component, targets: Vec<u32>) -> Vec<bool> {
    component.distances(targets, |_| true).iter().map(Option::is_some).collect()
}
