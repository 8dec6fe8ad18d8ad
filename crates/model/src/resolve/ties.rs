//! Warnings where an attempt can fall at the very end of a buff, and the rule for that tie decides the answer.

use crate::amount::{Amount, Argument};
use crate::diagnostic::{Diagnostic, Explain, error_at};
use crate::effect::{Effect, actions, applies};
use crate::number::{Number, common_divisor, snap_ticks};
use crate::rules::{Due, Expiry, Proc, Refresh, Rules, Timer};
use crate::set::Set;
use crate::situation::{Situation, roll_input};
use crate::wording::short;

pub(super) fn warnings<S: Number>(rules: &Rules<S>) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    for (buff, timer) in rules.buffs.iter().enumerate().filter_map(|(index, buff)| Some((index, buff.timer.as_ref()?)))
    {
        let appliers: Vec<_> = rules.procs.iter().filter(|proc| applies(&proc.on_proc, buff)).collect();
        let end = End { rules, buff, timer };
        warnings.extend(appliers.iter().filter_map(|proc| end.decides_stacking(proc)));
        warnings.extend(end.is_used_as_cooldown(&appliers));
        warnings.extend(appliers.iter().filter_map(|proc| end.is_restarted_by_stacking(proc, &appliers)));
    }
    warnings
}

/// The end of one buff.
struct End<'a, S> {
    rules: &'a Rules<S>,
    buff: usize,
    timer: &'a Timer<S>,
}

/// Evenly spaced attempts, in ticks or with triggers in seconds.
struct Beat {
    trigger: Option<usize>,
    every: f64,
    /// `None` where haste or a buff moves the attempts against those of other triggers.
    offset: Option<f64>,
}

