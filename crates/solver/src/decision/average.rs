//! The highest mean reward of a step in the long run.
//!
//! Every play ends up within an end component, and there the best *rate* is the same from each state. So those rates
//! are found first, and then the best way to end up in one is a total until a stop.
//!
//! Within an end component, take a class of some play, its rate g, and a state of it as the *reference*. Charge each
//! step a little more than g, and find the highest total until the reference. Either that finds a cycle which gains
//! despite the charge, and so is a better class; or it proves that no rate is above the charge.

use super::class::Class;
use super::component::{Component, OUTSIDE};
use super::failure::too_much_work;
use super::graph::components;
use super::policy_iteration::{self, Ending};
use super::problem::{Problem, Solution, Stop};
use super::process::DecisionProcess;
use super::pruning::{EndComponents, end_components};
use super::total::{self, TIE};
use crate::budget::Meter;
use crate::error::SolveError;
use crate::options::Options;

pub(super) fn maximise(
    process: &DecisionProcess,
    reward: &dyn Fn(usize) -> f64,
    options: &Options,
    meter: &mut Meter,
) -> Result<Solution, SolveError> {
    let EndComponents { states: ends, stays } = end_components(process, |_| true, meter).map_err(too_much_work)?;
    let mut within = Within {
        process,
        reward: &|action| if stays[action] { reward(action) } else { f64::NEG_INFINITY },
        solution: Solution::new(process),
        places: vec![OUTSIDE; process.states()],
        options,
    };
    let mut stops = vec![Stop::Never; process.states()];
    let mut error_bound = 0.0_f64;
    for states in &ends {
        let (rate, bound) = within.best_rate(states, meter)?;
        states.iter().for_each(|&state| stops[state as usize] = Stop::May(rate));
        error_bound = error_bound.max(bound);
    }

    let problem = Problem { process, reward: &|_| 0.0, stop: &|state| stops[state], discount: 1.0 };
    let mut solution = total::maximise(&problem, options, meter)?;
    solution.error_bounds.iter_mut().for_each(|bound| *bound += error_bound);
    for states in &ends {
        let first = states[0] as usize;
        if matches!(stops[first], Stop::May(rate) if solution.values[first] <= rate + TIE * rate.abs()) {
            for actions in states.iter().map(|&state| process.actions_of(state as usize)) {
                solution.is_best[actions.clone()].copy_from_slice(&within.solution.is_best[actions]);
            }
        }
    }
    Ok(solution)
}

/// The plays that stay within their end components.
struct Within<'a> {
    process: &'a DecisionProcess,
    /// It bars the actions that do not.
    reward: &'a dyn Fn(usize) -> f64,
    /// Its values are totals until the reference of their end component.
    solution: Solution,
    places: Vec<u32>,
    options: &'a Options,
}

impl Within<'_> {
    /// The best rate in the end component of `states`, and a bound on how much better it could be.
    fn best_rate(&mut self, states: &[u32], meter: &mut Meter) -> Result<(f64, f64), SolveError> {
        let Self { process, reward, options, .. } = *self;
        let actions_of = |state: usize| process.actions_of(state);
        if let [state] = *states {
            let rate = actions_of(state as usize).map(reward).fold(f64::NEG_INFINITY, f64::max);
            actions_of(state as usize).for_each(|action| self.solution.is_best[action] = reward(action) == rate);
            return Ok((rate, 0.0));
        }
        let greediest = |state: usize| actions_of(state).max_by(|&a, &b| reward(a).total_cmp(&reward(b)));
        let mut class = self.class_from(states[0] as usize, greediest);
        loop {
            let rate = class.rate(process, reward, options)?;
            let (reference, charge) = (rate.likeliest, rate.mean + 2.0 * rate.error);
            let problem =
                Problem { process, reward: &|action| reward(action) - charge, stop: &|_| Stop::Never, discount: 1.0 };
            (self.solution.values[reference], self.solution.error_bounds[reference]) = (0.0, 0.0);
            states.iter().for_each(|&state| self.solution.is_best[actions_of(state as usize)].fill(false));
            let others = states.iter().copied().filter(|&state| state as usize != reference).collect();
            let component = Component::new(&problem, others, &self.solution, &mut self.places);
            if let Ending::Endless(better) =
                policy_iteration::solve(&problem, &component, &mut self.solution, (options, meter))?
            {
                class = better;
                continue;
            }
            let (cycle, rounding) = self.choose_at(reference, &problem);
            if cycle <= rounding {
                return Ok((rate.mean, charge - rate.mean + cycle.max(0.0)));
            }
            class = self.class_from(reference, |state| actions_of(state).find(|&action| self.solution.is_best[action]));
        }
    }

    /// Marks the best actions of the `reference`. Returns their total until it comes again, and the error of that.
    fn choose_at(&mut self, reference: usize, problem: &Problem) -> (f64, f64) {
        let cycle = |action: usize| {
            let (reward, Some(exit)) = ((problem.reward)(action), problem.exit(action, &self.solution, |_| false))
            else {
                return (f64::NEG_INFINITY, 0.0);
            };
            (reward + exit.payoff, exit.error_bound + TIE * reward.abs())
        };
        let cycles = Vec::from_iter(self.process.actions_of(reference).map(cycle));
        let (best, error) = cycles.iter().copied().max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
        let is_best = &mut self.solution.is_best[self.process.actions_of(reference)];
        is_best.iter_mut().zip(cycles).for_each(|(is_best, (total, _))| *is_best = total >= best - error / 2.0);
        (best, error)
    }

    /// A closed class that `start` leads to, under the play that takes `action_of` each state.
    fn class_from(&self, start: usize, action_of: impl Fn(usize) -> Option<usize>) -> Class {
        let mut places = rustc_hash::FxHashMap::from_iter([(start, 0)]);
        let (mut states, mut successors) = (vec![start], Vec::<Vec<u32>>::new());
        while let Some(&state) = states.get(successors.len()) {
            let moves = action_of(state).into_iter().flat_map(|action| self.process.moves(action));
            let place_of = |(target, _)| {
                *places.entry(target).or_insert_with(|| {
                    states.push(target);
                    states.len() as u32 - 1
                })
            };
            successors.push(moves.map(place_of).collect());
        }
        let found = components(states.len(), |place| &successors[place]);
        let members = found.of(0).iter().map(|&place| states[place as usize]);
        Class(members.filter_map(|state| Some((state, action_of(state)?))).collect())
    }
}
