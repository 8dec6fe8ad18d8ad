//! What a file says of its states, beyond their moves.

use dashu_ratio::RBig;
use indexmap::IndexMap;
use procchain_model::{Diagnostic, Source};

use super::lines::{fraction, number};
use super::options::ReadOptions;

pub(super) struct Marks {
    pub labels: IndexMap<String, Vec<usize>>,
    /// Initial states that are not given by the label `init`.
    pub initial: Vec<usize>,
    pub rewards: IndexMap<String, Reward>,
    pub warnings: Vec<String>,
    is_exact: bool,
}

/// The amounts that are not 0, by state. Those of one state add up.
#[derive(Default)]
pub(super) struct Reward(Vec<(usize, f64)>, Vec<(usize, RBig)>);

type Tables = (IndexMap<String, Vec<usize>>, IndexMap<String, Vec<f64>>, Vec<Vec<RBig>>);

impl Marks {
    pub fn new(options: &ReadOptions) -> Self {
        Self {
            labels: IndexMap::new(),
            initial: Vec::new(),
            rewards: IndexMap::new(),
            warnings: Vec::new(),
            is_exact: options.exact,
        }
    }

    pub fn label(&mut self, name: &str, state: usize) {
        match self.labels.get_mut(name) {
            Some(states) => states.push(state),
            None => drop(self.labels.insert(name.to_owned(), vec![state])),
        }
    }

    /// Adds the amount that `word` of `source` gives to `reward`.
    pub fn earn(&self, reward: &mut Reward, state: usize, source: &Source, word: &str) -> Result<(), Diagnostic> {
        let amount = number(source, word, "a reward")?;
        if amount != 0.0 {
            reward.0.push((state, amount));
            reward.1.extend(self.is_exact.then(|| fraction(source, word)).transpose()?.map(|amount| (state, amount)));
        }
        Ok(())
    }

    /// The `chosen` state, or else the first initial one, or else 0.
    pub fn start(&mut self, chosen: Option<usize>) -> usize {
        let mut initial = self.initial.iter().chain(self.labels.get("init").into_iter().flatten()).copied();
        let start = chosen.or_else(|| initial.next()).unwrap_or(0);
        if chosen.is_none() && initial.any(|other| other != start) {
            self.warnings.push(format!(
                "the file has several initial states, and {start} is the start unless another is chosen"
            ));
        }
        start
    }

    /// The labels, the rewards by state, and those as fractions if they are kept.
    pub fn tables(&mut self, states: usize) -> Tables {
        for labelled in self.labels.values_mut() {
            labelled.sort_unstable();
            labelled.dedup();
        }
        fn by_state<T: Clone + Default + for<'a> std::ops::AddAssign<&'a T>>(
            amounts: &[(usize, T)],
            states: usize,
        ) -> Vec<T> {
            let mut table = vec![T::default(); states];
            amounts.iter().for_each(|(state, amount)| table[*state] += amount);
            table
        }
        (
            std::mem::take(&mut self.labels),
            self.rewards.iter().map(|(name, reward)| (name.clone(), by_state(&reward.0, states))).collect(),
            self.rewards.values().filter(|_| self.is_exact).map(|reward| by_state(&reward.1, states)).collect(),
        )
    }
}
