//! The chains of the parts of a model with a tick.

use procchain_builder::internal::{ExtraMemory, Part, PartChain};
use procchain_model::Model;
use procchain_model::internal::{Number, Rules, Set, Situation, is_plain, memoryless_chance};

use super::needs::{Needs, largest};
use super::solved_part::SolvedPart;
use crate::common::error::Error;
use crate::common::options::Options;
use crate::common::parallel::each;
use crate::results::averages::ChainSize;

pub(crate) fn build_chain<S: Number>(
    model: &Model,
    needs: &Needs<S>,
    part: Part,
    options: &Options,
) -> Result<PartChain<S>, Error> {
    PartChain::build(model, needs.rules, part, ExtraMemory::default(), &options.builder).map_err(|fault| {
        match (Error::from(fault), needs.reason_for(part)) {
            (error @ Error::TooLarge(_), Some(reason)) => error.note(reason),
            (error, _) => error,
        }
    })
}

/// Chains that together serve every figure.
pub(crate) fn build_chains<S: Number>(
    model: &Model,
    needs: &Needs<S>,
    options: &Options,
) -> Result<Vec<PartChain<S>>, Error> {
    each(&largest(needs.all()), |&part| build_chain(model, needs, part, options))
}

impl<S: Number> SolvedPart<S> {
    pub fn of_chain(chain: &PartChain<S>) -> Self {
        Self { part: chain.part, timelines: chain.rewards.timelines.clone(), is_formula: false }
    }
}

/// `chains` are the numbers of states and of transitions of each.
pub(crate) fn size_of<S: Number>(rules: &Rules<S>, chains: impl Iterator<Item = [usize; 2]>) -> ChainSize {
    let reached = chains.fold(ChainSize::default(), |size, [states, transitions]| ChainSize {
        states: size.states + states,
        transitions: size.transitions + transitions,
        parts: size.parts + 1,
    });
    if is_plain(rules) && reached.parts > 0 { whole_plain_size(rules, reached) } else { reached }
}

/// The plain model's size is that of its compact layout, reachable or not.
fn whole_plain_size<S: Number>(rules: &Rules<S>, reached: ChainSize) -> ChainSize {
    let buff = &rules.buffs[0];
    let roll = &rules.procs[0].roll;
    let Some(duration) = buff.timer.as_ref().map(|timer| &timer.duration) else { return reached };
    let levels = buff.max_stacks as usize;
    let whole_ticks = duration.whole_ticks() as usize;
    let states = levels * duration.ticks_rounded_up() as usize + 1;
    if states == reached.states {
        return reached;
    }
    let branches = |stacks| match memoryless_chance(roll, &Situation::new(rules, vec![stacks]), Set::default()) {
        Some(Ok(chance)) if chance.is_zero() || chance.is_one() => 1,
        _ => 2,
    };
    let while_up: usize = (1..=buff.max_stacks).map(|stacks| branches(stacks) * whole_ticks).sum();
    ChainSize { states, transitions: while_up + branches(0) * (states - levels * whole_ticks), parts: 1 }
}
