//! A warning where an `on_expire` looks meant for each stack.

use crate::diagnostic::{Diagnostic, Explain, error_at};
use crate::effect::{Action, Effect, flatten};
use crate::rules::{Buff, Expiry, Rules};

pub(super) fn warnings<S>(rules: &Rules<S>) -> Vec<Diagnostic> {
    rules.buffs.iter().filter_map(warning).collect()
}

/// `Independent` stacks run out one by one, but `on_expire` waits for the last. An author who has written an
/// `on_stack_expire`, even an empty one, knows that.
fn warning<S>(buff: &Buff<S>) -> Option<Diagnostic> {
    let timer = buff.timer.as_ref()?;
    let may_mislead = timer.expiry == Expiry::Independent && buff.max_stacks > 1 && timer.on_stack_expire.is_none();
    let place = flatten(&timer.on_expire).into_iter().filter(|effect| adds_up(effect)).find_map(Effect::span)?;
    may_mislead.then(|| {
        error_at(place, format!("this `on_expire` runs only when the last stack of `{}` times out", buff.name))
            .note("its stacks are `Independent`, so those that run out while another is up set off nothing")
            .help("to run it for each stack, rename the field to `on_stack_expire`")
            .help("if you do mean the last stack, add `on_stack_expire: []`")
            .warning()
    })
}

/// Whether twice does more than once. What only ends something reads as tidying up after the last stack.
fn adds_up<S>(effect: &Effect<S>) -> bool {
    !matches!(
        effect,
        Effect::On { action: Action::Clear, .. } | Effect::Ready { by: None, .. } | Effect::Restart { .. }
    )
}
