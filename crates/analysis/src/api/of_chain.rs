//! The questions about a chain with no model behind it.

pub use procchain_exchange::BareChain;
pub use procchain_solver::StochasticMatrix;

use super::analysis::{Analysis, Error};
use crate::bare;
pub use crate::bare::{ChainAfter, ChainAnswer, ChainComparison, ChainResults, ClassShares, FromStart, Shares};
use crate::exact::mixing::Mixing;
use crate::results::until::Until;

impl Analysis<'_, BareChain> {
    /// The long run of a bare chain from its start.
    ///
    /// ```
    /// # use procchain_analysis::{Analysis, BareChain, StochasticMatrix};
    /// let matrix = StochasticMatrix::from_transitions(2, [(0, 0, 0.9), (0, 1, 0.1), (1, 0, 0.3), (1, 1, 0.7)])?;
    /// let chain = BareChain::new(matrix, 0);
    /// let analysis = Analysis::of(&chain);
    /// assert!((analysis.long_run()?.shares.distribution[1] - 0.25).abs() < 1e-15);
    /// assert!((analysis.until(&[1], None)?.steps.unwrap().mean - 10.0).abs() < 1e-13);
    /// assert!((analysis.mixing(None)?.second_eigenvalue.unwrap() - 0.6).abs() < 1e-13);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the start, a label or a reward does not fit the matrix, or the solver cannot vouch for its answer.
    pub fn long_run(&self) -> Result<ChainResults, Error> {
        bare::solve_chain(self.subject, &self.options)
    }

    /// The long run in fractions, for a chain that was read with
    /// [`ReadOptions::exact`](procchain_exchange::ReadOptions::exact).
    ///
    /// # Errors
    /// If it was not, or the fractions would take more than some ten seconds.
    pub fn fractions(&self) -> Result<Shares<String>, Error> {
        bare::solve_chain_exactly(self.subject)
    }

    /// The long run of each closed class, whether or not the start can reach it, in order of their lowest states.
    ///
    /// # Errors
    /// If there are several and their distributions would have over 5,000,000 shares in all, or the solver cannot vouch
    /// for its answer.
    pub fn all_classes(&self) -> Result<Vec<ClassShares>, Error> {
        bare::all_classes(self.subject, &self.options)
    }

    /// [`all_classes`](Self::all_classes) in fractions.
    ///
    /// # Errors
    /// As for that, and as for its long run in fractions.
    pub fn all_classes_in_fractions(&self) -> Result<Vec<ClassShares<String>>, Error> {
        bare::all_classes_exactly(self.subject)
    }

    /// The way to the first of the states `goals`, and the chance of that `within` so many steps. A step is a move, and
    /// each reward is a gain, earned on leaving a state.
    ///
    /// # Errors
    /// As for its long run; and if a goal is not a state.
    pub fn until(&self, goals: &[usize], within: Option<u64>) -> Result<Until, Error> {
        bare::until_in_chain(self.subject, goals, within, &self.options)
    }

    /// The chance of reaching one of the states `goals` and the mean steps to it, from each state in turn.
    ///
    /// # Errors
    /// If a goal is not a state, or the answer cannot be proved within the limits on work.
    pub fn until_from_each(&self, goals: &[usize]) -> Result<Vec<FromStart>, Error> {
        bare::until_from_each(self.subject, goals, &self.options)
    }

    /// The chance of each state after so many `steps` from its start.
    ///
    /// # Errors
    /// If it has over 2,000 states, and has not settled within the limit on work.
    pub fn after(&self, steps: u64) -> Result<ChainAfter, Error> {
        bare::after_in_chain(self.subject, steps, &self.options)
    }

    /// How fast it forgets its start. The distances go up to `steps`, or else until they are under 1e-12.
    ///
    /// # Errors
    /// As for its long run; and if `steps` is past the limit on work.
    pub fn mixing(&self, steps: Option<usize>) -> Result<Mixing, Error> {
        bare::mixing_of_chain(self.subject, steps, &self.options)
    }

    /// Solves it by each method that can within some seconds.
    ///
    /// # Errors
    /// As for its long run.
    pub fn compare(&self) -> Result<ChainComparison, Error> {
        bare::compare_chain(self.subject, &self.options)
    }
}
