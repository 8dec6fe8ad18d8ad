//! The search for reachable states. It follows each countdown to its end, so that neighbours in time are neighbours in
//! memory for every later pass. With a bad-luck clock it goes nearest first instead, which is nearly the order of the
//! clock, and keeps its own work within the cache.

use procchain_model::internal::{Number, Rules};
use procchain_solver::internal::Columns;

use super::census::Census;
use super::index::Index;
use super::limits::{self, BETWEEN_CHECKS, Limit, SURE_MARGIN, Stop};
use super::rewards::Rewards;
use super::templates::{Templates, apply};
use crate::options::Options;
use crate::time::ticks::Instants;
use crate::work::{self, Work};

/// Bytes to store on trust. A chain that may pass a limit is counted to its end before more memory is taken.
const TRUSTED_BYTES: usize = 80_000_000;

/// The longest keys for which an index with a slot for every key is within that.
const TRUSTED_BITS: u32 = 24;

/// Work to do before asking whether the rest is worth counting.
const PATIENCE: Work = 150_000_000;

const UNPLACED: u32 = u32::MAX;

/// The packed form of each state, in order of discovery, and the column that it became.
pub(crate) struct Keys {
    words: Vec<u64>,
    places: Vec<u32>,
}

impl Keys {
    /// The words of each state, with its column, in the order in which they were found.
    fn each(&self) -> impl Iterator<Item = (usize, &[u64])> {
        self.places.iter().map(|&place| place as usize).zip(self.words.chunks(self.words.len() / self.places.len()))
    }

    /// The words of each state in turn.
    pub fn by_column(self) -> Vec<u64> {
        let mut sorted = vec![0; self.words.len()];
        self.each().for_each(|(column, key)| sorted[column * key.len()..][..key.len()].copy_from_slice(key));
        sorted
    }

    /// What `read` finds in the words of each state in turn.
    pub fn map<T: Clone + Default>(&self, read: impl Fn(&[u64]) -> T) -> Vec<T> {
        let mut found = vec![T::default(); self.places.len()];
        self.each().for_each(|(column, key)| found[column] = read(key));
        found
    }
}

/// `estimate` names a limit that the chain is sure to pass, if it finds one. It is asked only once a chain has grown
/// large.
pub(crate) fn explore<S: Number>(
    rules: &Rules<S>,
    instants: &Instants<S>,
    options: &Options,
    estimate: &dyn Fn() -> Option<Limit>,
) -> Result<(Columns<S>, Rewards<S>, Keys), Stop> {
    let mut explorer = Explorer::new(rules, instants, options, Some(estimate));
    while explorer.run()? == Pause::ForCensus {
        explorer.count_the_rest()?;
        explorer = Explorer::new(rules, instants, options, None);
    }
    Ok(explorer.finish())
}

/// Why a search that has passed no limit returns.
#[derive(PartialEq)]
enum Pause {
    Finished,
    /// It has stored all that it is trusted with.
    ForCensus,
}

/// The search of every state that the pull can reach.
struct Explorer<'a, S: Number> {
    rules: &'a Rules<S>,
    instants: &'a Instants<S>,
    options: &'a Options,
    is_known_to_fit: bool,
    estimate: Option<&'a dyn Fn() -> Option<Limit>>,
    templates: Templates<'a, S>,
    index: Index,
    /// The column of each discovered state, once it has one.
    places: Vec<u32>,
    columns: u32,
    /// The reward record of each column.
    records: Vec<u32>,
    starts: Vec<u32>,
    /// In order of discovery until the end.
    targets: Vec<u32>,
    chances: Vec<S>,
}

impl<'a, S: Number> Explorer<'a, S> {
    /// A chain that needs no `estimate` is known to fit.
    fn new(
        rules: &'a Rules<S>,
        instants: &'a Instants<S>,
        options: &'a Options,
        estimate: Option<&'a dyn Fn() -> Option<Limit>>,
    ) -> Self {
        let is_known_to_fit = estimate.is_none();
        let is_on_trust = !is_known_to_fit && instants.most_states() > options.state_limit() as f64;
        let bits = if is_on_trust && instants.bits > TRUSTED_BITS { u32::MAX } else { instants.bits };
        let mut index = match instants.slowest_clock().filter(|rppm| rppm.scale.per_tick == 1) {
            Some(rppm) => Index::with_clock(instants.words, bits, rppm.clock.shift()),
            None => Index::new(instants.words, bits),
        };
        index.number(&instants.before_pull(), 0);
        let templates = Templates::new(rules, instants);
        let places = vec![UNPLACED];
        let starts = vec![0];
        Self {
            rules,
            instants,
            options,
            is_known_to_fit,
            estimate,
            templates,
            index,
            places,
            columns: 0,
            records: Vec::new(),
            starts,
            targets: Vec::new(),
            chances: Vec::new(),
        }
    }

