//! The chain of one gain, with what each of its transitions adds to it.

use procchain_model::Model;
use procchain_model::internal::{Explain, Set, error, rules_of};

use super::flows::{Flows, flowed};
use super::index::Index;
use super::limits::Limits;
use super::search::{GENERATORS, Generator, Order, Search};
use super::states::States;
use crate::error::BuildError;
use crate::mechanics::{Outcome, Tallied, Tally};
use crate::options::Options;
use crate::part::Part;
use crate::time::ticks::{ExtraMemory, Instants, Step};
use crate::work::{self, Work};

/// How many times the memory of a plain transition one of these takes, with the totals that it carries.
const COSTLIER: usize = 10;

/// State 0 is the one before the pull.
pub struct GainChain {
    /// How many states it has.
    pub states: usize,
    /// In order of source. Several lead from one state to the same other, where they add different amounts.
    pub moves: Vec<GainMove>,
    /// What flows add after each state: over a whole tick, and over the last share of one.
    pub flows: [Vec<f64>; 2],
}

/// One transition.
#[derive(Clone, Copy)]
pub struct GainMove {
    /// The state that it leaves.
    pub source: u32,
    /// The state that it leads to.
    pub target: u32,
    /// Its chance.
    pub chance: f64,
    /// What its effects add to the gain.
    pub amount: f64,
    /// The variance of that, where a `Between` counts as its mean.
    pub variance: f64,
}

/// What becomes of a `Between`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ranges {
    /// Each of its values has a transition.
    Drawn,
    /// It counts as its mean, and has a variance.
    Averaged,
}

impl GainChain {
    /// For a fight that ends so large a `last_share` into a tick.
    ///
    /// # Errors
    /// If the model has triggers, a value is out of range, or there are too many states or transitions.
    pub fn build(
        model: &Model,
        gain: usize,
        ranges: Ranges,
        last_share: f64,
        extra: ExtraMemory,
        options: &Options,
    ) -> Result<Self, BuildError> {
        let rules = rules_of(model);
        let part = Part::around(rules, rules.sources_of(gain));
        let marks_pull = rules.flows.iter().any(|flow| flow.gain == gain);
        let instants = Instants::new(rules, part, ExtraMemory { marks_pull, ..extra })?;
        let tallied = match ranges {
            Ranges::Drawn => Tallied { drawn: Set::of(gain), ..Tallied::default() },
            Ranges::Averaged => Tallied { with_variance: Some(gain), ..Tallied::default() },
        };
        let generator = |_| {
            let (step, tally) = Step::tallying(rules, &instants, tallied);
            let flows = [1.0, last_share].map(|share| Flows::new(rules, part, share, |other| other == gain));
            GainSteps { instants: &instants, step, tally, flows, gain }
        };
        let mut states = States::new(Index::hashed(instants.words));
        states.number(&instants.before_pull());
        let generators = (0..GENERATORS).map(generator).collect();
        let mut search = Search::new(states, generators, Order::NearestFirst, work::STORED * instants.words as Work);

        let most_moves = options.state_limit().saturating_mul(COSTLIER).min(options.entry_limit() / COSTLIER);
        let limits = Limits { transitions: most_moves, ..Limits::new(options, instants.words) };
        let outlook = limits.outlook(instants.most_states(), 0.0);
        while search.waiting() > 0 {
            search.advance_on_all_cores()?;
            if limits.check(search.spent(), outlook).is_err() {
                let message = format!("the totals of `{}` need a chain that is past the limit", rules.gains[gain]);
                return Err(BuildError::TooLarge(error(message).help("use a coarser `tick`, or narrower ranges")));
            }
        }
        let steps = search.finish().steps;
        let with_ends = |(source, target, &[chance, amount, variance]): (u32, u32, &[f64; 3])| GainMove {
            source,
            target,
            chance,
            amount,
            variance,
        };
        Ok(Self {
            states: steps.notes.len(),
            moves: steps.each().map(with_ends).collect(),
            flows: [0, 1].map(|share| steps.notes.iter().map(|flows| flows[share]).collect()),
        })
    }
}

/// Takes steps that tell apart what they add to one gain.
struct GainSteps<'a> {
    instants: &'a Instants<f64>,
    step: Step<'a, f64>,
    tally: Tally,
    /// Over a whole tick, and over the last share of one.
    flows: [Flows<'a, f64>; 2],
    gain: usize,
}

impl Generator for GainSteps<'_> {
    /// The chance, the amount and its variance.
    type Move = [f64; 3];
    /// What each of `flows` adds.
    type Note = [f64; 2];

    fn step(&mut self, state: &[u64], mut arrive: impl FnMut(&[u64], [f64; 3])) -> Result<[f64; 2], BuildError> {
        let Self { instants, step, tally, flows, gain } = self;
        for Outcome { state: next, chance, .. } in step.outcomes(state)? {
            arrive(&next[..state.len()], [*chance, tally.gained(next, *gain), tally.variance(next)]);
        }
        let [whole, last] =
            flows.each_mut().map(|flows| flows.after(instants, state).map(|added| flowed(&added, *gain)));
        Ok([whole?, last?])
    }

    fn work(&self) -> Work {
        self.step.work()
    }
}
