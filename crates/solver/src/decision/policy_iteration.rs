//! Howard's policy iteration, on a component that some play is sure to leave from each state.
//!
//! It starts from such a play, finds its values, and switches to any action that has an advantage. A tie never makes it
//! switch, so it never takes to idling for nothing: a new play can only fail to leave by a cycle that gains for ever
//! (Bertsekas and Tsitsiklis, *Mathematics of Operations Research* 16, 1991). It ends when no action has an advantage
//! beyond rounding, which by Bellman's equation proves that no play is better.

use std::collections::BinaryHeap;

use super::class::Class;
use super::component::Component;
use super::evaluation::Evaluation;
use super::failure::{stopped, too_much_work};
use super::graph::{Lists, components};
use super::problem::{Problem, Solution};
use super::values::{Advantage, Value};
use crate::budget::{Meter, price};
use crate::error::SolveError;
use crate::options::Options;

/// The most sweeps of improvement between two evaluations, which cost about as much. Each carries a better value
/// further back, so a long ladder takes few evaluations.
const MAX_SWEEPS: usize = 12;

/// The work of an advantage for each of its terms, in those of a plain sweep.
const ADVANTAGE: f64 = 2.0;

/// An advantage of up to so many times its rounding can be the rounding of a whole cycle.
const NEAR_TIE: f64 = 1000.0;

/// How it ended.
pub(super) enum Ending {
    /// The solution has the component's states and actions.
    Solved,
    /// This class earns more than nothing for ever.
    Endless(Class),
}

pub(super) fn solve(
    problem: &Problem,
    component: &Component,
    solution: &mut Solution,
    (options, meter): (&Options, &mut Meter),
) -> Result<Ending, SolveError> {
    let mut iteration = Iteration::new(component);
    let mut evaluation = Evaluation::new(component);
    let mut previous = iteration.play.clone();
    loop {
        options.progress.report("plays tried", iteration.rounds, None);
        let graph = component.graph(iteration.play.iter().map(|&action| action as usize));
        let blocks = components(component.states.len(), |state| graph.of(state));
        if let Some(states) = iteration.closed_among(&blocks) {
            let class = iteration.class_of(states);
            if gains_for_ever(problem, &class, options)? {
                return Ok(Ending::Endless(class));
            }
            iteration.take_back(states, &previous);
            continue;
        }
        let has_passed = evaluation.refine(&iteration.play, &blocks, &mut iteration.values, meter).map_err(stopped)?;
        previous.clone_from(&iteration.play);
        if iteration.improve(&blocks, meter)? {
            continue;
        }
        if !(has_passed && iteration.has_barred_only_ties()) {
            return Err(SolveError::Unproved);
        }
        let error_bounds = evaluation.totals(&iteration.play, &blocks, &iteration.slack(), meter).map_err(stopped)?;
        iteration.write(&error_bounds, solution);
        return Ok(Ending::Solved);
    }
}

fn gains_for_ever(problem: &Problem, class: &Class, options: &Options) -> Result<bool, SolveError> {
    let rewards = || class.0.iter().map(|&(_, action)| (problem.reward)(action));
    match (rewards().any(|reward| reward > 0.0), rewards().any(|reward| reward < 0.0)) {
        (true, true) => class.rate(problem.process, problem.reward, options).map(|rate| rate.mean > rate.error),
        (gains, _) => Ok(gains),
    }
}

struct Iteration<'a> {
    component: &'a Component,
    /// The action of each state.
    play: Vec<u32>,
    values: Vec<Value>,
    /// That of the last switch at each state.
    clarity: Vec<f64>,
    /// The actions whose advantage has turned out to be rounding.
    is_barred: Vec<bool>,
    rounds: u64,
}

impl<'a> Iteration<'a> {
    fn new(component: &'a Component) -> Self {
        let values = vec![Value::default(); component.states.len()];
        Self {
            component,
            play: quick_play(component),
            clarity: vec![0.0; values.len()],
            values,
            is_barred: vec![false; component.actions.len()],
            rounds: 0,
        }
    }

    fn advantage(&self, action: usize) -> Advantage {
        Advantage::of(self.component, action, &self.values)
    }