    fn run(&mut self) -> Result<Pause, Stop> {
        // Nearly every model fits one word, and a length known to the compiler removes the inner loops.
        match self.instants.words {
            1 => self.run_with(&mut [0], &mut [0]),
            words => self.run_with(&mut vec![0; words], &mut vec![0; words]),
        }
    }

    #[inline(always)]
    fn run_with(&mut self, state: &mut [u64], next: &mut [u64]) -> Result<Pause, Stop> {
        let max_states = self.options.state_limit();
        let follows_countdowns = self.instants.clocks.is_empty();
        let mut seed = 0;
        let mut checkpoint = 0;
        while seed < self.places.len() {
            let mut number = seed as u32;
            while self.places[number as usize] == UNPLACED {
                self.places[number as usize] = self.columns;
                self.columns += 1;
                state.copy_from_slice(self.index.key(number));
                let likeliest = self.expand(state, next)?;
                number = if follows_countdowns { likeliest } else { number };
                if self.places.len() > max_states {
                    return Err(Stop::Passed(Limit::States));
                }
                if self.targets.len() >= checkpoint {
                    if !self.may_store_more()? {
                        return Ok(Pause::ForCensus);
                    }
                    checkpoint = self.targets.len() + BETWEEN_CHECKS;
                }
            }
            seed += 1;
        }
        Ok(Pause::Finished)
    }

    /// Adds the column of `state`, and returns its likeliest successor.
    #[inline(always)]
    fn expand(&mut self, state: &[u64], next: &mut [u64]) -> Result<u32, Stop> {
        let moves = self.templates.moves(state).map_err(Stop::Failed)?;
        let first = self.targets.len();
        for (edits, chance) in moves.possible(state.len()) {
            apply(edits, state, next);
            let number = self.index.number(next, self.places.len() as u32);
            if number as usize == self.places.len() {
                self.places.push(UNPLACED);
            }
            self.targets.push(number);
            self.chances.push(chance.clone());
        }
        self.records.push(moves.reward);
        self.starts.push(self.targets.len() as u32);
        Ok(self.targets[first])
    }

    fn work(&self) -> Work {
        self.templates.work() + work::STORED * (self.instants.words * self.targets.len()) as Work
    }

    /// Reports progress, and gives up on a hopeless chain.
    #[cold]
    fn may_store_more(&mut self) -> Result<bool, Stop> {
        let options = self.options;
        let transitions = self.targets.len();
        limits::check(self.places.len(), self.instants.words, transitions, options)?;
        options.progress.report("states built", self.columns.into(), None);
        let (states, work) = (self.places.len(), self.work());
        let most_states = self.instants.most_states();
        let branching = transitions as f64 / f64::from(self.columns);
        let most_transitions = options.transition_limit() as f64;
        let may_pass = !self.is_known_to_fit
            && (most_states > options.state_limit() as f64 || most_states * branching > most_transitions);
        if work > if may_pass { options.trial().work } else { options.max_work } {
            return Err(Stop::Passed(Limit::Trial(states)));
        }
        if !may_pass || work <= PATIENCE {
            return Ok(true);
        }
        if states as f64 * branching > SURE_MARGIN * most_transitions {
            return Err(Stop::Passed(Limit::Transitions));
        }
        if let Some(limit) = self.estimate.take().and_then(|estimate| estimate()) {
            return Err(Stop::Passed(limit));
        }
        Ok(12 * (transitions + states) + self.index.bytes() + self.templates.bytes() <= TRUSTED_BYTES)
    }

    /// Counts the chain to its end, if that is within the limits. What was stored makes room for the count.
    fn count_the_rest(self) -> Result<(), Stop> {
        let Self { rules, instants, options, .. } = self;
        let (states, transitions, work) = (self.places.len(), self.targets.len(), self.work());
        let mut census = Census::after(instants, transitions, work);
        (0..).zip(&self.places).for_each(|(number, &place)| census.add(self.index.key(number), place == UNPLACED));
        drop(self);
        let [_, all] = census.finish(rules, instants, options)?;
        if work as f64 * all / transitions as f64 > options.max_work as f64 {
            return Err(Stop::Passed(Limit::Trial(states)));
        }
        Ok(())
    }

    fn finish(mut self) -> (Columns<S>, Rewards<S>, Keys) {
        let words = self.index.into_keys();
        self.targets.iter_mut().for_each(|target| *target = self.places[*target as usize]);
        let rewards = self.templates.into_rewards(self.records);
        (Columns::new(self.starts, self.targets, self.chances), rewards, Keys { words, places: self.places })
    }
}
