//! The search for reachable states. It follows each countdown to its end, so that neighbours in time are neighbours in
//! memory for every later pass.

use procchain_model::internal::{Number, Rules};
use procchain_solver::internal::Columns;

use super::index::Index;
use super::rewards::Rewards;
use super::templates::{Moves, Templates};
use crate::time::ticks::Instants;
use crate::{BuildError, Options};

/// Transitions to store on trust. A chain that may pass a limit is counted to its end before more memory is taken.
const TRUSTED_TRANSITIONS: usize = 12_000_000;

/// Transitions to find before asking whether the rest is worth counting.
const PATIENCE: usize = 2_000_000;

/// How far past a limit a guess must be to refuse a chain without counting it.
pub(super) const SURE_MARGIN: f64 = 10.0;

const UNPLACED: u32 = u32::MAX;

/// A limit on a chain's size.
#[derive(Clone, Copy)]
pub(crate) enum Limit {
    States,
    /// Far too many states, by this estimate.
    EstimatedStates(f64),
    Transitions,
    /// Memory for very wide states.
    Words,
}

pub(crate) enum Stop {
    Failed(BuildError),
    Passed(Limit),
}

/// The packed form of each state, in order of discovery, and the column that it became.
pub(crate) struct Keys {
    words: Vec<u64>,
    places: Vec<u32>,
}

impl Keys {
    /// The words of each state in turn.
    pub fn by_column(self) -> Vec<u64> {
        let width = self.words.len() / self.places.len();
        let mut sorted = vec![0; self.words.len()];
        for (key, &place) in self.words.chunks(width).zip(&self.places) {
            sorted[place as usize * width..][..width].copy_from_slice(key);
        }
        sorted
    }
}

/// `estimate` names a limit that the chain is sure to pass, if it finds one. It is asked only once a chain has grown large.
pub(crate) fn explore<S: Number>(
    rules: &Rules<S>,
    instants: &Instants<S>,
    options: &Options,
    estimate: &dyn Fn() -> Option<Limit>,
) -> Result<(Columns<S>, Rewards<S>, Keys), Stop> {
    let mut explorer = Explorer::new(rules, instants, options, TRUSTED_TRANSITIONS);
    explorer.estimate = Some(estimate);
    loop {
        explorer.run()?;
        if let Some(built) = explorer.finish() {
            return Ok(built);
        }
        explorer = Explorer::new(rules, instants, options, usize::MAX);
    }
}

/// The numbers of states and of transitions.
pub(crate) fn count<S: Number>(rules: &Rules<S>, instants: &Instants<S>, options: &Options) -> Result<[f64; 2], Stop> {
    let mut explorer = Explorer::new(rules, instants, options, 0);
    explorer.templates.rewards = None;
    explorer.run().map(|()| [explorer.places.len() as f64, explorer.transitions as f64])
}

struct Explorer<'a, S: Number> {
    instants: &'a Instants<S>,
    options: &'a Options,
    trusted: usize,
    estimate: Option<&'a dyn Fn() -> Option<Limit>>,
    templates: Templates<'a, S>,
    index: Index,
    /// The column of each discovered state, once it has one.
    places: Vec<u32>,
    columns: u32,
    transitions: usize,
    starts: Vec<u32>,
    /// In order of discovery until the end.
    targets: Vec<u32>,
    chances: Vec<S>,
}

impl<'a, S: Number> Explorer<'a, S> {
    fn new(rules: &'a Rules<S>, instants: &'a Instants<S>, options: &'a Options, trusted: usize) -> Self {
        let mut index = Index::new(instants.words, instants.bits);
        index.number(&instants.before_pull(), 0);
        let (templates, places, starts) = (Templates::new(rules, instants), vec![UNPLACED], vec![0]);
        Self {
            instants,
            options,
            trusted,
            estimate: None,
            templates,
            index,
            places,
            columns: 0,
            transitions: 0,
            starts,
            targets: Vec::new(),
            chances: Vec::new(),
        }
    }

