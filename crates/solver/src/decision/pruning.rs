//! What the graph alone tells: where a play can be sure to leave, and where it can stay for ever.
//!
//! An *end component* is a set of states, with some actions of each, that never lead out of it and by which each of
//! its states can reach every other (de Alfaro, *Formal Verification of Probabilistic Systems*, 1997).

use super::component::{Component, OUTSIDE};
use super::graph::components;
use super::problem::{Problem, Solution, Stop};
use super::process::DecisionProcess;
use crate::budget::{Meter, OverBudget, price};

/// The passes over a component that one round of pruning comes to.
const PASSES: f64 = 4.0;

/// The actions of a component that are still open. A state that none of them leaves is *dead*, and closes all that
/// lead to it.
struct Pruning<'a> {
    component: &'a Component,
    is_open: Vec<bool>,
    /// For each state, its open actions that can leave it.
    ways_out: Vec<u32>,
}

impl<'a> Pruning<'a> {
    fn new(component: &'a Component) -> Self {
        let is_open = Vec::from_iter(component.actions.iter().map(|action| action.leave > 0.0));
        let count = |state| is_open[component.actions_of(state)].iter().filter(|&&is_open| is_open).count() as u32;
        Self { component, ways_out: (0..component.states.len()).map(count).collect(), is_open }
    }

    fn close(&mut self, mut actions: Vec<usize>) {
        while let Some(action) = actions.pop() {
            let state = self.component.actions[action].state as usize;
            if std::mem::take(&mut self.is_open[action]) {
                self.ways_out[state] -= 1;
                if self.ways_out[state] == 0 {
                    actions.extend(self.component.ways_in(state).map(|step| step.action as usize));
                }
            }
        }
    }
}

/// For each state, whether some play is sure to leave `component` from there.
pub(super) fn sure_to_leave(component: &Component, meter: &mut Meter) -> Result<Vec<bool>, OverBudget> {
    let mut pruning = Pruning::new(component);
    loop {
        meter.spend(PASSES * price::SWEEP * component.size())?;
        let distances = component.distances_to_exit(|action| pruning.is_open[action]);
        let trapped = (0..distances.len()).filter(|&state| distances[state].is_none());
        let into_traps = trapped.flat_map(|state| component.ways_in(state)).map(|step| step.action as usize);
        let risky = Vec::from_iter(into_traps.filter(|&action| pruning.is_open[action]));
        if risky.is_empty() {
            return Ok(distances.iter().map(Option::is_some).collect());
        }
        pruning.close(risky);
    }
}

/// The end components that are within no larger one.
pub(super) struct EndComponents {
    /// The states of each.
    pub states: Vec<Vec<u32>>,
    /// By action: whether it is one of theirs.
    pub stays: Vec<bool>,
}

/// Those among the states that are `wanted`.
pub(super) fn end_components(
    process: &DecisionProcess,
    is_wanted: impl Fn(usize) -> bool,
    meter: &mut Meter,
) -> Result<EndComponents, OverBudget> {
    let problem = Problem { process, reward: &|_| 0.0, stop: &|_| Stop::Never, discount: 1.0 };
    let (no_values, mut places) = (Solution::new(process), vec![OUTSIDE; process.states()]);
    let mut found = EndComponents { states: Vec::new(), stays: vec![false; process.actions()] };
    let mut candidates: Vec<Vec<u32>> = Vec::new();
    for states in components(process.states(), |state| process.successors(state)).iter() {
        candidates.push(states.iter().copied().filter(|&state| is_wanted(state as usize)).collect());
        while let Some(states) = candidates.pop() {
            if let [state] = states[..] {
                let actions = process.actions_of(state as usize);
                let is_loop = |action: usize| process.moves(action).all(|(target, _)| target == state as usize);
                actions.clone().for_each(|action| found.stays[action] = is_loop(action));
                found.states.extend(found.stays[actions].contains(&true).then_some(states));
                continue;
            }
            let component = Component::new(&problem, states, &no_values, &mut places);
            meter.spend(PASSES * price::SWEEP * component.size())?;
            let all = 0..component.actions.len();
            let mut pruning = Pruning::new(&component);
            pruning.close(all.clone().filter(|&action| component.actions[action].exit.chance > 0.0).collect());
            let graph = component.graph(all.filter(|&action| pruning.is_open[action]));
            let pieces = components(component.states.len(), |state| graph.of(state));
            if pieces.iter().count() == 1 {
                let staying = component.actions.iter().filter(|action| action.exit.chance == 0.0);
                staying.filter_map(|action| action.origin).for_each(|action| found.stays[action as usize] = true);
                found.states.push(component.states);
            } else {
                let in_process = |piece: &[u32]| piece.iter().map(|&state| component.states[state as usize]).collect();
                candidates.extend(pieces.iter().map(in_process));
            }
        }
    }
    Ok(found)
}
