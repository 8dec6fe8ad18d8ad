//! Counts the states of a chain without storing it.

use procchain_model::internal::{Number, Rules};

use super::limits::{self, BETWEEN_CHECKS, Limit, Stop};
use super::state_set::StateSet;
use super::templates::{Templates, apply};
use crate::options::Options;
use crate::time::ticks::Instants;
use crate::work::{self, Work};

/// A count that is under way.
pub(super) struct Census {
    seen: StateSet,
    /// The words of the states whose steps are still to be taken.
    pending: Vec<u64>,
    states: usize,
    transitions: usize,
    /// What had been done before it took over.
    earlier_work: Work,
}

/// The numbers of states and of transitions.
pub(super) fn count<S: Number>(rules: &Rules<S>, instants: &Instants<S>, options: &Options) -> Result<[f64; 2], Stop> {
    let mut census = Census::after(instants, 0, 0);
    census.add(&instants.before_pull(), true);
    census.finish(rules, instants, options)
}

impl Census {
    /// Where a search has already found some `transitions` by so much `work`.
    pub fn after<S: Number>(instants: &Instants<S>, transitions: usize, work: Work) -> Self {
        Self {
            seen: StateSet::new(instants.words, instants.bits),
            pending: Vec::new(),
            states: 0,
            transitions,
            earlier_work: work,
        }
    }

    #[inline(always)]
    pub fn add(&mut self, state: &[u64], is_pending: bool) {
        if self.seen.insert(state) {
            self.states += 1;
            self.pending.extend_from_slice(if is_pending { state } else { &[] });
        }
    }

    /// The numbers of states and of transitions, if the count ends within the trial that `options` allow.
    pub fn finish<S: Number>(
        self,
        rules: &Rules<S>,
        instants: &Instants<S>,
        options: &Options,
    ) -> Result<[f64; 2], Stop> {
        match instants.words {
            1 => self.finish_with(rules, instants, options, &mut [0], &mut [0]),
            words => self.finish_with(rules, instants, options, &mut vec![0; words], &mut vec![0; words]),
        }
    }

    /// The newest state goes first. That strays furthest from what has been seen, and so passes a limit soonest.
    #[inline(always)]
    fn finish_with<S: Number>(
        mut self,
        rules: &Rules<S>,
        instants: &Instants<S>,
        options: &Options,
        state: &mut [u64],
        next: &mut [u64],
    ) -> Result<[f64; 2], Stop> {
        let mut templates = Templates::without_rewards(rules, instants);
        let words = state.len();
        let (trial, first) = (options.trial(), self.transitions);
        let mut checkpoint = 0;
        while let Some(last) = self.pending.len().checked_sub(words) {
            state.copy_from_slice(&self.pending[last..]);
            self.pending.truncate(last);
            for (edits, _) in templates.moves(state).map_err(Stop::Failed)?.possible(words) {
                apply(edits, state, next);
                self.transitions += 1;
                self.add(next, true);
            }
            if self.states > options.state_limit() {
                return Err(Stop::Passed(Limit::States));
            }
            if self.transitions >= checkpoint {
                limits::check(self.states, words, self.transitions, options)?;
                let work =
                    self.earlier_work + templates.work() + work::COUNTED * (words * (self.transitions - first)) as Work;
                if work > trial.work || self.seen.bytes() + 8 * self.pending.len() > trial.bytes {
                    return Err(Stop::Passed(Limit::Trial(self.states)));
                }
                options.progress.report("states counted", self.states as u64, None);
                checkpoint = self.transitions + BETWEEN_CHECKS;
            }
        }
        Ok([self.states as f64, self.transitions as f64])
    }
}
