//! Warnings where a model is legal, but a rule of the language is likely to surprise its author.

use crate::amount::Amount;
use crate::diagnostic::{Diagnostic, Explain, error_at};
use crate::effect::{Action, Effect, flatten};
use crate::number::Number;
use crate::rules::{Buff, Expiry, Rules};
use crate::situation::Situation;
use crate::wording::short;

pub(super) fn warnings<S: Number>(rules: &Rules<S>) -> Vec<Diagnostic> {
    let of_buffs = rules.buffs.iter().filter_map(expiry_meant_for_each_stack);
    let of_triggers = (0..rules.triggers().len()).filter_map(|trigger| ticks_to_no_effect(rules, trigger));
    let of_gains = rules.effects().filter_map(|effect| range_of_one_number(rules, effect));
    of_buffs.chain(of_triggers).chain(of_gains).collect()
}

/// A proc with no `on` is on every other kind of trigger, so it is easy to take it to be on this one too.
fn ticks_to_no_effect<S>(rules: &Rules<S>, index: usize) -> Option<Diagnostic> {
    let trigger = &rules.triggers()[index];
    let is_unused = trigger.during.is_some() && rules.procs.iter().all(|proc| !proc.triggers().contains(index));
    is_unused.then(|| {
        error_at(&trigger.span, format!("no proc is on `{}`, so its firings do nothing", trigger.name))
            .note("a proc with no `on` is only on the triggers that have no `during`")
            .help(format!("give a proc `on: [\"{}\"]`", trigger.name))
            .warning()
    })
}

/// A gain's `Between` draws whole numbers, so `Between(0.9, 1.1)` does not vary at all.
fn range_of_one_number<S: Number>(rules: &Rules<S>, effect: &Effect<S>) -> Option<Diagnostic> {
    let Effect::Gain { amount: amount @ Amount::Between(ends), .. } = effect else { return None };
    if !ends.iter().all(|end| end.is_constant()) {
        return None;
    }
    let at_pull = Situation::new(rules, rules.start());
    let [low, high] = at_pull.ends(amount).ok()?;
    let [least, most] = at_pull.gained(amount).ok()?;
    (least == most && low < high).then(|| {
        error_at(&amount.span(), format!("this `Between` is always {}", short(least.approx())))
            .note("the amount of a `Gain` is drawn from the whole numbers in its range")
            .help("count in a smaller unit, as in `Between(90, 110)` for hundredths")
            .warning()
    })
}

/// `Independent` stacks run out one by one, but `on_expire` waits for the last. An author who has written an
/// `on_stack_expire`, even an empty one, knows that.
fn expiry_meant_for_each_stack<S>(buff: &Buff<S>) -> Option<Diagnostic> {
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
        Effect::On { action: Action::Clear | Action::Refresh, .. }
            | Effect::Ready { by: None, .. }
            | Effect::Restart { .. }
    )
}
