//! The chain of one gain, with what each of its transitions adds to it.

use procchain_model::Model;
use procchain_model::internal::{Explain, Set, error, rules_of};

use super::flows::Flows;
use super::index::Index;
use super::limits::{Limits, Spent};
use crate::error::BuildError;
use crate::mechanics::{Outcome, Tallied};
use crate::options::Options;
use crate::part::Part;
use crate::state::Words;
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
        let (mut step, tally) = Step::tallying(rules, &instants, tallied);
        let mut meters = [1.0, last_share].map(|share| Flows::new(rules, part, share, |other| other == gain));
        let mut index = Index::hashed(instants.words);
        index.number(&instants.before_pull(), 0);

        let mut states = 1;
        let mut moves = Vec::new();
        let mut flows = [Vec::new(), Vec::new()];
        let most_moves = options.state_limit().saturating_mul(COSTLIER).min(options.entry_limit() / COSTLIER);
        let limits = Limits { transitions: most_moves, ..Limits::new(options, instants.words) };
        let outlook = limits.outlook(instants.most_states(), 0.0);
        while let Some(source) = Some(flows[0].len() as u32).filter(|&source| source < states) {
            let state = Words::from_slice(index.key(source));
            for Outcome { state: next, chance, .. } in step.outcomes(&state)? {
                let target = index.number(&next[..instants.words], states);
                states = states.max(target + 1);
                let amount = tally.gained(next, gain);
                moves.push(GainMove { source, target, chance: *chance, amount, variance: tally.variance(next) });
            }
            for (meter, added) in meters.iter_mut().zip(&mut flows) {
                added.push(meter.after(&instants, &state)?.iter().map(|flow| flow.1).sum());
            }
            let work = step.work() + work::STORED * (instants.words * moves.len()) as Work;
            if limits
                .check(Spent { states: states as usize, transitions: moves.len(), work, bytes: 0 }, outlook)
                .is_err()
            {
                let message = format!("the totals of `{}` need a chain that is past the limit", rules.gains[gain]);
                return Err(BuildError::TooLarge(error(message).help("use a coarser `tick`, or narrower ranges")));
            }
        }
        Ok(Self { states: states as usize, moves, flows })
    }
}
