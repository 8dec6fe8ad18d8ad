//! Some states of a process as a problem of their own, given the values of all others that they lead to.
//!
//! States and actions have numbers of their own here. A move from a state to itself is left out, since it only
//! repeats the action.

use std::ops::Range;

use super::graph::Lists;
use super::problem::{Exit, Problem, Solution, Stop};

/// The place of a state that is in no component. A list of places is full of it between two uses.
pub(super) const OUTSIDE: u32 = u32::MAX;

pub(super) struct Action {
    pub state: u32,
    /// Its number in the process. `None` for a stop.
    pub origin: Option<u32>,
    pub reward: f64,
    pub exit: Exit,
    /// The chance that it leaves its state.
    pub leave: f64,
    moves: Range<u32>,
}

pub(super) struct Move {
    pub action: u32,
    pub target: u32,
    pub chance: f64,
}

pub(super) struct Component {
    /// The number of each in the process.
    pub states: Vec<u32>,
    pub actions: Vec<Action>,
    first_action: Vec<u32>,
    moves: Vec<Move>,
    /// For each state, the moves that lead to it.
    ways_in: Lists,
}

impl Component {
    /// `places` is room for one number a state of the process.
    pub fn new(problem: &Problem, states: Vec<u32>, solution: &Solution, places: &mut [u32]) -> Self {
        states.iter().zip(0..).for_each(|(&state, place)| places[state as usize] = place);
        let (mut actions, mut first_action, mut moves) = (Vec::new(), vec![0], Vec::new());
        for (&in_process, state) in states.iter().zip(0..) {
            for origin in problem.process.actions_of(in_process as usize) {
                let Some(exit) = problem.exit(origin, solution, |target| places[target] != OUTSIDE) else { continue };
                let first = moves.len();
                let placed = problem.process.moves(origin).map(|(target, chance)| Move {
                    action: actions.len() as u32,
                    target: places[target],
                    chance: chance * problem.discount,
                });
                moves.extend(placed.filter(|step| step.target != OUTSIDE && step.target != state));
                let leave = exit.chance + moves[first..].iter().map(|step| step.chance).sum::<f64>();
                let (reward, moves) = ((problem.reward)(origin), first as u32..moves.len() as u32);
                actions.push(Action { state, origin: Some(origin as u32), reward, exit, leave, moves });
            }
            if let Stop::May(payoff) = (problem.stop)(in_process as usize) {
                let exit = Exit { chance: 1.0, payoff, error_bound: 0.0 };
                actions.push(Action { state, origin: None, reward: 0.0, exit, leave: 1.0, moves: 0..0 });
            }
            first_action.push(actions.len() as u32);
        }
        states.iter().for_each(|&state| places[state as usize] = OUTSIDE);
        let ways_in = Lists::new(states.len(), moves.iter().map(|step| step.target).zip(0..));
        Self { states, actions, first_action, moves, ways_in }
    }

    #[inline]
    pub fn actions_of(&self, state: usize) -> Range<usize> {
        self.first_action[state] as usize..self.first_action[state + 1] as usize
    }

    #[inline]
    pub fn moves(&self, action: usize) -> &[Move] {
        let Range { start, end } = self.actions[action].moves;
        &self.moves[start as usize..end as usize]
    }

    pub fn ways_in(&self, state: usize) -> impl Iterator<Item = &Move> {
        self.ways_in.of(state).iter().map(|&step| &self.moves[step as usize])
    }

    /// The operations of one pass over it.
    pub fn size(&self) -> f64 {
        (self.moves.len() + 2 * self.actions.len()) as f64
    }

    /// The successors of each state by these `actions`.
    pub fn graph(&self, actions: impl Iterator<Item = usize> + Clone) -> Lists {
        let edges =
            |action: usize| self.moves(action).iter().map(move |step| (self.actions[action].state, step.target));
        Lists::new(self.states.len(), actions.flat_map(edges))
    }

    /// For each state, the fewest steps in which actions that are `open` can lead to one of `targets`, if they can.
    pub fn distances(
        &self,
        targets: impl IntoIterator<Item = u32>,
        is_open: impl Fn(usize) -> bool,
    ) -> Vec<Option<u32>> {
        let mut distances = vec![None; self.states.len()];
        let mut reached = Vec::from_iter(targets);
        reached.retain(|&state| distances[state as usize].replace(0).is_none());
        let mut next = 0;
        while let Some(&state) = reached.get(next) {
            let further = distances[state as usize].map(|distance| distance + 1);
            for step in self.ways_in(state as usize).filter(|step| is_open(step.action as usize)) {
                let source = self.actions[step.action as usize].state;
                if distances[source as usize].is_none() {
                    distances[source as usize] = further;
                    reached.push(source);
                }
            }
            next += 1;
        }
        distances
    }

    /// The same, to a state that one of those actions can leave the component from.
    pub fn distances_to_exit(&self, is_open: impl Fn(usize) -> bool) -> Vec<Option<u32>> {
        let exits =
            self.actions.iter().enumerate().filter(|&(number, action)| action.exit.chance > 0.0 && is_open(number));
        self.distances(exits.map(|(_, action)| action.state), &is_open)
    }
}
