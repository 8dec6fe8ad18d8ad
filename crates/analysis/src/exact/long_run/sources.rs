//! Where the long run of each part comes from: a chain of instants, whole or folded, a chain of moments, or a formula.

use procchain_builder::internal::{FoldedChain, MeanRewards, MomentChain, Part, PartChain, most_states};
use procchain_model::Model;
use procchain_solver::Method;
use procchain_solver::Solution;
use procchain_solver::internal::{Columns, long_run_with_ages};

use crate::algebra::closed_form::{ClosedForm, Single};
use crate::common::error::Error;
use crate::common::options::Options;
use crate::common::parallel::{each, each_index};
use crate::parts::{Needs, SolvedPart, build_chain, largest};

/// The most states that are worth building where there may be no end to them, or where a formula would do.
pub(super) const FEW_STATES: usize = 200_000;

/// What one part's long run comes from: a kind of chain, or a closed form.
pub(super) enum Source {
    Instants(PartChain<f64>),
    Folded(FoldedChain),
    Moments(MomentChain),
    Formula(ClosedForm),
}

impl Source {
    /// The formula where a chain would be large or impossible, and else the chain.
    fn of(model: &Model, needs: &Needs<f64>, part: Part, options: &Options) -> Result<Self, Error> {
        let single = Single::of_part(needs.rules, part).ok().filter(|single| formula_serves(single, needs));
        let formula = || Some(Self::Formula(ClosedForm::of(single.as_ref()?).ok()?));
        let goes_first = single.as_ref().is_some_and(|single| is_sure_to_be_large(single, options));
        if let Some(formula) = goes_first.then(formula).flatten() {
            return Ok(formula);
        }
        match Self::chain(model, needs, part, options) {
            Err(error @ Error::TooLarge(_)) if !goes_first => formula().ok_or(error),
            built => built,
        }
    }

    fn chain(model: &Model, needs: &Needs<f64>, part: Part, options: &Options) -> Result<Self, Error> {
        if !model.has_triggers() {
            // Folding loses a chain's period, which a stat that spans parts needs.
            let may_fold = options.allows_folding() && !needs.is_spanned(part);
            return match may_fold.then(|| FoldedChain::build(needs.rules, part, &options.builder)).flatten() {
                Some(folded) => Ok(Self::Folded(folded)),
                None => build_chain(model, needs, part, options).map(Self::Instants),
            };
        }
        let mut limits = options.builder.clone();
        if options.solver.method == Method::Auto {
            limits.max_states = limits.max_states.min(FEW_STATES);
        }
        Ok(Self::Moments(MomentChain::build(needs.rules, part, &limits)?))
    }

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

/// A formula gives no gains, and no distribution within a tick or a period, which a stat that spans parts would need.
fn formula_serves(single: &Single, needs: &Needs<f64>) -> bool {
    let is_steady = single.is_independent() && single.proc.schedule()[0] == 1 && single.duration().fract() == 0.0;
    !needs.of_gains.contains(&single.part)
        && (needs.rules.tick().is_none() || is_steady || !needs.is_spanned(single.part))
}

/// Whether it is known, without building any of it, that the chain is too large to be worth building.
fn is_sure_to_be_large(single: &Single, options: &Options) -> bool {
    let is_auto = options.solver.method == Method::Auto;
    if single.rules.tick().is_none() {
        return is_auto && single.is_independent();
    }
    // The bound is far too high where clocks or cooldowns run in step with the buff's timer.
    let bound_is_close = single.proc.roll.is_memoryless() && (is_auto || single.cooldown.ticks == 0.0);
    let limit =
        options.builder.max_states.min(if is_auto && single.is_independent() { FEW_STATES } else { usize::MAX });
    bound_is_close && most_states(single.rules, single.part) > limit as f64
}

/// Sources that together serve every figure.
pub(super) fn for_all(model: &Model, needs: &Needs<f64>, options: &Options) -> Result<Vec<Source>, Error> {
    if model.has_triggers() {
        let (sources, obstacle) = as_far_as_possible(model, needs, options)?;
        return obstacle.map_or(Ok(sources), Err);
    }
    let mut sources = each(&largest(needs.all()), |&part| Source::of(model, needs, part, options))?;
    let has_chain =
        |wanted: &Part| sources.iter().any(|source| source.columns().is_some() && source.part().includes(*wanted));
    let for_gains = largest(needs.of_gains.iter().copied().filter(|part| !has_chain(part)));
    sources.extend(each(&for_gains, |&part| Source::chain(model, needs, part, options))?);
    Ok(sources)
}

/// Sources for the figures that have one, and why the first part that has none does not.
///
/// Smaller parts go first: they fail soonest, and what includes them need not be tried.
pub(super) fn as_far_as_possible(
    model: &Model,
    needs: &Needs<f64>,
    options: &Options,
) -> Result<(Vec<Source>, Option<Error>), Error> {
    let mut untried: Vec<Part> = needs.all().collect::<indexmap::IndexSet<_>>().into_iter().collect();
    let mut sources = Vec::<Source>::new();
    let mut obstacle = None;
    while !untried.is_empty() {
        let includes_another = |part: &Part| untried.iter().any(|other| other != part && part.includes(*other));
        let (larger, smallest): (Vec<Part>, Vec<Part>) = untried.iter().partition(|part| includes_another(part));
        untried = larger;
        let built = each_index(smallest.len(), |index| Source::of(model, needs, smallest[index], options));
        for (part, source) in smallest.into_iter().zip(built) {
            match source {
                Ok(source) => {
                    let is_needed = |other: &Source| {
                        source.columns().is_none() && needs.of_gains.iter().any(|&gain| other.part().includes(gain))
                    };
                    sources.retain(|other| !part.includes(other.part()) || is_needed(other));
                    sources.push(source);
                }
                Err(error @ Error::TooLarge(_)) => {
                    untried.retain(|other| !other.includes(part));
                    obstacle.get_or_insert(error);
                }
                Err(error) => return Err(error),
            }
        }
    }
    Ok((sources, obstacle))
}
