//! A chain with no model behind it.

use dashu_ratio::RBig;
use indexmap::IndexMap;
use procchain_model::internal::{Explain, Setting, error, list, suggest};
use procchain_model::{Diagnostic, remedy};
use procchain_solver::StochasticMatrix;
use procchain_solver::internal::Columns;

/// A matrix, where it starts, and what its states are marked with.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct BareChain {
    /// The transitions.
    pub matrix: StochasticMatrix,
    /// The start state, from 0.
    pub start: usize,
    /// Further states, in each of which it is as likely to start.
    pub other_starts: Vec<usize>,
    /// The name of each state, or none if they have only their numbers.
    pub state_labels: Vec<String>,
    /// The states that have each label, in ascending order.
    pub labels: IndexMap<String, Vec<usize>>,
    /// What a step from each state earns.
    pub rewards: IndexMap<String, Vec<f64>>,
    /// The matrix and the rewards as the file has them, if [`ReadOptions::exact`](crate::ReadOptions::exact) asked for
    /// that. Not part of the stable API.
    #[doc(hidden)]
    pub fractions: Option<(Columns<RBig>, Vec<Vec<RBig>>)>,
}

impl BareChain {
    /// With no labels and no rewards.
    pub fn new(matrix: StochasticMatrix, start: usize) -> Self {
        Self {
            matrix,
            start,
            other_starts: Vec::new(),
            state_labels: Vec::new(),
            labels: IndexMap::new(),
            rewards: IndexMap::new(),
            fractions: None,
        }
    }

    /// Each state that it may start in, once, in ascending order.
    pub fn starts(&self) -> Vec<usize> {
        let mut starts = [&[self.start], &self.other_starts[..]].concat();
        starts.sort_unstable();
        starts.dedup();
        starts
    }

    /// The state with this `name`, in any letter case; or if none has it, the one with that number, from 0.
    ///
    /// # Errors
    /// If it is neither.
    pub fn state(&self, name: &str) -> Result<usize, Diagnostic> {
        let (name, key) = (name.trim(), name.trim().to_lowercase());
        let named = self.state_labels.iter().position(|label| label.to_lowercase() == key);
        named.or_else(|| name.parse().ok()).ok_or_else(|| {
            error(format!("there is no state `{name}`")).help(match self.state_labels.is_empty() {
                true => "these states have no names: give the number of one, counted from 0".to_owned(),
                false => suggest(name, &self.state_labels, "states"),
            })
        })
    }

    /// The states that have the label `name`.
    ///
    /// # Errors
    /// If there is no such label.
    pub fn labelled(&self, name: &str) -> Result<&[usize], Diagnostic> {
        labelled(&self.labels, name)
    }
}

pub(crate) fn labelled<'a>(labels: &'a IndexMap<String, Vec<usize>>, name: &str) -> Result<&'a [usize], Diagnostic> {
    let help = || {
        if labels.is_empty() {
            remedy!["the file has none: give ", Setting::State, " instead"]
        } else {
            format!("the labels are {}", list(labels.keys())).into()
        }
    };
    labels.get(name).map(Vec::as_slice).ok_or_else(|| error(format!("there is no label `{name}`")).help(help()))
}
