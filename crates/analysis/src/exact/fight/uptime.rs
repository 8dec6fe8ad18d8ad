//! The time that one buff is up.

use procchain_builder::internal::{ExtraMemory, Part, PartChain, Timeline};
use procchain_model::Model;
use procchain_model::internal::{Set, rules_of};

use super::independent::IndependentStacks;
use crate::common::error::Error;
use crate::common::options::Options;

/// The share of a tick until `buff` is down.
pub(super) fn share_up(timeline: &Timeline<f64>, buff: usize) -> f64 {
    timeline.segments.iter().rfind(|segment| segment.stacks[buff] > 0).map_or(0.0, |segment| segment.until)
}

/// The smallest chain that tells when `buff` is up. See [`ExtraMemory`] for `whole_streaks`.
pub(super) fn chain_of_uptime(
    model: &Model,
    buff: usize,
    whole_streaks: bool,
    options: &Options,
) -> Result<PartChain<f64>, Error> {
    let part = Part::around_buffs(rules_of(model), Set::of(buff));
    let extra = ExtraMemory { whole_streaks, ..ExtraMemory::default() };
    // Stacks that change nothing are up for as long as the newest lasts, so one can stand for them all.
    let one_stack = IndependentStacks::of(rules_of(model), part).map(|_| {
        let mut rules = rules_of(model).clone();
        rules.buffs[buff].max_stacks = 1;
        rules
    });
    Ok(PartChain::build(model, one_stack.as_ref().unwrap_or(rules_of(model)), part, extra, &options.builder)?)
}