    fn run(&mut self) -> Result<(), Stop> {
        // Nearly every model fits one word, and a length known to the compiler removes the inner loops.
        match self.instants.words {
            1 => self.run_with(&mut [0], &mut [0]),
            words => self.run_with(&mut vec![0; words], &mut vec![0; words]),
        }
    }

    #[inline(always)]
    fn run_with(&mut self, state: &mut [u64], next: &mut [u64]) -> Result<(), Stop> {
        let (max_states, max_entries) = (self.options.state_limit(), self.options.entry_limit());
        let (mut seed, mut checkpoint) = (0, 0);
        while seed < self.places.len() {
            let mut number = seed as u32;
            while self.places[number as usize] == UNPLACED {
                self.places[number as usize] = self.columns;
                self.columns += 1;
                state.copy_from_slice(self.index.key(number));
                number = self.expand(state, next)?;
                if self.places.len() > max_states {
                    return Err(Stop::Passed(Limit::States));
                }
                if self.transitions >= checkpoint {
                    if self.places.len() * state.len() > max_entries / 2 {
                        return Err(Stop::Passed(Limit::Words));
                    }
                    if self.transitions > max_entries {
                        return Err(Stop::Passed(Limit::Transitions));
                    }
                    self.take_stock()?;
                    checkpoint = self.transitions + (1 << 14);
                }
            }
            seed += 1;
        }
        Ok(())
    }

    /// Adds the column of `state`, and returns its likeliest successor.
    #[inline(always)]
    fn expand(&mut self, state: &[u64], next: &mut [u64]) -> Result<u32, Stop> {
        let Moves { edits, chances, reward } = self.templates.moves(state).map_err(Stop::Failed)?;
        let first = self.targets.len();
        for (edits, chance) in edits.chunks_exact(state.len()).zip(chances).filter(|(_, chance)| !chance.is_zero()) {
            for ((next, word), [kept, added]) in next.iter_mut().zip(state).zip(edits) {
                *next = (word & kept).wrapping_add(*added);
            }
            let number = self.index.number(next, self.places.len() as u32);
            if number as usize == self.places.len() {
                self.places.push(UNPLACED);
            }
            self.targets.push(number);
            self.chances.push(chance.clone());
        }
        self.transitions += self.targets.len() - first;
        let likeliest = self.targets[first];
        if let Some(rewards) = &mut self.templates.rewards {
            rewards.of_state.push(reward);
            self.starts.push(self.transitions as u32);
        } else {
            self.targets.clear();
            self.chances.clear();
        }
        Ok(likeliest)
    }

    /// Reports progress, gives up on a hopeless chain, and stops storing one that may turn out too large.
    #[cold]
    fn take_stock(&mut self) -> Result<(), Stop> {
        let storing = self.templates.rewards.is_some();
        self.options.progress.report(
            if storing { "states built" } else { "states counted" },
            self.columns.into(),
            None,
        );
        let most_states = self.instants.most_states();
        let branching = self.transitions as f64 / f64::from(self.columns);
        let most_transitions = most_states * branching;
        let may_pass =
            most_states > self.options.state_limit() as f64 || most_transitions > self.options.entry_limit() as f64;
        if may_pass && self.transitions > PATIENCE {
            if self.places.len() as f64 * branching > SURE_MARGIN * self.options.entry_limit() as f64 {
                return Err(Stop::Passed(Limit::Transitions));
            }
            if let Some(limit) = self.estimate.take().and_then(|estimate| estimate()) {
                return Err(Stop::Passed(limit));
            }
        }
        if storing && may_pass && self.transitions > self.trusted {
            self.templates.rewards = None;
            (self.starts, self.targets, self.chances) = Default::default();
        }
        Ok(())
    }

    /// `None` if the states were only counted.
    fn finish(mut self) -> Option<(Columns<S>, Rewards<S>, Keys)> {
        let rewards = self.templates.rewards?;
        let words = self.index.into_keys();
        self.targets.iter_mut().for_each(|target| *target = self.places[*target as usize]);
        Some((Columns::new(self.starts, self.targets, self.chances), rewards, Keys { words, places: self.places }))
    }
}
