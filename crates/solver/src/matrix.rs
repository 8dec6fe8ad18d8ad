//! A transition matrix that is known to be column-stochastic.

use nalgebra::DMatrix;
use nalgebra_sparse::{CooMatrix, CscMatrix};

use crate::MatrixError;
use crate::columns::{Columns, MAX_STATES};
use crate::methods::squaring;
use crate::sum::accurate_sum;

/// How far from 1 a column may sum. It allows for files written with ten digits.
pub const SUM_TOLERANCE: f64 = 1e-9;

/// The most states for a dense power: a product then takes some 10^10 operations.
const MAX_DENSE_STATES: usize = 2000;

/// A sparse column-stochastic matrix: `P[i][j]` is the probability of moving from state `j` to state `i`.
///
/// It converts to and from nalgebra-sparse's [`CscMatrix`]. Columns may miss a sum of 1 by 1e-9, and are rescaled.
#[derive(Debug, Clone)]
pub struct StochasticMatrix(pub(crate) Columns<f64>);

impl StochasticMatrix {
    /// Builds a matrix from `(from, to, probability)`, in any order. Repeated moves add up.
    ///
    /// # Errors
    /// If a state is out of range, a probability is negative or not finite, or those out of a state do not sum to 1.
    pub fn from_transitions(
        states: usize,
        transitions: impl IntoIterator<Item = (usize, usize, f64)>,
    ) -> Result<Self, MatrixError> {
        check_size("states", states, MAX_STATES)?;
        let mut entries = CooMatrix::new(states, states);
        for (from, to, value) in transitions {
            if from.max(to) >= states {
                return Err(MatrixError::NoSuchState { state: from.max(to), states });
            }
            check_probability(from, to, value)?;
            entries.push(to, from, value);
        }
        Self::try_from(&CscMatrix::from(&entries))
    }

    /// The number of states.
    pub fn states(&self) -> usize {
        self.0.states()
    }

    /// The number of entries that are not 0.
    pub fn transitions(&self) -> usize {
        self.0.transitions()
    }

    /// The moves out of `state`, as `(to, probability)` in order of `to`.
    ///
    /// # Panics
    /// If there is no such state.
    pub fn moves_from(&self, state: usize) -> Vec<(usize, f64)> {
        let mut moves: Vec<_> = self.0.moves(state).map(|(target, &chance)| (target, chance)).collect();
        moves.sort_unstable_by_key(|&(target, _)| target);
        moves
    }

    /// The same matrix in nalgebra-sparse's form.
    pub fn to_csc(&self) -> CscMatrix<f64> {
        let mut entries = CooMatrix::new(self.states(), self.states());
        for from in 0..self.states() {
            self.0.moves(from).for_each(|(to, &chance)| entries.push(to, from, chance));
        }
        CscMatrix::from(&entries)
    }

    /// `P^exponent` as a dense matrix, by repeated squaring.
    ///
    /// # Errors
    /// If there are more than 2,000 states.
    pub fn dense_power(&self, exponent: u64) -> Result<DMatrix<f64>, MatrixError> {
        check_size("states in a dense matrix", self.states(), MAX_DENSE_STATES)?;
        Ok(squaring::power(&self.0, exponent))
    }
}

impl TryFrom<&CscMatrix<f64>> for StochasticMatrix {
    type Error = MatrixError;

    fn try_from(matrix: &CscMatrix<f64>) -> Result<Self, MatrixError> {
        let (rows, columns) = (matrix.nrows(), matrix.ncols());
        if rows != columns || rows == 0 {
            return Err(MatrixError::Shape { rows, columns });
        }
        check_size("states", rows, MAX_STATES)?;
        check_size("transitions", matrix.nnz(), u32::MAX as usize)?;
        matrix.triplet_iter().try_for_each(|(to, from, &value)| check_probability(from, to, value))?;
        let sums: Vec<f64> = matrix.col_iter().map(|column| accurate_sum(column.values().iter().copied())).collect();
        if let Some(state) = sums.iter().position(|sum| !sum.is_finite() || (sum - 1.0).abs() > SUM_TOLERANCE) {
            return Err(MatrixError::Sum { state, sum: sums[state] });
        }
        Ok(Self(Columns::collect(matrix.col_iter().zip(sums).map(|(column, sum)| {
            let entries = column.row_indices().iter().zip(column.values());
            let mut moves: Vec<_> = entries.filter(|(_, p)| **p > 0.0).map(|(&to, p)| (to as u32, p / sum)).collect();
            moves.sort_by(|a, b| b.1.total_cmp(&a.1));
            moves
        }))))
    }
}

fn check_size(what: &'static str, size: usize, limit: usize) -> Result<(), MatrixError> {
    if size <= limit { Ok(()) } else { Err(MatrixError::TooLarge { what, size, limit }) }
}

fn check_probability(from: usize, to: usize, value: f64) -> Result<(), MatrixError> {
    if value.is_finite() && value >= 0.0 { Ok(()) } else { Err(MatrixError::NotAProbability { from, to, value }) }
}

/// Wraps columns that are stochastic by construction. Every answer is still checked against them.
pub fn matrix_of(columns: Columns<f64>) -> StochasticMatrix {
    StochasticMatrix(columns)
}

/// The columns of a matrix.
pub fn columns_of(matrix: &StochasticMatrix) -> &Columns<f64> {
    &matrix.0
}
