//! Triggers, and when a proc is due.

use super::constants::Constants;
use super::names::Sort;
use super::scope::{Readable, Scope};
use crate::diagnostic::{Diagnostic, Explain, error_at};
use crate::expr::{Expr, Kind};
use crate::number::Number;
use crate::rules::{Due, Timing, Trigger};
use crate::set::Set;
use crate::source::Span;
use crate::syntax::{self, Raw};
use crate::wording::{list, short, suggest};

#[derive(Clone, Copy, PartialEq)]
enum TimingName {
    Even,
    Cast,
    Random,
}

const TIMINGS: [(&str, TimingName); 3] =
    [("Even", TimingName::Even), ("Cast", TimingName::Cast), ("Random", TimingName::Random)];

impl<S: Number> Constants<'_, S> {
    /// Those that this piece defines.
    pub fn triggers(&self) -> Result<Vec<Trigger<S>>, Diagnostic> {
        let triggers = self.scope.piece.definitions.triggers;
        if let (Some(first), Some(_)) = (triggers.first(), &self.tick) {
            return Err(self.needs_triggers("an item with triggers of its own", first.name));
        }
        triggers.iter().map(|trigger| self.trigger(trigger)).collect()
    }

    fn trigger(&self, trigger: &syntax::Trigger) -> Result<Trigger<S>, Diagnostic> {
        let span = self.scope.span(trigger.name);
        let kind = self.scope.keyword(trigger.timing, "timing", &TIMINGS)?;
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
        Ok(Trigger { name: self.scope.name(trigger.name)?, span, timing, during, weapon_speed })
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
        Err(self.needs_triggers(what, name))
    }

    /// The error for `what`, which names the trigger `name` though the model has a tick.
    fn needs_triggers(&self, what: &str, name: Raw) -> Diagnostic {
        let span = self.scope.span(name);
        let whose = if self.scope.piece.worn.is_some() { "the wearer" } else { "this model" };
        let fault = error_at(&span, format!("{what} needs `triggers`, but {whose} has a `tick`"));
        self.scope.piece.unfit(
            fault.help(format!("replace the `tick` with `triggers: [Trigger(name: {}, every: …)]`", span.text())),
        )
    }

    /// The triggers of those procs of this piece that have no `on`. `wearer` is the wearer's scope, and
    /// `its_triggers` are those that it defines.
    pub fn usual_on(&self, wearer: Scope, its_triggers: &[Trigger<S>]) -> Result<Set, Diagnostic> {
        let always_running = (0..its_triggers.len()).filter(|&index| its_triggers[index].during.is_none()).collect();
        let Some(worn) = self.scope.piece.worn.as_ref().filter(|_| self.tick.is_none()) else {
            return Ok(always_running);
        };
        let lacking = |span: &Span, names: &[String]| {
            let known = wearer.all_of_wearer(Sort::Trigger);
            let help = match names {
                [name] => suggest(name, known, "wearer's triggers"),
                _ => format!("the wearer's triggers are {}", list(known)),
            };
            let what = if names.len() == 1 { "no trigger" } else { "none of the triggers" };
            self.scope.piece.unfit(error_at(span, format!("the wearer has {what} {}", list(names))).help(help))
        };
        if let Some(listing) = worn.listing.filter(|listing| !listing.on.is_empty()) {
            let find = |&raw: &Raw| {
                let name = wearer.text(raw)?;
                wearer.of_wearer(Sort::Trigger, &name).ok_or_else(|| lacking(&wearer.span(raw), &[name]))
            };
            return listing.on.iter().map(find).collect();
        }
        let (Some(&first), Some(&last)) = (worn.item.on.first(), worn.item.on.last()) else {
            return Ok(always_running);
        };
        let names: Vec<String> = worn.item.on.iter().map(|&raw| self.scope.text(raw)).collect::<Result<_, _>>()?;
        let on: Set = names.iter().filter_map(|name| wearer.of_wearer(Sort::Trigger, name)).collect();
        if on.is_empty() { Err(lacking(&self.scope.span(first).to(&self.scope.span(last)), &names)) } else { Ok(on) }
    }

    pub fn due(&self, proc: &syntax::Proc, usual_on: Set, owner: &Span) -> Result<Due<S>, Diagnostic> {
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
                None => Ok(Due::On(if on.is_empty() { usual_on } else { on })),
                Some((field, raw)) => Err(self.scope.piece.unfit(
                    error_at(&self.scope.span(raw), format!("with `triggers`, a proc has no `{field}`"))
                        .help(format!("move `{field}` to a trigger, and name that trigger in the proc's `on: […]`")),
                )),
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

/// Warnings for the names in an item's `on` that are passed over though the item itself has such a trigger.
pub(super) fn own_triggers_in_on(scope: &Scope) -> Vec<Diagnostic> {
    let piece = scope.piece;
    let is_own = |name: &&Raw| {
        let is_same = |trigger: &syntax::Trigger| piece.text(trigger.name).ok() == piece.text(name).ok();
        piece.definitions.triggers.iter().any(is_same)
    };
    let warn = |&name: &Raw| {
        error_at(&piece.span(name), "an item's `on` is only for the wearer's triggers, so this one is passed over")
            .help("name it in the `on` of the proc itself")
            .warning()
    };
    piece.worn.iter().flat_map(|worn| &worn.item.on).filter(is_own).map(warn).collect()
}

/// Refuses a model with `triggers` of which none is sure to fire.
pub(super) fn check_some_fire<S>(triggers: &[Trigger<S>]) -> Result<(), Diagnostic> {
    let timers = || triggers.iter().filter(|trigger| trigger.every().is_some());
    match (triggers.first(), timers().next()) {
        (Some(first), None) => Err(error_at(&first.span, "no trigger has an `every`, so nothing would ever fire")
            .help("give one of them a timer, such as `every: 2.6`")),
        (_, Some(first)) if timers().all(|trigger| trigger.during.is_some()) => {
            Err(error_at(&first.span, "every trigger with a timer runs only `during` a buff")
                .help("add one that always runs, such as `Trigger(name: \"cast\", every: 1.5)`"))
        }
        _ => Ok(()),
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
