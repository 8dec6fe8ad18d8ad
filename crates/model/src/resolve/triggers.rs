//! Triggers, and when a proc is due.

use super::constants::Constants;
use super::scope::Readable;
use crate::diagnostic::{Diagnostic, Explain, error_at};
use crate::expr::{Expr, Kind};
use crate::number::Number;
use crate::rules::{Due, Timing, Trigger};
use crate::set::Set;
use crate::source::Span;
use crate::syntax::{self, Raw};
use crate::wording::short;

#[derive(Clone, Copy, PartialEq)]
enum TimingName {
    Even,
    Cast,
    Random,
}

const TIMINGS: [(&str, TimingName); 3] =
    [("Even", TimingName::Even), ("Cast", TimingName::Cast), ("Random", TimingName::Random)];

impl<S: Number> Constants<'_, S> {
    pub fn triggers(&self, triggers: &[syntax::Trigger]) -> Result<Vec<Trigger<S>>, Diagnostic> {
        let triggers: Vec<_> = triggers.iter().map(|trigger| self.trigger(trigger)).collect::<Result<_, _>>()?;
        let timers = || triggers.iter().filter(|trigger| trigger.every().is_some());
        match (triggers.first(), timers().next()) {
            (Some(first), None) => Err(error_at(&first.span, "no trigger has an `every`, so nothing would ever fire")
                .help("give one of them a timer, such as `every: 2.6`")),
            (_, Some(first)) if timers().all(|trigger| trigger.during.is_some()) => {
                Err(error_at(&first.span, "every trigger with a timer runs only `during` a buff")
                    .help("add one that always runs, such as `Trigger(name: \"cast\", every: 1.5)`"))
            }
            _ => Ok(triggers),
        }
    }

    fn trigger(&self, trigger: &syntax::Trigger) -> Result<Trigger<S>, Diagnostic> {
        let span = self.scope.span(trigger.name);
        let kind = self.scope.choice(trigger.timing, "timing", &TIMINGS)?;
        self.check_timer_fields(trigger, kind)?;
        let offset = || self.time("offset", self.expr_or(trigger.offset, 0, &span)?);
        let timing = match (trigger.every.map(|every| self.scope.expr(every, Readable::Stacks)).transpose()?, kind) {
            (None, _) => Timing::Never,
            (Some(every), TimingName::Even) => Timing::Even { every, offset: offset()? },
            (Some(every), TimingName::Cast) => Timing::Cast { every, offset: offset()? },
            (Some(every), TimingName::Random) => Timing::Random { every },
        };
        let during = trigger.during.map(|buff| self.scope.buff(buff)).transpose()?;
        let weapon_speed = trigger.weapon_speed.map(|speed| self.expr(speed)).transpose()?;
        weapon_speed.as_ref().map(|speed| self.positive("weapon_speed", speed)).transpose()?;
        Ok(Trigger { name: self.scope.text(trigger.name)?, span, timing, during, weapon_speed })
    }

    /// Refuses the fields that do not go with this `kind` of timer, or with none.
    fn check_timer_fields(&self, trigger: &syntax::Trigger, kind: TimingName) -> Result<(), Diagnostic> {
        let syntax::Trigger { every, timing, during, offset, .. } = *trigger;
        let without_timer = |field: Option<Raw<'_>>| field.filter(|_| every.is_none()).map(|raw| self.scope.span(raw));
        let offset_if = |is_refused: bool| offset.filter(|_| is_refused).map(|raw| self.scope.span(raw));
        let refusals = [
            (
                without_timer(timing.filter(|_| kind == TimingName::Random)),
                "a `Random` trigger needs an `every`",
                "add the mean seconds between firings, such as `every: 3`",
            ),
            (
                without_timer(timing.filter(|_| kind == TimingName::Cast)),
                "a `Cast` trigger needs an `every`",
                "add the seconds that a cast takes, such as `every: 2.5`",
            ),
            (
                without_timer(offset),
                "`offset` needs a timer, but this trigger has no `every`",
                "add an `every`, or remove `offset`",
            ),
            (
                without_timer(during),
                "`during` needs a timer, but this trigger has no `every`",
                "add an `every`, or remove `during`",
            ),
            (
                offset_if(kind == TimingName::Random),
                "a `Random` trigger has no `offset`",
                "remove it; to hold a proc back at the start, give it a `pull_cooldown`",
            ),
            (
                offset_if(during.is_some()),
                "a trigger with `during` has no `offset`",
                "remove it: the timer gets a whole interval when its buff starts; for a firing at once, use `Fire`",
            ),
        ];
        let refusal =
            refusals.into_iter().find_map(|(place, message, help)| Some(error_at(&place?, message).help(help)));
        refusal.map_or(Ok(()), Err)
    }

    /// The trigger `name`, which `what` names.
    pub fn trigger_for(&self, what: &str, name: Raw) -> Result<usize, Diagnostic> {
        if self.tick.is_none() {
            return self.scope.trigger(name);
        }
        Err(error_at(&self.scope.span(name), format!("{what} needs `triggers`, but this model has a `tick`")).help(
            format!("replace the `tick` with `triggers: [Trigger(name: {}, every: …)]`", self.scope.span(name).text()),
        ))
    }

    pub fn due(&self, proc: &syntax::Proc, triggers: &[Trigger<S>], owner: &Span) -> Result<Due<S>, Diagnostic> {
        let mut on = Set::default();
        for &name in &proc.on {
            let trigger = self.trigger_for("`on`", name)?;
            if on.contains(trigger) {
                return Err(error_at(&self.scope.span(name), "this trigger is repeated").help("name each trigger once"));
            }
            on.insert(trigger);
        }
        let Some(tick) = &self.tick else {
            return match [("every", proc.every), ("offset", proc.offset)]
                .into_iter()
                .find_map(|(field, raw)| Some((field, raw?)))
            {
                None if on.is_empty() => {
                    Ok(Due::On((0..triggers.len()).filter(|&index| triggers[index].during.is_none()).collect()))
                }
                None => Ok(Due::On(on)),
                Some((field, raw)) => {
                    Err(error_at(&self.scope.span(raw), format!("with `triggers`, a proc has no `{field}`"))
                        .help(format!("move `{field}` to a trigger, and name that trigger in the proc's `on: […]`")))
                }
            };
        };
        let every =
            proc.every.map_or_else(|| Ok(tick.clone()), |every| self.positive_time("every", self.expr(every)?))?;
        let offset = self.time("offset", self.expr_or(proc.offset, 0, owner)?)?;
        if offset.ticks >= every.ticks {
            let message = format!("`offset` must be less than `every`, which is {}", short(every.seconds.approx()));
            return Err(
                error_at(&offset.expr.span, message).help("to delay the first attempt further, use `pull_cooldown`")
            );
        }
        Ok(Due::Every { every, offset })
    }
}

/// The `weapon_speed` of a `Ppm` that gives none, whose `rate` is at `place`.
pub(super) fn default_weapon_speed<S>(due: &Due<S>, triggers: &[Trigger<S>], place: &Span) -> Result<Expr, Diagnostic> {
    let on = match due {
        Due::Every { every, .. } => return Ok(every.expr.clone()),
        Due::On(on) => on,
    };
    // Each trigger's name is 1 or 0, so a sum of products picks the speed of the one that fires.
    let node = |kind| Expr { kind, span: place.clone() };
    let term = |index: usize| {
        let Trigger { name, weapon_speed, .. } = &triggers[index];
        let speed = weapon_speed.clone().ok_or_else(|| {
            error_at(place, format!("this `Ppm` needs a `weapon_speed`, and the trigger `{name}` has none")).help(
                format!(
                    "give `{name}` or the `Ppm` the weapon's unhasted speed, or leave `{name}` out of the proc's `on`"
                ),
            )
        })?;
        Ok((false, node(Kind::Product(vec![(false, node(Kind::Trigger(index))), (false, speed)]))))
    };
    on.iter().map(term).collect::<Result<_, _>>().map(|terms| node(Kind::Sum(terms)))
}
