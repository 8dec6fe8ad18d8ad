//! Where the long run of each part comes from: a chain of instants, whole or folded, a chain of moments, or a formula.

use procchain_builder::internal::{FoldedChain, MeanRewards, MomentChain, Part, PartChain};
use procchain_solver::Solution;
use procchain_solver::internal::{Columns, long_run_with_ages};

use crate::algebra::closed_form::ClosedForm;
use crate::common::error::Error;
use crate::common::options::Options;
use crate::parts::SolvedPart;

/// What one part's long run comes from: a kind of chain, or a closed form.
pub(crate) enum Source {
    Instants(PartChain<f64>),
    Folded(FoldedChain),
    Moments(MomentChain),
    Formula(ClosedForm),
}

impl Source {
    pub fn part(&self) -> Part {
        match self {
            Self::Instants(chain) => chain.part,
            Self::Folded(chain) => chain.part,
            Self::Moments(chain) => chain.part,
            Self::Formula(closed_form) => closed_form.solved_part.part,
        }
    }

    pub fn columns(&self) -> Option<&Columns<f64>> {
        match self {
            Self::Instants(chain) => Some(&chain.columns),
            Self::Folded(chain) => Some(&chain.columns),
            Self::Moments(chain) => Some(&chain.columns),
            Self::Formula(_) => None,
        }
    }

    /// The numbers of states and transitions, if it is a chain.
    pub fn size(&self) -> Option<[usize; 2]> {
        match self {
            Self::Folded(chain) => Some([chain.states, chain.transitions]),
            _ => self.columns().map(|columns| [columns.states(), columns.transitions()]),
        }
    }

    pub fn solved_part(&self) -> SolvedPart<f64> {
        match self {
            Self::Instants(chain) => SolvedPart::of_chain(chain),
            Self::Folded(chain) => {
                SolvedPart { part: chain.part, timelines: chain.rewards.timelines.clone(), is_formula: false }
            }
            Self::Moments(chain) => {
                SolvedPart { part: chain.part, timelines: lasting(chain, &chain.rewards.timelines), is_formula: false }
            }
            Self::Formula(closed_form) => closed_form.solved_part.clone(),
        }
    }

    /// The rewards of one average tick or second, and for a chain how it was solved.
    pub fn solve(&self, options: &Options) -> Result<(MeanRewards<f64>, Option<Solution>), Error> {
        let ages = if let Self::Instants(chain) = self { &chain.ages[..] } else { &[] };
        let mut solution =
            self.columns().map(|columns| long_run_with_ages(columns, 0, ages, &options.solver)).transpose()?;
        let steps = solution.as_mut().map(|solution| std::mem::take(&mut solution.distribution)).unwrap_or_default();
        let mean = match self {
            Self::Instants(chain) => chain.rewards.mean(&steps),
            Self::Folded(chain) => {
                // Each state that was folded away added a rounding error of either sign.
                let rounding = f64::EPSILON * (chain.states as f64).sqrt();
                solution.iter_mut().for_each(|solution| solution.error_estimate += rounding);
                chain.rewards.mean(&steps)
            }
            Self::Moments(chain) => {
                let mean = chain.mean(steps);
                MeanRewards { timelines: lasting(chain, &mean.timelines), ..mean }
            }
            Self::Formula(closed_form) => closed_form.mean.clone(),
        };
        Ok((mean, solution))
    }
}

/// Of one item for each timeline, those whose stack counts outlast a moment.
fn lasting<T: Clone>(chain: &MomentChain, items: &[T]) -> Vec<T> {
    items.iter().zip(chain.lasting_timelines()).filter(|(_, lasts)| *lasts).map(|(item, _)| item.clone()).collect()
}
