//! The one problem that every objective without a horizon comes down to: the highest expected total reward until a
//! stop, among the plays that are sure to stop.

use super::process::DecisionProcess;

/// Whether a play stops at a state, and what it is then paid.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Stop {
    Never,
    May(f64),
    Must(f64),
}

pub(super) struct Problem<'a> {
    pub process: &'a DecisionProcess,
    /// That of an action. One of −∞ bars it.
    pub reward: &'a dyn Fn(usize) -> f64,
    pub stop: &'a dyn Fn(usize) -> Stop,
    /// The chance of going on after each step. Otherwise the play stops, for nothing.
    pub discount: f64,
}

/// What is known so far. Where no play is sure to stop the value is −∞, and where it has no limit +∞.
pub(super) struct Solution {
    /// By state.
    pub values: Vec<f64>,
    pub error_bounds: Vec<f64>,
    /// By action: whether it ties with the best, and gets nearer to a stop. Any pick among those is a best play.
    pub is_best: Vec<bool>,
}

impl Solution {
    pub fn new(process: &DecisionProcess) -> Self {
        let states = process.states();
        Self { values: vec![0.0; states], error_bounds: vec![0.0; states], is_best: vec![false; process.actions()] }
    }
}

/// All the ways in which an action leaves some set of states, as one.
#[derive(Clone, Copy, Default)]
pub(super) struct Exit {
    pub chance: f64,
    /// The sum of each way's chance times the value that it leads to, and the same for the bounds on their errors.
    pub payoff: f64,
    pub error_bound: f64,
}

impl Problem<'_> {
    /// How `action` leaves the states that are `inside`, for others that the `solution` has. `None` if the action is
    /// barred, or may lead where no play is sure to stop.
    #[inline]
    pub fn exit(&self, action: usize, solution: &Solution, is_inside: impl Fn(usize) -> bool) -> Option<Exit> {
        let mut exit = Exit { chance: 1.0 - self.discount, ..Exit::default() };
        for (target, chance) in self.process.moves(action).filter(|step| !is_inside(step.0)) {
            if solution.values[target] == f64::NEG_INFINITY {
                return None;
            }
            let chance = chance * self.discount;
            exit.chance += chance;
            exit.payoff += chance * solution.values[target];
            exit.error_bound += chance * solution.error_bounds[target];
        }
        ((self.reward)(action) > f64::NEG_INFINITY).then_some(exit)
    }
}
