//! Which of a model's chains are small enough to picture.

use procchain_analysis::{Model, Options};
use procchain_builder::internal::{Part, block_size, chain_of_part};
use procchain_builder::{Chain, Layout};
use procchain_model::internal::rules_of;
use procchain_render::report::pictures::Pictured;

/// The most states in a whole model to picture, and in one part of a larger one.
const MAX_WHOLE_STATES: usize = 30_000;
const MAX_PART_STATES: usize = 1_200_000;
const MAX_PARTS: usize = 4;

/// That of the whole model if it is small, or else those of some of its parts. Each is built only when it is asked for,
/// so that they need not all be in memory at once.
pub fn chains<'a>(model: &'a Model, options: &'a Options) -> impl Iterator<Item = Pictured> + 'a {
    let rules = rules_of(model);
    let limited = move |states: usize| {
        let mut limited = options.builder.clone();
        limited.max_states = limited.max_states.min(states);
        limited.skips_advice = true;
        limited
    };
    let around: Vec<Part> = (0..rules.procs.len()).map(|proc| Part::around_proc(rules, proc)).collect();
    let is_one_part = around.iter().any(|part| part.procs().len() == around.len());
    let whole = Chain::of(model, &limited(if is_one_part { MAX_PART_STATES } else { MAX_WHOLE_STATES })).ok();

    let is_within_another = |index: usize| {
        let covers =
            |(other, part): (usize, &Part)| part.includes(around[index]) && (*part != around[index] || other < index);
        around.iter().enumerate().any(covers)
    };
    let wanted = if whole.is_some() { 0 } else { MAX_PARTS };
    let largest = Vec::from_iter((0..around.len()).filter(|&index| !is_within_another(index)).take(wanted));
    let parts = largest.into_iter().filter_map(move |index| {
        let chain = chain_of_part(model, around[index], &limited(MAX_PART_STATES)).ok()?;
        Some(Pictured::Part(chain, rules.procs[index].name.clone()))
    });
    whole.map(|chain| Pictured::Whole(chain, block_size(rules, Layout::Compact))).into_iter().chain(parts)
}
