//! The values of one play that is sure to leave its component.
//!
//! They are found a block at a time, and by refinement: the advantages of the play's own actions are solved for a
//! correction, until only rounding is left of them. That is checked, so no solver is taken on trust.

use super::block::Block;
use super::component::{Component, OUTSIDE};
use super::graph::Lists;
use super::values::{Advantage, Value};
use crate::budget::Meter;
use crate::methods::Stopped;

/// Each round gains ten digits at least, and values have 32. Needing more means that they differ hugely in size.
const MAX_ROUNDS: usize = 6;

pub(super) struct Evaluation<'a> {
    component: &'a Component,
    places: Vec<u32>,
    /// Whether an iteration has failed. The next play's blocks will be much like this one's.
    eliminates: bool,
}

impl<'a> Evaluation<'a> {
    pub fn new(component: &'a Component) -> Self {
        Self { component, places: vec![OUTSIDE; component.states.len()], eliminates: false }
    }

    /// Makes `values` those of `play`, which has these `blocks`. Returns whether they passed the check.
    pub fn refine(
        &mut self,
        play: &[u32],
        blocks: &Lists,
        values: &mut [Value],
        meter: &mut Meter,
    ) -> Result<bool, Stopped> {
        let mut all_passed = true;
        for states in blocks.iter() {
            all_passed &= self.refine_block(play, states, values, meter)?;
        }
        if values.iter().all(|value| value.high.is_finite()) { Ok(all_passed) } else { Err(Stopped::OutOfRange) }
    }

    fn refine_block(
        &mut self,
        play: &[u32],
        states: &[u32],
        values: &mut [Value],
        meter: &mut Meter,
    ) -> Result<bool, Stopped> {
        let component = self.component;
        let advantage = |state: u32, values: &[Value]| Advantage::of(component, play[state as usize] as usize, values);
        let is_settled = |values: &[Value]| states.iter().all(|&state| advantage(state, values).is_settled());
        if is_settled(values) {
            return Ok(true);
        }
        if let [state] = *states {
            let leave = component.actions[play[state as usize] as usize].leave;
            values[state as usize] = Value::default();
            return Ok((0..MAX_ROUNDS).any(|_| {
                let correction = advantage(state, values).amount / leave;
                values[state as usize].add(correction);
                is_settled(values)
            }));
        }
        let rounds = |block: &Block, values: &mut [Value], meter: &mut Meter| {
            for _ in 0..MAX_ROUNDS {
                let residuals = states.iter().map(|&state| advantage(state, values).amount).collect();
                let Some(corrections) = block.solve(residuals, meter)? else { break };
                states.iter().zip(corrections).for_each(|(&state, correction)| values[state as usize].add(correction));
                if is_settled(values) {
                    return Ok(true);
                }
            }
            Ok(false)
        };
        let mut block = Block::new(component, states, play, &mut self.places);
        if !(block.is_small() || self.eliminates) {
            if rounds(&block, values, meter)? {
                return Ok(true);
            }
            self.eliminates = true;
        }
        block.eliminate(meter)?;
        // From 0, rewards of one sign are never subtracted, however poor the values were.
        states.iter().for_each(|&state| values[state as usize] = Value::default());
        rounds(&block, values, meter)
    }

    /// For each state, the expected total of `amounts` under `play`, which has one for each step from a state.
    pub fn totals(
        &mut self,
        play: &[u32],
        blocks: &Lists,
        amounts: &[f64],
        meter: &mut Meter,
    ) -> Result<Vec<f64>, Stopped> {
        let component = self.component;
        let mut totals = vec![0.0; amounts.len()];
        for states in blocks.iter() {
            // The totals within the block are still 0.
            let with_later_blocks = |&state: &u32| {
                let moves = component.moves(play[state as usize] as usize).iter();
                amounts[state as usize] + moves.map(|step| step.chance * totals[step.target as usize]).sum::<f64>()
            };
            let rewards = Vec::from_iter(states.iter().map(with_later_blocks));
            if let [state] = *states {
                totals[state as usize] = rewards[0] / component.actions[play[state as usize] as usize].leave;
                continue;
            }
            let mut block = Block::new(component, states, play, &mut self.places);
            let mut found =
                if block.is_small() || self.eliminates { None } else { block.solve(rewards.clone(), meter)? };
            if found.is_none() {
                block.eliminate(meter)?;
                found = block.solve(rewards, meter)?;
            }
            states
                .iter()
                .zip(found.into_iter().flatten())
                .for_each(|(&state, total)| totals[state as usize] = total.abs());
        }
        Ok(totals)
    }
}
