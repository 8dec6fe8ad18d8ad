//! Counts the states of a chain without storing it.

use procchain_model::internal::{Number, Rules};
use procchain_solver::internal::Outlook;

use super::limits::{BETWEEN_CHECKS, Limits, Spent, Stop};
use super::state_set::StateSet;
use super::templates::{Templates, apply};
use crate::options::Options;
use crate::time::ticks::Instants;
use crate::work::{self, Work};

/// The words of the states that are looked up together.
const WORDS_AT_ONCE: usize = 128;

/// A count that is under way.
pub(super) struct Census {
    seen: StateSet,
    /// The words of the states whose steps are still to be taken.
    pending: Vec<u64>,
    states: usize,
    transitions: usize,
    /// All that has been done, even before it took over.
    work: Work,
}

impl Census {
    /// One that is yet to begin.
    pub fn from_pull<S: Number>(instants: &Instants<S>) -> Self {
        let mut census = Self::after(instants, 0, 0);
        census.add(&instants.before_pull(), true);
        census
    }

    /// Where a search has already found some `transitions` by so much `work`.
    pub fn after<S: Number>(instants: &Instants<S>, transitions: usize, work: Work) -> Self {
        Self { seen: StateSet::new(instants.bits), pending: Vec::new(), states: 0, transitions, work }
    }

    #[inline(always)]
    pub fn add(&mut self, state: &[u64], is_pending: bool) {
        if self.seen.insert(state) {
            self.states += 1;
            self.pending.extend_from_slice(if is_pending { state } else { &[] });
        }
    }

    pub fn work(&self) -> Work {
        self.work
    }

    /// The numbers of states and of transitions, if the count ends within the probe that `options` allow.
    pub fn finish<S: Number>(
        &mut self,
        rules: &Rules<S>,
        instants: &Instants<S>,
        options: &Options,
    ) -> Result<[f64; 2], Stop> {
        match instants.words {
            1 => self.finish_with(rules, instants, options, &mut [0], &mut [0]),
            words => self.finish_with(rules, instants, options, &mut vec![0; words], &mut vec![0; words]),
        }
    }

    /// The newest states go first. They stray furthest from what has been seen, and so pass a limit soonest.
    #[inline(always)]
    fn finish_with<S: Number>(
        &mut self,
        rules: &Rules<S>,
        instants: &Instants<S>,
        options: &Options,
        state: &mut [u64],
        next: &mut [u64],
    ) -> Result<[f64; 2], Stop> {
        let mut templates = Templates::without_rewards(rules, instants);
        let words = state.len();
        let limits = Limits::new(options, words);
        // The transitions and the work on templates at the last look at the limits.
        let mut checked = (self.transitions, 0);
        let mut targets = Vec::new();
        while !self.pending.is_empty() {
            targets.clear();
            while let Some(last) = self.pending.len().checked_sub(words).filter(|_| targets.len() < WORDS_AT_ONCE) {
                state.copy_from_slice(&self.pending[last..]);
                self.pending.truncate(last);
                for (edits, _) in templates.moves(state).map_err(Stop::Failed)?.possible(words) {
                    apply(edits, state, next);
                    targets.extend_from_slice(next);
                }
            }
            self.transitions += targets.len() / words;
            self.seen.fetch(targets.chunks_exact(words));
            targets.chunks_exact(words).for_each(|target| self.add(target, true));
            if self.states > limits.states || self.transitions >= checked.0 + BETWEEN_CHECKS {
                let counted = (words * (self.transitions - checked.0)) as Work;
                self.work += work::COUNTED * counted + templates.work() - checked.1;
                checked = (self.transitions, templates.work());
                let Self { states, transitions, work, .. } = *self;
                let bytes = self.seen.bytes() + 8 * self.pending.len();
                limits.check(Spent { states, transitions, work, bytes }, Outlook::Open)?;
                options.progress.report("states counted", self.states as u64, None);
            }
        }
        Ok([self.states as f64, self.transitions as f64])
    }
}