impl<S: Number> End<'_, S> {
    fn decides_stacking(&self, proc: &Proc<S>) -> Option<Diagnostic> {
        let buff = &self.rules.buffs[self.buff];
        let timer = self.timer;
        let keeps_stacks = buff.max_stacks > buff.per_apply
            && !matches!(timer.refresh, Refresh::Keep)
            && timer.expiry != Expiry::Independent;
        let cooldown = proc.cooldown.fixed()?;
        (keeps_stacks && cooldown.ticks == timer.duration.ticks && self.can_tie(proc, proc)).then(|| {
            let message =
                format!("this `cooldown` equals the `duration` of `{}`, so a tie decides whether it stacks", buff.name);
            error_at(&cooldown.expr.span, message)
                .note("a proc at the very instant of expiry refreshes the buff and keeps its stacks")
                .help("if the buff drops first in the game, make its `duration` slightly shorter")
                .warning()
        })
    }

    /// For a buff that blocks the very procs that apply it.
    fn is_used_as_cooldown(&self, appliers: &[&Proc<S>]) -> Option<Diagnostic> {
        let duration = &self.timer.duration;
        let loses_attempt = |later: &Proc<S>| {
            let is_ready = |first: &Proc<S>| first.name != later.name || later.is_ready_within(duration.ticks.approx());
            self.blocks(later) && appliers.iter().any(|first| is_ready(first) && self.can_tie(first, later))
        };
        let proc = appliers.iter().find(|proc| loses_attempt(proc))?;
        let name = &self.rules.buffs[self.buff].name;
        let seconds = duration.seconds.approx();
        let warning = error_at(
            &duration.expr.span,
            format!("`{name}` acts as a cooldown, and the tie at its end changes the answer"),
        )
        .note(format!(
            "an attempt of `{}` just as `{name}` runs out finds it still up, where a `cooldown` would be over",
            proc.name
        ))
        .help(format!(
            "to let that attempt through, make the `duration` slightly shorter, such as {}",
            short(seconds * 0.9999)
        ))
        .help("or use one proc with a `cooldown`: with `triggers`, it can be `on` several weapons");
        Some(warning.warning())
    }

    /// For a `Keep` buff that `proc` applies only while it is up, and so surely means only to add to.
    fn is_restarted_by_stacking(&self, proc: &Proc<S>, appliers: &[&Proc<S>]) -> Option<Diagnostic> {
        let buff = &self.rules.buffs[self.buff];
        let may_stack = matches!(self.timer.refresh, Refresh::Keep) && buff.max_stacks > 1;
        let needs_it_up = || self.can_apply(proc, true) && !self.can_apply(proc, false);
        let can_tie = || buff.start > 0 || appliers.iter().any(|first| self.can_tie(first, proc));
        let (.., place) =
            actions(&proc.on_proc).into_iter().find(|action| action.0 == self.buff && action.1.is_apply())?;
        (may_stack && !proc.reads_gauges() && needs_it_up() && can_tie()).then(|| {
            let name = &buff.name;
            error_at(place, format!("this `Apply` starts `{name}` afresh if it comes just as that runs out"))
                .note("the buff still counts as up then, so it can go on from one duration into the next")
                .help(format!("to add stacks and leave the timer alone, write `AddStacks(\"{name}\")`"))
                .warning()
        })
    }

    /// Whether `proc` can apply the buff, with that alone up or with nothing. A condition that has no value there
    /// counts as both true and false.
    fn can_apply(&self, proc: &Proc<S>, is_up: bool) -> bool {
        let situation = self.situation(is_up);
        let is_none = |count: &Argument<u32>| match count {
            Argument::Varying(Amount::Of(count)) => situation.value(count, Set::default()).is_ok_and(|n| n.is_zero()),
            _ => false,
        };
        let mut reached = Vec::from_iter(&proc.on_proc);
        while let Some(effect) = reached.pop() {
            match effect {
                Effect::On { action, .. } if action.stacks().is_some_and(is_none) => {}
                Effect::Repeat { times, .. } if is_none(times) => {}
                Effect::On { buff, action, .. } if *buff == self.buff && action.is_apply() => {
                    return self.can_succeed(proc, is_up);
                }
                Effect::If { condition, then, otherwise }
                    if let Ok(value) = situation.value(condition, Set::default()) =>
                {
                    reached.push(if value.is_zero() { otherwise } else { then });
                }
                _ => reached.extend(effect.branches()),
            }
        }
        false
    }

    /// With only this buff up, if it is.
    fn situation(&self, is_up: bool) -> Situation<'_, S> {
        let mut stacks = vec![0; self.rules.buffs.len()];
        stacks[self.buff] = if is_up { self.rules.buffs[self.buff].per_apply } else { 0 };
        Situation::new(self.rules, stacks)
    }

    /// Whether `proc` can succeed while the buff is down, but not while it is up.
    fn blocks(&self, proc: &Proc<S>) -> bool {
        self.rules.read_by(proc).buffs.contains(self.buff)
            && self.can_succeed(proc, false)
            && !self.can_succeed(proc, true)
    }

    /// With only this buff up, if it `is_up`.
    fn can_succeed(&self, proc: &Proc<S>, is_up: bool) -> bool {
        let read = self.rules.read_by(proc).procs;
        let mut situation = self.situation(is_up);
        let triggers: Vec<_> =
            if self.rules.tick().is_some() { vec![None] } else { proc.triggers().iter().map(Some).collect() };
        triggers.into_iter().flat_map(|trigger| [(trigger, Set::default()), (trigger, read)]).any(|(trigger, fired)| {
            situation.trigger = trigger;
            let roll = roll_input(&proc.roll, &situation, fired);
            let mut factors = [situation.chance(&proc.attempt_chance, fired)].into_iter().chain(roll);
            !factors.any(|factor| factor.is_ok_and(|factor| factor.is_zero()))
        })
    }

    fn beats(&self, proc: &Proc<S>) -> Vec<Beat> {
        let on = match &proc.due {
            Due::Every { every, offset } => {
                return vec![Beat { trigger: None, every: every.ticks.approx(), offset: Some(offset.ticks.approx()) }];
            }
            Due::On(on) => on,
        };
        let while_up = self.situation(true);
        let beat = |trigger: usize| {
            let written = &self.rules.triggers()[trigger];
            let (every, offset) = written.every().zip(written.offset())?;
            let is_steady = written.during.is_none() && self.rules.reads(every).is_empty();
            let offset = is_steady.then(|| offset.ticks.approx());
            Some(Beat { trigger: Some(trigger), every: while_up.interval(every).ok()?.approx(), offset })
        };
        on.iter().filter_map(beat).collect()
    }

    /// Whether `later` can be due exactly one duration after `first` was.
    fn can_tie(&self, first: &Proc<S>, later: &Proc<S>) -> bool {
        let duration = self.timer.duration.ticks.approx();
        let divides = |step: f64, time: f64| snap_ticks(time.abs() / step).fract() == 0.0;
        let meet = |a: &Beat, b: &Beat| match (a.offset, b.offset) {
            _ if a.trigger.is_some() && a.trigger == b.trigger => divides(a.every, duration),
            (Some(from), Some(to)) => common_divisor([1.0, b.every / a.every])
                .is_some_and(|share| divides(share * a.every, from + duration - to)),
            _ => false,
        };
        let later = self.beats(later);
        self.beats(first).iter().any(|a| later.iter().any(|b| meet(a, b)))
    }
}
