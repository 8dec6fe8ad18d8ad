//! Chains from a step function of your own.

use std::fmt::Debug;
use std::hash::Hash;
use std::sync::Arc;

use indexmap::IndexSet;
use procchain_model::internal::{Explain, error};
use procchain_solver::internal::Outlook;
use procchain_solver::{MatrixError, StochasticMatrix};
use rustc_hash::FxBuildHasher;

use super::limits::{Limits, Spent};
use crate::chain::{Chain, Describe};
use crate::error::BuildError;
use crate::options::Options;

/// A Markov chain given by where each state can go next.
///
/// ```
/// use procchain_builder::{Options, Process, explore};
///
/// /// Heads in a row, up to three.
/// struct Streak;
///
/// impl Process for Streak {
///     type State = u8;
///
///     fn start(&self) -> u8 {
///         0
///     }
///
///     fn step(&self, &heads: &u8) -> Vec<(u8, f64)> {
///         vec![((heads + 1).min(3), 0.5), (0, 0.5)]
///     }
/// }
///
/// let explored = explore(&Streak, &Options::default())?;
/// let chain = &explored.chain;
/// let solution = procchain_solver::long_run(chain.matrix(), chain.start(), &Default::default())?;
/// let three = explored.states.iter().position(|&heads| heads == 3).unwrap();
/// assert!((solution.distribution[three] - 0.125).abs() < 1e-15);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait Process {
    /// Everything that the future depends on. Its `Debug` form is its label.
    type State: Clone + Eq + Hash + Debug + Send + Sync + 'static;

    /// The state before the first step.
    fn start(&self) -> Self::State;

    /// Each next state and its probability. These sum to 1; repeats add up, and zeros are dropped.
    fn step(&self, state: &Self::State) -> Vec<(Self::State, f64)>;
}

/// The chain of a [`Process`].
#[derive(Debug)]
#[non_exhaustive]
pub struct Explored<State> {
    /// The labelled chain. It starts in state 0.
    pub chain: Chain,
    /// The state behind each index.
    pub states: Arc<[State]>,
}

impl<State: Debug + Send + Sync> Describe for Arc<[State]> {
    fn label(&self, state: usize) -> String {
        format!("{:?}", self[state])
    }
}

/// Finds every state that `process` can reach.
///
/// # Errors
/// If there are too many, or the probabilities out of one are not a distribution.
pub fn explore<P: Process>(process: &P, options: &Options) -> Result<Explored<P::State>, BuildError> {
    let mut states: IndexSet<_, FxBuildHasher> = IndexSet::from_iter([process.start()]);
    let mut transitions = Vec::new();
    let mut from = 0;
    let limits = Limits::new(options, 1);
    while let Some(state) = states.get_index(from) {
        for (next, chance) in process.step(state).into_iter().filter(|&(_, chance)| chance != 0.0) {
            transitions.push((from, states.insert_full(next).0, chance));
        }
        // The work of a user's own step is not known.
        let spent = Spent { states: states.len(), transitions: transitions.len(), ..Spent::default() };
        limits.check(spent, Outlook::Bounded).map_err(|limit| {
            let report = error(format!("this process has {}", limit.in_words("states", options)));
            BuildError::TooLarge(report.help("cap every counter in the state, or raise `max_states`"))
        })?;
        from += 1;
        if from % 4096 == 0 {
            options.progress.report("states built", from as u64, None);
        }
    }
    let states: Arc<[P::State]> = states.into_iter().collect();
    let matrix = StochasticMatrix::from_transitions(states.len(), transitions).map_err(|fault| match fault {
        MatrixError::Sum { state, .. } | MatrixError::NotAProbability { from: state, .. } => {
            error(fault.to_string()).note(format!("state {state} is {:?}", states[state]))
        }
        _ => error(fault.to_string()),
    })?;
    Ok(Explored { chain: Chain::new(matrix, 0, states.clone()), states })
}
