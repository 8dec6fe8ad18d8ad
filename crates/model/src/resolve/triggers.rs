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

impl<S: Number> Constants<'_, S> {
    pub fn triggers(&self, triggers: &[syntax::Trigger]) -> Result<Vec<Trigger<S>>, Diagnostic> {
        let triggers: Vec<_> = triggers.iter().map(|trigger| self.trigger(trigger)).collect::<Result<_, _>>()?;
        match triggers.first().filter(|_| triggers.iter().all(|trigger| trigger.every().is_none())) {
            None => Ok(triggers),
            Some(first) => Err(error_at(&first.span, "no trigger has an `every`, so nothing would ever fire")
                .help("give one of them a timer, such as `every: 2.6`")),
        }
    }

    fn trigger(&self, trigger: &syntax::Trigger) -> Result<Trigger<S>, Diagnostic> {
        let span = self.scope.span(trigger.name);
        let is_random = self.scope.choice(trigger.timing, "timing", &[("Even", false), ("Random", true)])?;
        let refuse = |raw: Raw, message: &str, help: &str| Err(error_at(&self.scope.span(raw), message).help(help));
        let every = trigger.every.map(|every| self.scope.expr(every, Readable::Stacks)).transpose()?;
        let timing = match (every, trigger.timing.filter(|_| is_random), trigger.offset) {
            (Some(every), None, offset) => {
                Timing::Even { every, offset: self.time("offset", self.expr_or(offset, 0, &span)?)? }
            }
            (Some(every), Some(_), None) => Timing::Random { every },
            (None, None, None) => Timing::Never,
            (Some(_), Some(_), Some(offset)) => {
                let help = "remove it; to hold a proc back at the start, give it a `pull_cooldown`";
                return refuse(offset, "a `Random` trigger has no `offset`", help);
            }
            (None, Some(timing), _) => {
                return refuse(
                    timing,
                    "a `Random` trigger needs an `every`",
                    "add the mean seconds between firings, such as `every: 3`",
                );
            }
            (None, None, Some(offset)) => {
                return refuse(
                    offset,
                    "`offset` needs a timer, but this trigger has no `every`",
                    "add an `every`, or remove `offset`",
                );
            }
        };
        let weapon_speed = trigger.weapon_speed.map(|speed| self.expr(speed)).transpose()?;
        weapon_speed.as_ref().map(|speed| self.positive("weapon_speed", speed)).transpose()?;
        Ok(Trigger { name: self.scope.text(trigger.name)?, span, timing, weapon_speed })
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

    /// `triggers` is how many the model has.
    pub fn due(&self, proc: &syntax::Proc, triggers: usize, owner: &Span) -> Result<Due<S>, Diagnostic> {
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
                None => Ok(Due::On(if on.is_empty() { (0..triggers).collect() } else { on })),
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
