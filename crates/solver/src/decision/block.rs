//! The linear system of a *block*: states that all reach each other under one play, and that it is sure to leave.
//!
//! The system is x = b + Q·x, where Q has the moves within the block. Its solution is the expected total of b until the
//! block is left.

use nalgebra::DVector;

use super::component::{Component, OUTSIDE};
use crate::budget::{Meter, price};
use crate::columns::Columns;
use crate::methods::{End, Factors, Stopped, bicgstab};

/// Up to so many states, even dense elimination takes less than setting up an iteration and refining it.
const FEW_STATES: usize = 40;

/// The share of its residual that one iteration is to leave. Two then reach the rounding of a float.
const REDUCTION: f64 = 1e-10;

/// The most sweeps in one iteration. A block that needs more is long and narrow, and then elimination is quick.
const MAX_SWEEPS: u64 = 1500;

pub(super) struct Block {
    /// Each state's moves, given that it is left. One more state stands for all outside the block.
    columns: Columns<f64>,
    /// The chance that each state is left.
    leave: Vec<f64>,
    factors: Option<Factors>,
}

impl Block {
    /// Of these `states`, each of which follows most of its successors. `places` is room for a number a state.
    pub fn new(component: &Component, states: &[u32], play: &[u32], places: &mut [u32]) -> Self {
        states.iter().zip(0..).for_each(|(&state, place)| places[state as usize] = place);
        let actions = || states.iter().map(|&state| play[state as usize] as usize);
        let column = |action: usize| {
            let (taken, places) = (&component.actions[action], &*places);
            let moves = component.moves(action).iter().map(|step| (places[step.target as usize], step.chance));
            let exit =
                taken.exit.chance + moves.clone().filter(|step| step.0 == OUTSIDE).map(|step| step.1).sum::<f64>();
            let exit = (exit > 0.0).then_some((states.len() as u32, exit));
            moves.filter(|step| step.0 != OUTSIDE).chain(exit).map(|(target, chance)| (target, chance / taken.leave))
        };
        let columns = Columns::collect(actions().map(column));
        states.iter().for_each(|&state| places[state as usize] = OUTSIDE);
        Self { columns, leave: actions().map(|action| component.actions[action].leave).collect(), factors: None }
    }

    pub fn is_small(&self) -> bool {
        self.leave.len() <= FEW_STATES
    }

    /// From now on it is solved by elimination, which no rare exit can slow or upset.
    pub fn eliminate(&mut self, meter: &mut Meter) -> Result<(), Stopped> {
        self.factors = Some(Factors::new(&self.columns, meter)?);
        Ok(())
    }

    /// The totals of `rewards`, which are for one step of each state. `None` if an iteration does not converge.
    pub fn solve(&self, mut rewards: Vec<f64>, meter: &mut Meter) -> Result<Option<Vec<f64>>, Stopped> {
        rewards.iter_mut().zip(&self.leave).for_each(|(reward, leave)| *reward /= leave);
        match &self.factors {
            Some(factors) => Ok(Some(factors.totals(rewards))),
            None => self.iterate(&rewards, meter),
        }
    }

    /// BiCGSTAB on the Gauss–Seidel sweep. The rewards are scaled to 1, since their squares could underflow.
    fn iterate(&self, rewards: &[f64], meter: &mut Meter) -> Result<Option<Vec<f64>>, Stopped> {
        let scale = rewards.iter().fold(f64::MIN_POSITIVE, |most, reward| most.max(reward.abs()));
        let swept = self.sweep(DVector::zeros(rewards.len() + 1), |state| rewards[state] / scale);
        let apply = |totals: &DVector<f64>| totals - self.sweep(totals.clone(), |_| 0.0);
        let outcome = bicgstab(apply, &swept, REDUCTION * swept.norm(), MAX_SWEEPS);
        meter.spend(outcome.products as f64 * price::SWEEP * self.columns.step_cost())?;
        let totals = || outcome.solution.iter().take(rewards.len()).map(|total| total * scale).collect();
        Ok((outcome.end == End::Converged).then(totals))
    }

    /// The last of the `totals` is that of the outside, which is 0.
    fn sweep(&self, mut totals: DVector<f64>, reward: impl Fn(usize) -> f64) -> DVector<f64> {
        let states = self.leave.len();
        let all = totals.as_mut_slice();
        all[states] = 0.0;
        for state in 0..states {
            all[state] =
                self.columns.moves(state).fold(reward(state), |sum, (target, chance)| sum + chance * all[target]);
        }
        totals
    }
}
