//! Refusals that take the whole model to decide.

use std::cell::LazyCell;

use super::{order, whole_ticks};
use crate::amount::Amount;
use crate::diagnostic::{Diagnostic, Explain, as_misfit, error_at};
use crate::effect::{Action, Effect, actions};
use crate::expr::Expr;
use crate::limits::{MAX_EFFECT_DEPTH, MAX_EFFECTS, MAX_NESTED_REPEATS, MAX_REPEATS};
use crate::number::Number;
use crate::rules::{Buff, Expiry, Refresh, Rules, Timing, Trigger};
use crate::situation::Situation;
use crate::source::Span;
use crate::wording::count;

pub(super) fn check<S: Number>(rules: &Rules<S>) -> Result<(), Diagnostic> {
    check_adjustments(rules)?;
    check_ranges(rules)?;
    check_triggers(rules)?;
    // On another tick, an item may well fall on instants.
    whole_ticks::check(rules).map_err(as_misfit)?;
    check_on_max(rules)
}

fn check_adjustments<S: Number>(rules: &Rules<S>) -> Result<(), Diagnostic> {
    for (buff, action, span) in rules.actions() {
        let (effect, needs_cap) = match action {
            Action::Prolong(_) => ("Prolong", true),
            Action::Shorten(_) => ("Shorten", false),
            Action::Apply { seconds: Some(_), .. } => {
                check_apply_for(&rules.buffs[buff], span)?;
                continue;
            }
            Action::Refresh => {
                check_refresh(&rules.buffs[buff], span)?;
                continue;
            }
            Action::AddStacks(_) => {
                check_add_stacks(&rules.buffs[buff], span)?;
                continue;
            }
            Action::Apply { seconds: None, .. } | Action::Spend(_) | Action::Clear => continue,
        };
        let Buff { name, timer, .. } = &rules.buffs[buff];
        let (fault, help) = match timer {
            None if !needs_cap => ("has no `duration`".to_owned(), "give the buff a `duration`, or use `Spend`"),
            None => ("has no `duration`".to_owned(), "give the buff a `duration` and a `max_duration`"),
            Some(timer) if timer.expiry != Expiry::Together => {
                (format!("has `expiry: {:?}`", timer.expiry), "use `expiry: Together`")
            }
            Some(timer) if timer.ramp.is_some() => {
                ("has a `ramp`".to_owned(), "remove the `ramp`, or use `Apply` and `Spend`")
            }
            Some(timer) if needs_cap && timer.max_duration.is_none() => (
                "has no `max_duration`".to_owned(),
                "give the buff a `max_duration`, or its timer could grow without end",
            ),
            Some(_) => continue,
        };
        return Err(error_at(span, format!("`{effect}` cannot act on `{name}`, which {fault}")).help(help));
    }
    Ok(())
}

fn check_apply_for<S>(Buff { name, timer, .. }: &Buff<S>, span: &Span) -> Result<(), Diagnostic> {
    let (fault, help) = match timer {
        None => ("has no `duration`", "give the buff a `duration`, which `ApplyFor` then replaces; or use `Apply`"),
        Some(timer) if timer.ramp.is_some() => ("has a `ramp`", "remove the `ramp`, or use `Apply`"),
        Some(timer) if timer.expiry == Expiry::OneAtATime => {
            ("has `expiry: OneAtATime`", "use `expiry: Together` or `Independent`, or use `Apply`")
        }
        Some(_) => return Ok(()),
    };
    Err(error_at(span, format!("`ApplyFor` cannot act on `{name}`, which {fault}")).help(help))
}

fn check_refresh<S>(Buff { name, timer, .. }: &Buff<S>, span: &Span) -> Result<(), Diagnostic> {
    let (fault, help) = match timer {
        None => ("has no `duration`", "give the buff a `duration`, or remove the `Refresh`"),
        Some(timer) if matches!(timer.refresh, Refresh::Keep) => {
            ("has `refresh: Keep`", "use `refresh: Reset`, and `AddStacks` where the timer should stay as it is")
        }
        Some(timer) if timer.ramp.is_some() => ("has a `ramp`", "remove the `ramp`, or use `Apply`"),
        Some(timer) if timer.expiry == Expiry::Independent => {
            ("has `expiry: Independent`", "use `expiry: Together`, or `Apply` a new stack")
        }
        Some(_) => return Ok(()),
    };
    Err(error_at(span, format!("`Refresh` cannot act on `{name}`, which {fault}")).help(help))
}

fn check_add_stacks<S>(Buff { name, timer, .. }: &Buff<S>, span: &Span) -> Result<(), Diagnostic> {
    if timer.as_ref().is_none_or(|timer| timer.expiry != Expiry::Independent) {
        return Ok(());
    }
    Err(error_at(span, format!("`AddStacks` cannot act on `{name}`, which has `expiry: Independent`"))
        .help(format!("each stack needs a timer of its own: write `If(\"{name} > 0\", Apply(\"{name}\"))`")))
}

