//! A transition matrix that is known to be column-stochastic.

use nalgebra::DMatrix;
use nalgebra_sparse::{CooMatrix, CscMatrix};

use crate::columns::{Columns, MAX_STATES};
use crate::error::MatrixError;
use crate::squaring::{self, MAX_DENSE_STATES};
use crate::sum::accurate_sum;

/// How far from 1 a column may sum. It allows for files written with ten digits.
pub const SUM_TOLERANCE: f64 = 1e-9;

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
        let mut entries = Vec::new();
        for (from, to, value) in transitions {
            if from.max(to) >= states {
                return Err(MatrixError::NoSuchState { state: from.max(to), states });
            }
            check_probability(from, to, value)?;
            entries.push((from as u32, to as u32, value));
        }
        matrix_of_moves(states, entries.into_iter())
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
        let rows = matrix.nrows();
        let columns = matrix.ncols();
        if rows != columns || rows == 0 {
            return Err(MatrixError::Shape { rows, columns });
        }
        check_size("states", rows, MAX_STATES)?;
        matrix.triplet_iter().try_for_each(|(to, from, &value)| check_probability(from, to, value))?;
        let (starts, targets, values) = matrix.csc_data();
        let column = |from: usize| {
            (starts[from]..starts[from + 1]).map(move |entry| (from as u32, targets[entry] as u32, values[entry]))
        };
        matrix_of_moves(rows, (0..columns).flat_map(column))
    }
}

/// [`StochasticMatrix::from_transitions`] for `moves` whose states and probabilities are known to be in range.
pub fn matrix_of_moves(
    states: usize,
    moves: impl Iterator<Item = (u32, u32, f64)> + Clone,
) -> Result<StochasticMatrix, MatrixError> {
    if states == 0 {
        return Err(MatrixError::Shape { rows: 0, columns: 0 });
    }
    let mut ends = vec![0_usize; states + 1];
    moves.clone().for_each(|(from, ..)| ends[from as usize + 1] += 1);
    (1..=states).for_each(|state| ends[state] += ends[state - 1]);
    check_size("transitions", ends[states], u32::MAX as usize)?;
    let mut targets = vec![0; ends[states]];
    let mut chances = vec![0.0; ends[states]];
    for (from, to, value) in moves {
        let end = &mut ends[from as usize];
        targets[*end] = to;
        chances[*end] = value;
        *end += 1;
    }

    // Each column is tidied and written back in place, where it can only shrink.
    let mut starts = vec![0];
    let mut column = Vec::new();
    let mut first = 0;
    for (state, &end) in ends[..states].iter().enumerate() {
        column.extend((first..end).map(|entry| (targets[entry], chances[entry])).filter(|&(_, chance)| chance > 0.0));
        let sum = tidy(&mut column);
        if !sum.is_finite() || (sum - 1.0).abs() > SUM_TOLERANCE {
            return Err(MatrixError::Sum { state, sum });
        }
        starts.push(starts[state] + column.len() as u32);
        for (entry, (target, chance)) in (starts[state] as usize..).zip(column.drain(..)) {
            targets[entry] = target;
            chances[entry] = chance / sum;
        }
        first = end;
    }
    targets.truncate(starts[states] as usize);
    chances.truncate(targets.len());
    Ok(StochasticMatrix(Columns::new(starts, targets, chances)))
}

/// Adds up repeated moves, puts the likeliest first, and returns the sum of all.
fn tidy(column: &mut Vec<(u32, f64)>) -> f64 {
    column.sort_by_key(|&(target, _)| target);
    column.dedup_by(|later, kept| {
        let is_repeated = later.0 == kept.0;
        kept.1 += if is_repeated { later.1 } else { 0.0 };
        is_repeated
    });
    let sum = accurate_sum(column.iter().map(|&(_, chance)| chance));
    column.sort_by(|a, b| b.1.total_cmp(&a.1));
    sum
}

pub(crate) fn check_size(what: &'static str, size: usize, limit: usize) -> Result<(), MatrixError> {
    if size <= limit { Ok(()) } else { Err(MatrixError::TooLarge { what, size, limit }) }
}

pub(crate) fn check_probability(from: usize, to: usize, value: f64) -> Result<(), MatrixError> {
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
