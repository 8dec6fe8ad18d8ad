//! Chains from a step function of your own.

use std::fmt::Debug;
use std::hash::Hash;
use std::sync::Arc;

use indexmap::IndexSet;
use procchain_model::internal::{Explain, error};
use procchain_solver::internal::Outlook;
use procchain_solver::{MatrixError, StochasticMatrix};
use rustc_hash::FxBuildHasher;

use super::index::Index;
use super::limits::Limits;
use super::search::{Found, Generator, Order, Search};
use super::states::States;
use crate::chain::{Chain, Describe};
use crate::error::BuildError;
use crate::options::Options;
use crate::work::{self, Work};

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

/// Stands for each state of a process by its place among those that have been seen, which is also its number.
struct Interning<'a, P: Process> {
    process: &'a P,
    states: IndexSet<P::State, FxBuildHasher>,
}

impl<P: Process> Generator for Interning<'_, P> {
    type Move = f64;
    type Note = ();

    fn step(&mut self, place: &[u64], mut arrive: impl FnMut(&[u64], f64)) -> Result<(), BuildError> {
        let moves = self.process.step(&self.states[place[0] as usize]);
        for (next, chance) in moves.into_iter().filter(|&(_, chance)| chance != 0.0) {
            arrive(&[self.states.insert_full(next).0 as u64], chance);
        }
        Ok(())
    }

    /// That of a user's own step is not known.
    fn work(&self) -> Work {
        0
    }
}

/// Finds every state that `process` can reach.
///
/// # Errors
/// If there are too many, or the probabilities out of one are not a distribution.
pub fn explore<P: Process>(process: &P, options: &Options) -> Result<Explored<P::State>, BuildError> {
    let mut places = States::new(Index::hashed(1));
    places.number(&[0]);
    let generator = Interning { process, states: IndexSet::from_iter([process.start()]) };
    let mut search = Search::new(places, vec![generator], Order::NearestFirst, work::STORED);
    let limits = Limits::new(options, 1);
    while search.waiting() > 0 {
        search.advance()?;
        limits.check(search.spent(), Outlook::Bounded).map_err(|limit| {
            let report = error(format!("this process has {}", limit.in_words("states", options)));
            BuildError::TooLarge(report.help("cap every counter in the state, or raise `max_states`"))
        })?;
        options.progress.report("states built", search.stepped() as u64, None);
    }
    let Found { steps, mut generators, .. } = search.finish();
    let states: Arc<[P::State]> = generators.remove(0).states.into_iter().collect();
    let transitions = steps.each().map(|(from, to, &chance)| (from as usize, to as usize, chance));
    let matrix = StochasticMatrix::from_transitions(states.len(), transitions).map_err(|fault| match fault {
        MatrixError::Sum { state, .. } | MatrixError::NotAProbability { from: state, .. } => {
            error(fault.to_string()).note(format!("state {state} is {:?}", states[state]))
        }
        _ => error(fault.to_string()),
    })?;
    Ok(Explored { chain: Chain::new(matrix, 0, states.clone()), states })
}
