//! Decision processes from NumPy's arrays, which travel as in `matrices`.

use procchain_analysis::Error;
use procchain_model::internal::error;
use procchain_solver::{DecisionProcess, Direction, Objective, best_play};
use pyo3::prelude::*;

use crate::keywords::Keywords;
use crate::work::interruptibly;

/// The bytes of the values and of the best action's number, for each state in turn; and the error bound.
type Table = (Vec<u8>, Vec<u8>, f64);

fn indices(bytes: &[u8]) -> Vec<usize> {
    let index = |bytes: &[u8; 8]| usize::try_from(u64::from_ne_bytes(*bytes)).unwrap_or(usize::MAX);
    bytes.as_chunks().0.iter().map(index).collect()
}

fn floats(bytes: &[u8]) -> Vec<f64> {
    bytes.as_chunks().0.iter().map(|bytes| f64::from_ne_bytes(*bytes)).collect()
}

/// The best discounted play. The actions are the rows of a CSR matrix, in the order of their states.
#[pyfunction]
pub fn best_discounted(
    py: Python,
    first_action: &[u8],
    matrix: (Vec<u8>, Vec<u8>, Vec<u8>),
    rewards: &[u8],
    discount: f64,
) -> PyResult<Table> {
    let (first_action, rewards) = (indices(first_action), floats(rewards));
    let (first_move, targets, chances) = (indices(&matrix.0), indices(&matrix.1), floats(&matrix.2));
    interruptibly(py, Keywords::default(), move |options, _| {
        let moves = |action: usize| (first_move[action]..first_move[action + 1]).map(|at| (targets[at], chances[at]));
        let process = DecisionProcess::new(first_action.windows(2).map(|ends| (ends[0]..ends[1]).map(moves)))
            .map_err(|fault| Error::from(error(fault.to_string())))?;
        let objective = Objective::Discounted { rewards, discount };
        let play = best_play(&process, objective, Direction::Highest, &options.solver)?;
        let states = || 0..process.states();
        Ok((
            states().flat_map(|state| play.value(state, 0).to_ne_bytes()).collect(),
            states().flat_map(|state| (play.action(state, 0) as u64).to_ne_bytes()).collect(),
            states().map(|state| play.error_bound(state)).fold(0.0, f64::max),
        ))
    })
}
