//! What a file says of its states, beyond their moves.

use std::collections::BTreeSet;

use dashu_ratio::RBig;
use indexmap::IndexMap;
use procchain_model::internal::{Explain, Remedy, Setting, error};
use procchain_model::{Diagnostic, Source, remedy};

use super::lines::{fraction, number};
use super::options::ReadOptions;

pub(super) struct Marks {
    pub labels: IndexMap<String, Vec<usize>>,
    /// Initial states that are not given by the label `init`.
    pub initial: Vec<usize>,
    pub rewards: IndexMap<String, Reward>,
    /// For a decision process: those of its actions, by row.
    pub action_rewards: IndexMap<String, Reward>,
    pub warnings: Vec<String>,
    pub remedies: Vec<Remedy>,
    is_exact: bool,
}

/// The amounts that are not 0, by state. Those of one state add up.
#[derive(Default)]
pub(super) struct Reward(Vec<(usize, f64)>, Vec<(usize, RBig)>);

impl Reward {
    pub fn add(&mut self, row: usize, amount: f64) {
        self.0.push((row, amount));
    }
}

type Tables = (IndexMap<String, Vec<usize>>, IndexMap<String, Vec<f64>>, Vec<Vec<RBig>>);

impl Marks {
    pub fn new(options: &ReadOptions) -> Self {
        Self {
            labels: IndexMap::new(),
            initial: Vec::new(),
            rewards: IndexMap::new(),
            action_rewards: IndexMap::new(),
            warnings: Vec::new(),
            remedies: Vec::new(),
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

    /// The start that `options` ask for, and any others that are as likely.
    pub fn starts(&mut self, options: &ReadOptions) -> Result<(usize, Vec<usize>), Diagnostic> {
        if let Some(chosen) = options.start {
            return Ok((chosen, Vec::new()));
        }
        let mut initial = self.initial.iter().chain(self.labels.get("init").into_iter().flatten()).copied();
        if options.starts_from_all_initial {
            let mut initial = BTreeSet::from_iter(initial);
            let none = || {
                error("this chain has no initial states to start from")
                    .help(remedy!["give the number of a state for ", Setting::Start])
                    .help("or give some states the label `init`, in a `.drn` or `.pexp` file or the `.lab` beside a `.tra`")
            };
            return Ok((initial.pop_first().ok_or_else(none)?, Vec::from_iter(initial)));
        }
        let start = initial.next().unwrap_or(0);
        if initial.any(|other| other != start) {
            self.warnings.push(format!(
                "the file has several initial states, and {start} is the start unless another is chosen"
            ));
            self.remedies.push(remedy![Setting::Start.to("initial"), " starts evenly from all of them"]);
        }
        Ok((start, Vec::new()))
    }

    /// The rewards of so many `rows` of a decision process.
    pub fn table_of_actions(&self, rows: usize) -> IndexMap<String, Vec<f64>> {
        self.action_rewards.iter().map(|(name, reward)| (name.clone(), by_state(&reward.0, rows))).collect()
    }

    /// The labels, the rewards by state, and those as fractions if they are kept.
    pub fn tables(&mut self, states: usize) -> Tables {
        for labelled in self.labels.values_mut() {
            labelled.sort_unstable();
            labelled.dedup();
        }
        (
            std::mem::take(&mut self.labels),
            self.rewards.iter().map(|(name, reward)| (name.clone(), by_state(&reward.0, states))).collect(),
            self.rewards.values().filter(|_| self.is_exact).map(|reward| by_state(&reward.1, states)).collect(),
        )
    }
}

fn by_state<T: Clone + Default + for<'a> std::ops::AddAssign<&'a T>>(amounts: &[(usize, T)], states: usize) -> Vec<T> {
    let mut table = vec![T::default(); states];
    amounts.iter().for_each(|(state, amount)| table[*state] += amount);
    table
}
