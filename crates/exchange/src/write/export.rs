//! A chain as every writer sees it, whether or not a model is behind it.

use procchain_builder::Chain;
use procchain_builder::internal::view;
use procchain_model::Model;
use procchain_model::internal::one_line;
use procchain_solver::StochasticMatrix;

use crate::bare::BareChain;

/// A chain to write. A model's has a label for each buff, where it is up, and two rewards: its mean stacks and its
/// uptime over the tick after each state.
#[derive(Clone, Copy)]
pub struct Export<'a> {
    pub(super) matrix: &'a StochasticMatrix,
    name: &'a str,
    subject: Subject<'a>,
}

#[derive(Clone, Copy)]
enum Subject<'a> {
    Model(&'a Model, &'a Chain),
    Bare(&'a BareChain),
}

impl<'a> Export<'a> {
    /// `chain` must be that of `model`.
    pub fn of_model(model: &'a Model, chain: &'a Chain) -> Self {
        Self { matrix: chain.matrix(), name: model.name(), subject: Subject::Model(model, chain) }
    }

    /// A bare chain, under the title `name`.
    pub fn of_bare(name: &'a str, chain: &'a BareChain) -> Self {
        Self { matrix: &chain.matrix, name, subject: Subject::Bare(chain) }
    }

    /// With another matrix on the same states, such as a power of its own.
    #[must_use]
    pub fn with_matrix(self, matrix: &'a StochasticMatrix) -> Self {
        Self { matrix, ..self }
    }

    /// The matrix to write.
    pub fn matrix(&self) -> &'a StochasticMatrix {
        self.matrix
    }

    /// `(from, to, chance)`, in that order of sorting.
    pub fn entries(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        (0..self.matrix.states())
            .flat_map(|from| self.matrix.moves_from(from).into_iter().map(move |(to, chance)| (from, to, chance)))
    }

    /// The name, on one line.
    pub fn title(&self) -> String {
        one_line(self.name)
    }

    /// A state in words.
    pub fn describe(&self, state: usize) -> String {
        match self.subject {
            Subject::Model(_, chain) => chain.label(state),
            Subject::Bare(chain) => {
                let name =
                    chain.state_labels.get(state).map_or_else(|| format!("state {state}"), |name| one_line(name));
                let held = own_labels(chain).filter(|label| label.1.binary_search(&state).is_ok());
                held.fold(name, |text, (label, _)| format!("{text}; {}", one_line(label)))
            }
        }
    }

    /// The name of each state of a bare chain, or none. Not part of the stable API.
    #[doc(hidden)]
    pub fn state_labels(&self) -> &'a [String] {
        if let Subject::Bare(chain) = self.subject { &chain.state_labels } else { &[] }
    }

    /// In ascending order. Not part of the stable API.
    #[doc(hidden)]
    pub fn starts(&self) -> Vec<usize> {
        match self.subject {
            Subject::Model(_, chain) => vec![chain.start()],
            Subject::Bare(chain) => chain.starts(),
        }
    }

    /// Without the two that every file has of its own. A model checker knows a state by its name only as a label, so
    /// those follow.
    pub(super) fn label_names(&self) -> Vec<&'a str> {
        match self.subject {
            Subject::Model(model, _) => model.buff_names().collect(),
            Subject::Bare(chain) => {
                own_labels(chain).map(|label| label.0).chain(&chain.state_labels).map(String::as_str).collect()
            }
        }
    }

    /// The places among those of the labels that `state` has.
    pub(super) fn labels(&self, state: usize) -> Vec<usize> {
        let held: Vec<bool> = match self.subject {
            Subject::Model(_, chain) => view(chain, state).buffs.iter().map(|buff| buff.stacks > 0).collect(),
            Subject::Bare(chain) => own_labels(chain).map(|label| label.1.binary_search(&state).is_ok()).collect(),
        };
        let of_its_name = (state < self.state_labels().len()).then_some(held.len() + state);
        (0..held.len()).filter(|&label| held[label]).chain(of_its_name).collect()
    }

    /// The name of each reward, and how many of those are the main ones.
    pub(super) fn reward_names(&self) -> (Vec<String>, usize) {
        match self.subject {
            Subject::Model(model, _) => {
                let uptimes = model.buff_names().map(|name| format!("{name}_uptime"));
                (model.buff_names().map(str::to_owned).chain(uptimes).collect(), model.buff_names().count())
            }
            Subject::Bare(chain) => (chain.rewards.keys().cloned().collect(), chain.rewards.len()),
        }
    }

    pub(super) fn rewards(&self, state: usize) -> Vec<f64> {
        match self.subject {
            Subject::Model(_, chain) => {
                let buffs = view(chain, state).buffs;
                buffs.iter().map(|buff| buff.mean_stacks).chain(buffs.iter().map(|buff| buff.uptime)).collect()
            }
            Subject::Bare(chain) => chain.rewards.values().map(|amounts| amounts[state]).collect(),
        }
    }

    /// What a main reward is, in words.
    pub(super) fn reward_meaning(&self) -> &'static str {
        if let Subject::Model(..) = self.subject { "mean stacks" } else { "reward" }
    }

    /// The name and value of each variable that tells states apart.
    pub(super) fn variables(&self, state: usize) -> Vec<(String, String)> {
        match self.subject {
            Subject::Model(_, chain) => {
                view(chain, state).variables.into_iter().map(|(name, value)| (name, value.to_string())).collect()
            }
            Subject::Bare(_) => vec![("state".to_owned(), state.to_string())],
        }
    }
}

fn own_labels(chain: &BareChain) -> impl Iterator<Item = (&String, &Vec<usize>)> {
    chain.labels.iter().filter(|(name, _)| !["init", "deadlock"].contains(&name.as_str()))
}
