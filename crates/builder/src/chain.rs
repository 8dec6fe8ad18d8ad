//! A transition matrix with a start and a name for each state.

use std::fmt;

use nalgebra_sparse::CscMatrix;
use procchain_solver::StochasticMatrix;

/// A labelled Markov chain, ready for [`procchain_solver::long_run`].
pub struct Chain {
    matrix: StochasticMatrix,
    start: usize,
    states: Box<dyn Describe>,
}

/// What the states of a chain mean.
pub(crate) trait Describe: Send + Sync {
    fn label(&self, state: usize) -> String;

    fn view(&self, state: usize) -> StateView {
        StateView { variables: vec![("state".to_owned(), state as u64)], buffs: Vec::new() }
    }
}

/// A state as other tools want it.
pub struct StateView {
    /// Named counts that together tell it from every other state.
    pub variables: Vec<(String, u64)>,
    /// Each of the model's buffs.
    pub buffs: Vec<BuffView>,
}

/// One buff in one state.
pub struct BuffView {
    /// Its stacks just after the instant.
    pub stacks: u32,
    /// The share of the following tick for which it is up.
    pub uptime: f64,
    /// Its stacks averaged over that tick.
    pub mean_stacks: f64,
}

impl BuffView {
    /// `ends` are those of the `stacks` that last only a share of the tick, with that share, soonest first.
    pub(crate) fn new(stacks: u32, ends: impl IntoIterator<Item = (u32, f64)>) -> Self {
        let mut lasting = stacks;
        let mut stack_time = 0.0;
        let mut last_end = 0.0;
        for (dropping, share) in ends {
            lasting -= dropping;
            stack_time += f64::from(dropping) * share;
            last_end = share;
        }
        Self { stacks, uptime: if lasting > 0 { 1.0 } else { last_end }, mean_stacks: f64::from(lasting) + stack_time }
    }
}

impl Chain {
    pub(crate) fn new(matrix: StochasticMatrix, start: usize, states: impl Describe + 'static) -> Self {
        Self { matrix, start, states: Box::new(states) }
    }

    /// The column-stochastic transition matrix.
    pub fn matrix(&self) -> &StochasticMatrix {
        &self.matrix
    }

    /// The transition matrix in nalgebra-sparse's form.
    pub fn to_csc(&self) -> CscMatrix<f64> {
        self.matrix.to_csc()
    }

    /// The number of states.
    pub fn states(&self) -> usize {
        self.matrix.states()
    }

    /// The state that the chain starts in. For a model, its first step is the pull.
    pub fn start(&self) -> usize {
        self.start
    }

    /// A description of `state` for people.
    ///
    /// # Panics
    /// If there is no such state.
    pub fn label(&self, state: usize) -> String {
        assert!(state < self.states(), "there is no state {state}");
        self.states.label(state)
    }
}

/// The variables and buffs of one state.
pub fn view(chain: &Chain, state: usize) -> StateView {
    chain.states.view(state)
}

impl fmt::Debug for Chain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Chain").field("states", &self.states()).field("start", &self.start).finish_non_exhaustive()
    }
}

/// A buff in a state's label, with the seconds left on each of its timers.
pub(crate) fn buff_label(name: &str, stacks: u64, seconds: &[String]) -> String {
    match (stacks, seconds) {
        (0, _) => format!("{name} down"),
        (_, []) => format!("{name} {stacks}"),
        _ => format!("{name} {stacks} ({} s left)", seconds.join(", ")),
    }
}
