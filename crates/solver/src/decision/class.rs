//! A closed class of a play, and what it earns in the long run.

use rustc_hash::FxHashMap;

use super::process::DecisionProcess;
use crate::error::SolveError;
use crate::long_run::long_run;
use crate::matrix::matrix_of_moves;
use crate::options::Options;
use crate::sum::accurate_sum;

/// States that all reach each other and no other, each with its action.
pub(super) struct Class(pub Vec<(usize, usize)>);

/// The mean reward of a step in the long run.
pub(super) struct Rate {
    pub mean: f64,
    /// How far that may be off.
    pub error: f64,
    /// The state with the largest share of the time.
    pub likeliest: usize,
}

/// The rounding of a mean, as a share of its terms, however well the shares of time are known.
const ROUNDING: f64 = 1e-13;

impl Class {
    pub fn rate(
        &self,
        process: &DecisionProcess,
        reward: impl Fn(usize) -> f64,
        options: &Options,
    ) -> Result<Rate, SolveError> {
        let places: FxHashMap<usize, u32> = self.0.iter().map(|&(state, _)| state).zip(0..).collect();
        let places = &places;
        let moves = self.0.iter().flat_map(|&(state, action)| {
            process.moves(action).map(move |(target, chance)| (places[&state], places[&target], chance))
        });
        let matrix = matrix_of_moves(self.0.len(), moves).expect("the moves of an action sum to 1");
        let solution = long_run(&matrix, 0, options)?;
        let shares = &solution.distribution;
        let terms = self.0.iter().zip(shares).map(|(&(_, action), share)| share * reward(action));
        let largest = self.0.iter().map(|&(_, action)| reward(action).abs()).fold(0.0, f64::max);
        let likeliest = (0..shares.len()).max_by(|&a, &b| shares[a].total_cmp(&shares[b])).unwrap_or(0);
        Ok(Rate {
            mean: accurate_sum(terms.clone()),
            error: solution.error_estimate * largest + ROUNDING * terms.map(f64::abs).sum::<f64>(),
            likeliest: self.0[likeliest].0,
        })
    }
}