/// A `Between` of constants is checked whether or not it can be reached, as other constants are.
fn check_ranges<S: Number>(rules: &Rules<S>) -> Result<(), Diagnostic> {
    let at_pull = LazyCell::new(|| Situation::new(rules, rules.start()));
    let is_constant = |amount: &&Amount| matches!(amount, Amount::Between(ends) if ends.iter().all(Expr::is_constant));
    for effect in rules.effects() {
        effect.varying_stacks().filter(is_constant).map(|stacks| at_pull.stack_count(stacks)).transpose()?;
        effect.varying_seconds().filter(is_constant).map(|seconds| at_pull.seconds(seconds)).transpose()?;
        if let Effect::Gain { amount, .. } = effect
            && is_constant(&amount)
        {
            at_pull.gained(amount)?;
        }
    }
    Ok(())
}

fn check_triggers<S: Number>(rules: &Rules<S>) -> Result<(), Diagnostic> {
    for effect in rules.effects() {
        if let Effect::Restart { trigger, span } = effect {
            let Trigger { name, timing, .. } = &rules.triggers()[*trigger];
            let fault = match timing {
                Timing::Even { .. } | Timing::Cast { .. } => continue,
                Timing::Never => "has no `every`",
                Timing::Random { .. } => "is `Random`, and has no timer to restart",
            };
            return Err(error_at(span, format!("`Restart` cannot act on `{name}`, which {fault}"))
                .help("remove the `Restart`, or give the trigger an `Even` or `Cast` timer"));
        }
    }
    let running =
        rules.triggers().iter().filter(|trigger| trigger.during.is_none_or(|buff| rules.buffs[buff].start > 0));
    let mut timers = running.filter_map(Trigger::every).peekable();
    match timers.peek().map(|_| Situation::new(rules, rules.start())) {
        None => Ok(()),
        Some(at_pull) => timers.try_for_each(|every| at_pull.interval(every).map(drop)),
    }
}

/// How many effects a list can set off, and how deeply they nest.
#[derive(Clone, Copy, Default)]
struct Cascade {
    effects: u64,
    depth: u64,
    /// The most times that one of them can run. A `Repeat` that reads the state counts as its limit.
    repeats: u64,
}

impl Cascade {
    fn of<'a, S: 'a>(effects: impl IntoIterator<Item = &'a Effect<S>>, on_max: &[Cascade]) -> Self {
        effects.into_iter().fold(Self::default(), |total, effect| {
            let inner = match effect {
                Effect::On { buff, action, .. } if action.adds_stacks() => on_max[*buff],
                other => Self::of(other.branches(), on_max),
            };
            let times =
                if let Effect::Repeat { times, .. } = effect { *times.fixed().unwrap_or(&MAX_REPEATS) } else { 1 };
            Self {
                repeats: total.repeats.max(inner.repeats.max(1).saturating_mul(times.into())),
                effects: total.effects.saturating_add(inner.effects).saturating_add(1),
                depth: total.depth.max(inner.depth + 1),
            }
        })
    }
}

fn check_on_max<S: Number>(rules: &Rules<S>) -> Result<(), Diagnostic> {
    let applied = |buff: usize| actions(&rules.buffs[buff].on_max).into_iter().filter(|action| action.1.adds_stacks());
    let needs: Vec<Vec<usize>> =
        (0..rules.buffs.len()).map(|buff| applied(buff).map(|action| action.0).collect()).collect();
    let order = order::sort(&needs).map_err(|cycle| {
        let closing = applied(cycle[cycle.len() - 1]).find(|action| action.0 == cycle[0]);
        let path = order::describe(&cycle, |buff| &rules.buffs[buff].name);
        error_at(
            closing.map_or(&rules.buffs[cycle[0]].span, |action| action.2),
            format!("`on_max` lists apply each other's buffs in a cycle: {path}"),
        )
        .help("remove one `Apply` or `AddStacks` from the cycle, or move it to a proc that reads the buff")
    })?;

    let mut on_max = vec![Cascade::default(); rules.buffs.len()];
    for buff in order {
        on_max[buff] = Cascade::of(&rules.buffs[buff].on_max, &on_max);
    }
    let of_buffs =
        rules.buffs.iter().flat_map(|buff| [(&buff.span, buff.on_expire()), (&buff.span, buff.on_stack_expire())]);
    let of_procs =
        rules.procs.iter().flat_map(|proc| [(&proc.span, &proc.on_proc[..]), (&proc.span, &proc.on_miss[..])]);
    for (span, effects) in of_buffs.chain(of_procs) {
        let Cascade { effects, depth, repeats } = Cascade::of(effects, &on_max);
        if repeats > MAX_NESTED_REPEATS {
            let message = format!("this can repeat an effect past the limit of {} times", count(MAX_NESTED_REPEATS));
            return Err(error_at(span, message)
                .note(format!("a `Repeat` that reads the state counts as {} times", count(MAX_REPEATS)))
                .help("put fewer `Repeat`s within each other, or give them fixed times"));
        }
        if effects > MAX_EFFECTS || depth > MAX_EFFECT_DEPTH {
            let message = format!(
                "this can set off effects past the limit of {}, or {MAX_EFFECT_DEPTH} deep",
                count(MAX_EFFECTS)
            );
            return Err(
                error_at(span, message).help("shorten the lists, or use `per_apply` for several stacks at once")
            );
        }
    }
    Ok(())
}
