//! A Markov decision process, as rows of chances grouped by state.

use std::ops::Range;
use std::sync::Arc;

use crate::columns::MAX_STATES;
use crate::error::MatrixError;
use crate::matrix::{SUM_TOLERANCE, check_probability, check_size};
use crate::sum::accurate_sum;

/// States that each have one or more *actions*, each of which leads to a next state at random. A chain is the case of
/// one action a state.
///
/// Actions are numbered from 0 through the whole process, state by state. A clone shares the memory.
#[derive(Debug, Clone)]
pub struct DecisionProcess(Arc<Rows>);

/// The lists of a process. In each, an entry ends where the next begins.
#[derive(Debug, Clone)]
pub struct Rows {
    /// Where the actions of each state begin, and where the last end.
    pub first_action: Vec<u32>,
    /// The same for the moves of each action.
    pub first_move: Vec<u32>,
    /// Where each move leads.
    pub targets: Vec<u32>,
    /// Its chance, which is not 0.
    pub chances: Vec<f64>,
}

impl DecisionProcess {
    /// From the actions of each state in turn, and the `(to, probability)` of each action. Those may miss a sum of 1
    /// by 1e-9, and are rescaled.
    ///
    /// # Errors
    /// If a state has no action or is out of range, or the probabilities of an action are not such.
    pub fn new<Actions, Moves>(states: impl IntoIterator<Item = Actions>) -> Result<Self, MatrixError>
    where
        Actions: IntoIterator<Item = Moves>,
        Moves: IntoIterator<Item = (usize, f64)>,
    {
        let mut rows = Rows { first_action: vec![0], first_move: vec![0], targets: Vec::new(), chances: Vec::new() };
        let mut highest_target = 0;
        for (state, actions) in states.into_iter().enumerate() {
            for moves in actions {
                let first = rows.chances.len();
                for (to, chance) in moves {
                    check_probability(state, to, chance)?;
                    highest_target = highest_target.max(to);
                    if chance > 0.0 {
                        rows.targets.push(to as u32);
                        rows.chances.push(chance);
                    }
                }
                let sum = accurate_sum(rows.chances[first..].iter().copied());
                if !sum.is_finite() || (sum - 1.0).abs() > SUM_TOLERANCE {
                    return Err(MatrixError::Sum { state, sum });
                }
                rows.chances[first..].iter_mut().for_each(|chance| *chance /= sum);
                check_size("transitions", rows.chances.len(), u32::MAX as usize)?;
                rows.first_move.push(rows.chances.len() as u32);
            }
            let end = rows.first_move.len() as u32 - 1;
            if rows.first_action[state] == end {
                return Err(MatrixError::NoAction { state });
            }
            rows.first_action.push(end);
        }
        let states = rows.first_action.len() - 1;
        check_size("states", states, MAX_STATES)?;
        if highest_target >= states {
            return Err(MatrixError::NoSuchState { state: highest_target, states });
        }
        Ok(process_of(rows))
    }

    /// The number of states.
    pub fn states(&self) -> usize {
        self.0.first_action.len() - 1
    }

    /// The number of actions, over all states.
    pub fn actions(&self) -> usize {
        self.0.first_move.len() - 1
    }

    /// The number of moves whose chance is not 0, over all actions.
    pub fn transitions(&self) -> usize {
        self.0.targets.len()
    }

    /// The numbers of the actions of `state`.
    ///
    /// # Panics
    /// If there is no such state.
    #[inline]
    pub fn actions_of(&self, state: usize) -> Range<usize> {
        self.0.first_action[state] as usize..self.0.first_action[state + 1] as usize
    }

    /// The moves of `action`, as `(to, probability)`.
    ///
    /// # Panics
    /// If there is no such action.
    #[inline]
    pub fn moves(&self, action: usize) -> impl Iterator<Item = (usize, f64)> + Clone + '_ {
        let moves = self.0.first_move[action] as usize..self.0.first_move[action + 1] as usize;
        self.0.targets[moves.clone()].iter().zip(&self.0.chances[moves]).map(|(&to, &chance)| (to as usize, chance))
    }

    /// Where any action of `state` can lead.
    #[inline]
    pub(super) fn successors(&self, state: usize) -> &[u32] {
        let Range { start, end } = self.actions_of(state);
        &self.0.targets[self.0.first_move[start] as usize..self.0.first_move[end] as usize]
    }
}

/// Wraps `rows` that are sound by construction.
pub fn process_of(rows: Rows) -> DecisionProcess {
    DecisionProcess(Arc::new(rows))
}
