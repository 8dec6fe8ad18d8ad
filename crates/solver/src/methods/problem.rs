//! What every method is given, and what it returns.

use crate::classes::Class;
use crate::columns::Columns;
use crate::error::SolveError;
use crate::options::Method;

/// A chain of at least two states that is one closed class. Where [`only_sweeps`](super::only_sweeps) holds, it may
/// have a few transient states besides, which get no share.
pub(crate) struct Irreducible<'a, S> {
    pub columns: &'a Columns<S>,
    pub class: &'a Class,
}

impl<S> Irreducible<'_, S> {
    /// The length of its vectors, which have a place for any transient states too.
    pub fn states(&self) -> usize {
        self.columns.states()
    }

    /// The refusal of a `method` that is over its budget.
    pub fn too_much_work(&self, method: Method) -> SolveError {
        SolveError::TooMuchWork { method, feedback_states: self.class.feedback.len() }
    }
}

/// A method's answer, before it is checked.
pub(crate) struct Solved {
    pub distribution: Vec<f64>,
    pub method: Method,
    pub error_estimate: f64,
    pub iterations: u64,
}

impl<S: Clone> Irreducible<'_, S> {
    /// The class alone, numbered in sweep order.
    pub fn in_sweep_order(&self) -> (Columns<S>, Class) {
        let Self { columns, class } = self;
        let mut places = vec![0; columns.states()];
        class.order.iter().zip(0..).for_each(|(&state, place)| places[state as usize] = place);
        let feedback = class.feedback.iter().map(|&state| places[state as usize]).collect();
        let renumbered = Class { order: (0..class.order.len() as u32).collect(), feedback, ..**class };
        (columns.select(class.order.iter().map(|&state| state as usize), &places), renumbered)
    }
}