    /// The first of the play's `blocks` that it never leaves.
    fn closed_among<'b>(&self, blocks: &'b Lists) -> Option<&'b [u32]> {
        // A block comes after all that it leads to.
        let mut is_earlier = vec![false; self.play.len()];
        blocks.iter().find(|states| {
            let leaves = |action: usize| {
                self.component.actions[action].exit.chance > 0.0
                    || self.component.moves(action).iter().any(|step| is_earlier[step.target as usize])
            };
            let is_closed = !states.iter().any(|&state| leaves(self.play[state as usize] as usize));
            states.iter().for_each(|&state| is_earlier[state as usize] = true);
            is_closed
        })
    }

    fn class_of(&self, states: &[u32]) -> Class {
        let in_process = |&state: &u32| {
            let action = self.component.actions[self.play[state as usize] as usize].origin?;
            Some((self.component.states[state as usize] as usize, action as usize))
        };
        Class(states.iter().filter_map(in_process).collect())
    }

    /// Returns a closed block that gains nothing to the `previous` play. Only rounding can have closed it, so the
    /// switch that was nearest to a tie is barred.
    fn take_back(&mut self, states: &[u32], previous: &[u32]) {
        let states = states.iter().map(|&state| state as usize);
        let switched = states.clone().filter(|&state| self.play[state] != previous[state]);
        if let Some(weakest) = switched.min_by(|&a, &b| self.clarity[a].total_cmp(&self.clarity[b])) {
            self.is_barred[self.play[weakest] as usize] = true;
        }
        states.for_each(|state| self.play[state] = previous[state]);
    }

    /// Whether every action that was barred is still near a tie.
    fn has_barred_only_ties(&self) -> bool {
        let mut barred = (0..self.is_barred.len()).filter(|&action| self.is_barred[action]);
        barred.all(|action| self.advantage(action).clarity() <= NEAR_TIE)
    }

    /// Sweeps from the exits back, taking each advantage into its state's value at once. Returns whether the play has
    /// changed.
    fn improve(&mut self, blocks: &Lists, meter: &mut Meter) -> Result<bool, SolveError> {
        self.rounds += 1;
        for sweep in 0..MAX_SWEEPS {
            meter.spend(ADVANTAGE * price::SWEEP * self.component.size()).map_err(too_much_work)?;
            let mut has_switched = false;
            for &state in blocks.iter().flatten() {
                has_switched |= self.improve_state(state as usize);
            }
            if !has_switched {
                return Ok(sweep > 0);
            }
        }
        Ok(true)
    }

    /// Returns whether it has switched.
    fn improve_state(&mut self, state: usize) -> bool {
        let own = self.play[state] as usize;
        self.rise(own).into_iter().for_each(|rise| self.raise(state, rise));
        let rivals = self.component.actions_of(state).filter(|&action| action != own && !self.is_barred[action]);
        let rises = rivals.filter_map(|action| Some((action, self.rise(action)?)));
        let Some((best, rise)) = rises.max_by(|a, b| a.1.total_cmp(&b.1)) else { return false };
        (self.play[state], self.clarity[state]) = (best as u32, self.advantage(best).clarity());
        self.raise(state, rise);
        true
    }

    /// If `action` has an advantage: what that comes to when it is repeated until its state is left. The rounding is
    /// taken off, since a value above the truth would lure other states into a cycle.
    fn rise(&self, action: usize) -> Option<f64> {
        let advantage = self.advantage(action);
        advantage.is_gain().then(|| (advantage.amount - advantage.rounding) / self.component.actions[action].leave)
    }

    /// An action that never leaves has no finite rise. It makes a closed block, which ends the iteration.
    fn raise(&mut self, state: usize, rise: f64) {
        self.values[state].add(if rise.is_finite() { rise } else { 0.0 });
    }

    /// For each state, what a step from it may gain unseen: the rounding of its advantage, or what a tie has of one;
    /// and the errors of the values that it exits to.
    fn slack(&self) -> Vec<f64> {
        let of_state = |(state, &own): (usize, &u32)| {
            let advantages = self.component.actions_of(state).map(|action| self.advantage(action).amount);
            advantages.fold(self.advantage(own as usize).rounding, f64::max)
                + self.component.actions[own as usize].exit.error_bound
        };
        self.play.iter().enumerate().map(of_state).collect()
    }

    fn write(&self, error_bounds: &[f64], solution: &mut Solution) {
        let component = self.component;
        for ((&state, value), &bound) in component.states.iter().zip(&self.values).zip(error_bounds) {
            (solution.values[state as usize], solution.error_bounds[state as usize]) = (value.high, bound);
        }
        let ties = Vec::from_iter((0..component.actions.len()).map(|action| !self.advantage(action).is_loss()));
        let distances = component.distances_to_exit(|action| ties[action]);
        for (number, action) in component.actions.iter().enumerate().filter(|&(number, _)| ties[number]) {
            let is_nearer = |target: u32| distances[target as usize] < distances[action.state as usize];
            let is_progress =
                action.exit.chance > 0.0 || component.moves(number).iter().any(|step| is_nearer(step.target));
            action.origin.into_iter().for_each(|origin| solution.is_best[origin as usize] = is_progress);
        }
    }
}

/// A play that takes the likeliest path out from each state, by Dijkstra's search. It is sure to leave, and is never
/// so slow about it that its values overflow where another's would not. It stops only where there is no other way out.
fn quick_play(component: &Component) -> Vec<u32> {
    const UNDECIDED: u32 = u32::MAX;
    let mut play = vec![UNDECIDED; component.states.len()];
    // The bits of floats that are not negative are in the order of the floats.
    let entry = |surprise: f64, action: u32| std::cmp::Reverse((surprise.max(0.0).to_bits(), action));
    for is_stop in [false, true] {
        let exits = component.actions.iter().zip(0..).filter(|(action, _)| action.exit.chance > 0.0);
        let mut likeliest: BinaryHeap<_> = exits
            .filter(|(action, _)| action.origin.is_none() == is_stop)
            .map(|(action, number)| entry((action.leave / action.exit.chance).ln(), number))
            .collect();
        while let Some(std::cmp::Reverse((surprise, action))) = likeliest.pop() {
            let state = component.actions[action as usize].state as usize;
            if play[state] != UNDECIDED {
                continue;
            }
            play[state] = action;
            for step in component.ways_in(state) {
                let source = &component.actions[step.action as usize];
                if play[source.state as usize] == UNDECIDED {
                    likeliest.push(entry(f64::from_bits(surprise) + (source.leave / step.chance).ln(), step.action));
                }
            }
        }
    }
    play
}
