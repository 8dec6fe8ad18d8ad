//! The limits on a chain's size, and the check that stops every search for its states.

use procchain_model::internal::count;
use procchain_solver::internal::{Budget, Cost, Outlook};

use crate::error::BuildError;
use crate::options::Options;
use crate::work::Work;

/// How far past a limit a guess must be to refuse a chain without counting it. No guess has been seen that far out.
pub(super) const SURE_MARGIN: f64 = 10.0;

/// The longest keys for which an index with a slot for every key leaves room in the memory of a probe.
pub(super) const UNCOUNTED_BITS: u32 = 24;

/// Transitions between two checks, which then take a negligible share of the time.
pub(super) const BETWEEN_CHECKS: usize = 1 << 12;

/// The states and the work of a *quick count*, which serves a forecast or some advice: a tenth of a second.
pub(super) const QUICK_COUNT_STATES: usize = 150_000;
pub(super) const QUICK_COUNT_WORK: f64 = 1e8;

/// A limit that a search has passed.
#[derive(Clone, Copy)]
pub(crate) enum Limit {
    /// There are more states than this.
    States(usize),
    /// Far too many states, by this estimate.
    EstimatedStates(f64),
    /// There are more transitions than this.
    Transitions(usize),
    /// Memory for very wide states.
    Words,
    /// The budget, which went on finding so many states and no end to them.
    Budget(usize),
}

/// Why a search of states ended early.
pub(crate) enum Stop {
    Failed(BuildError),
    Passed(Limit),
}

impl From<Limit> for Stop {
    fn from(limit: Limit) -> Self {
        Self::Passed(limit)
    }
}

/// How far a search has come.
#[derive(Clone, Copy, Default)]
pub(crate) struct Spent {
    pub states: usize,
    pub transitions: usize,
    pub work: Work,
    /// The memory that it cannot go on without.
    pub bytes: usize,
}

/// How far it may go.
#[derive(Clone, Copy)]
pub(super) struct Limits {
    pub states: usize,
    pub transitions: usize,
    /// The most states that there is room for, given how wide each is.
    pub wide_states: usize,
    pub budget: Budget,
}

impl Limits {
    /// For states of so many `words`. Those may take a third of the memory that transitions may.
    pub fn new(options: &Options, words: usize) -> Self {
        Self {
            states: options.state_limit(),
            transitions: options.transition_limit(),
            wide_states: options.entry_limit() / 2 / words.max(1),
            budget: options.search_budget(),
        }
    }

    /// For a chain with at most so many states, which so far have so many transitions each.
    pub fn outlook(&self, most_states: f64, branching: f64) -> Outlook {
        let is_sure_to_fit = most_states <= self.states as f64 && most_states * branching <= self.transitions as f64;
        if is_sure_to_fit { Outlook::Bounded } else { Outlook::Open }
    }

    #[inline]
    pub fn check(&self, spent: Spent, outlook: Outlook) -> Result<(), Limit> {
        let cost = Cost { work: spent.work as f64, bytes: spent.bytes as f64 };
        match () {
            () if spent.states > self.states => Err(Limit::States(self.states)),
            () if spent.states > self.wide_states => Err(Limit::Words),
            () if spent.transitions > self.transitions => Err(Limit::Transitions(self.transitions)),
            () => self.budget.check(cost, outlook).map_err(|_| Limit::Budget(spent.states)),
        }
    }
}

/// Options for a quick count of at most so many `states`, by so much `work`.
pub(super) fn quick_count(states: usize, work: f64) -> Options {
    Options { max_states: states.min(QUICK_COUNT_STATES), budget: Budget::default().capped(work), ..Options::default() }
}

impl Limit {
    /// What there is too much of, where the search was for `states`, such as "states short of the goal".
    pub(super) fn in_words(self, states: &str, options: &Options) -> String {
        match self {
            Self::States(most) => format!("too many {states}: more than the limit of {}", count(most)),
            Self::EstimatedStates(guess) => {
                format!("too many {states}: some {guess:.0e}, far past the limit of {}", count(options.state_limit()))
            }
            Self::Transitions(most) => {
                format!("too many transitions between {states}: more than the limit of {}", count(most))
            }
            Self::Words => format!("too many {states} for how much each must remember: they pass the limit on memory"),
            Self::Budget(found) => format!(
                "too many {states} to go on: {} reached {}, with no end to them in sight",
                if options.budget.cuts_probe_short() { "a brief count" } else { "a count" },
                count(found)
            ),
        }
    }
}
