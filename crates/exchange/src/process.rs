//! A decision process with no model behind it.

use indexmap::IndexMap;
use procchain_model::Diagnostic;
use procchain_solver::DecisionProcess;

use crate::bare::labelled;

/// A process, where it starts, and what its states and actions are marked with.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct BareProcess {
    /// The transitions.
    pub process: DecisionProcess,
    /// The start state, from 0.
    pub start: usize,
    /// The states that have each label, in ascending order.
    pub labels: IndexMap<String, Vec<usize>>,
    /// What each action earns, with the reward of its state.
    pub rewards: IndexMap<String, Vec<f64>>,
    /// The name of each action that has one, by its number in the process.
    pub action_names: Vec<Option<Box<str>>>,
}

impl BareProcess {
    /// With no labels, rewards or names.
    pub fn new(process: DecisionProcess, start: usize) -> Self {
        Self { process, start, labels: IndexMap::new(), rewards: IndexMap::new(), action_names: Vec::new() }
    }

    /// The states that have the label `name`.
    ///
    /// # Errors
    /// If there is no such label.
    pub fn labelled(&self, name: &str) -> Result<&[usize], Diagnostic> {
        labelled(&self.labels, name)
    }

    /// What to call an `action` of `state`: its name, or else its place among those of the state, from 0. Two of one
    /// name have both, as in `send#2`.
    pub fn action_label(&self, state: usize, action: usize) -> String {
        let name_of = |action: usize| self.action_names.get(action).and_then(Option::as_deref);
        let actions = self.process.actions_of(state);
        let place = action - actions.start;
        match name_of(action) {
            None => place.to_string(),
            Some(name) if actions.filter(|&other| name_of(other) == Some(name)).count() > 1 => {
                format!("{name}#{place}")
            }
            Some(name) => name.to_owned(),
        }
    }
}
