//! Buffs, with the refusals that one buff's own fields decide.

use super::constants::Constants;
use crate::diagnostic::{Diagnostic, Explain, error_at};
use crate::effect::{Effect, flatten};
use crate::limits::MAX_STACKS;
use crate::number::{Number, nearly_equal};
use crate::rules::{Buff, Expiry, Ramp, Refresh, Timer};
use crate::source::Span;
use crate::syntax::{self, Raw};
use crate::time::Time;
use crate::wording::short;

#[derive(Clone, Copy, PartialEq)]
enum RefreshName {
    Reset,
    Keep,
    Extend,
    Pandemic,
}

const REFRESHES: [(&str, RefreshName); 4] = [
    ("Reset", RefreshName::Reset),
    ("Keep", RefreshName::Keep),
    ("Extend", RefreshName::Extend),
    ("Pandemic", RefreshName::Pandemic),
];

const EXPIRIES: [(&str, Expiry); 3] =
    [("Together", Expiry::Together), ("OneAtATime", Expiry::OneAtATime), ("Independent", Expiry::Independent)];

impl<S: Number> Constants<'_, S> {
    pub fn buff(&self, buff: &syntax::Buff) -> Result<Buff<S>, Diagnostic> {
        let span = self.scope.span(buff.name);
        let max_stacks_expr = self.expr_or(buff.max_stacks, 1, &span)?;
        let max_stacks = self.count("max_stacks", &max_stacks_expr, 1, MAX_STACKS)?;
        let per_apply = self.count("per_apply", &self.expr_or(buff.per_apply, 1, &span)?, 1, MAX_STACKS)?;
        Ok(Buff {
            start: self.start(&self.expr_or(buff.start, 0, &span)?, max_stacks)?,
            name: self.scope.name(buff.name)?,
            max_stacks,
            max_stacks_expr,
            per_apply: per_apply.min(max_stacks),
            timer: self.timer(buff, &span)?,
            on_max: self.effects(&buff.on_max)?,
            span,
        })
    }

    fn timer(&self, buff: &syntax::Buff, owner: &Span) -> Result<Option<Timer<S>>, Diagnostic> {
        let refresh = self.scope.keyword(buff.refresh, "refresh", &REFRESHES)?;
        let expiry = self.scope.keyword(buff.expiry, "expiry", &EXPIRIES)?;
        let on_expire = self.effects(&buff.on_expire)?;
        let on_stack_expire = buff.on_stack_expire.as_ref().map(|effects| self.effects(effects)).transpose()?;
        let place = |raw: Option<Raw>| raw.map(|raw| self.scope.span(raw));
        let refresh_at = place(buff.refresh.filter(|_| refresh != RefreshName::Reset));
        let expiry_at = place(buff.expiry.filter(|_| expiry != Expiry::Together));
        let ramp_at = place(buff.ramp.as_ref().map(|ramp| ramp.every));

        let Some(duration) = buff.duration else {
            let list_at = |effects: &[Effect<S>]| {
                (!effects.is_empty())
                    .then(|| flatten(effects).into_iter().find_map(Effect::span).unwrap_or(owner).clone())
            };
            let fields = ["refresh", "expiry", "ramp", "max_duration", "on_expire", "on_stack_expire"];
            let on_stack_expire_at = on_stack_expire.as_deref().and_then(list_at);
            let places =
                [refresh_at, expiry_at, ramp_at, place(buff.max_duration), list_at(&on_expire), on_stack_expire_at];
            return match fields.into_iter().zip(places).find_map(|(field, place)| Some((field, place?))) {
                None => Ok(None),
                Some((field, span)) => {
                    Err(error_at(&span, format!("`{field}` needs a timer, but this buff has no `duration`"))
                        .help(format!("give the buff a `duration`, or remove `{field}`")))
                }
            };
        };
        let duration = self.positive_time("duration", self.expr(duration)?)?;

        if let Some(expiry) = expiry_at.as_ref().map(Span::text) {
            if let Some(span) = &refresh_at {
                let message = format!("`expiry: {expiry}` cannot be combined with `refresh: {}`", span.text());
                return Err(error_at(span, message).help("use `refresh: Reset`, or `expiry: Together`"));
            }
            if let Some(span) = &ramp_at {
                let message = format!("`expiry: {expiry}` cannot be combined with a `ramp`");
                return Err(error_at(span, message).help("remove the `ramp`, or use `expiry: Together`"));
            }
        }
        if let (Some(span), RefreshName::Extend | RefreshName::Pandemic) = (&refresh_at, refresh) {
            if ramp_at.is_some() {
                let message = format!("a `ramp` cannot be combined with `refresh: {}`", span.text());
                return Err(
                    error_at(span, message).help("use `refresh: Reset` or `refresh: Keep`, or remove the `ramp`")
                );
            }
            if refresh == RefreshName::Extend && buff.max_duration.is_none() {
                return Err(error_at(
                    span,
                    "`refresh: Extend` needs a `max_duration`, or the timer could grow without end",
                )
                .help(format!("add a cap, such as `max_duration: {}`", short(3.0 * duration.seconds.approx()))));
            }
        }

        Ok(Some(Timer {
            refresh: match refresh {
                RefreshName::Reset => Refresh::Reset,
                RefreshName::Keep => Refresh::Keep,
                RefreshName::Extend => Refresh::Extend,
                RefreshName::Pandemic => Refresh::Pandemic(refresh_at.unwrap_or_else(|| owner.clone())),
            },
            max_duration: buff.max_duration.map(|cap| self.max_duration(cap, &duration)).transpose()?,
            ramp: buff.ramp.as_ref().map(|ramp| self.ramp(ramp)).transpose()?,
            duration,
            expiry,
            on_expire,
            on_stack_expire,
        }))
    }

    fn max_duration(&self, raw: Raw, duration: &Time<S>) -> Result<Time<S>, Diagnostic> {
        let cap = self.time("max_duration", self.expr(raw)?)?;
        if cap.ticks >= duration.ticks {
            Ok(cap)
        } else if nearly_equal(cap.ticks.approx(), duration.ticks.approx()) {
            Ok(Time { expr: cap.expr, ..duration.clone() })
        } else {
            Err(error_at(&cap.expr.span, "`max_duration` must be at least the `duration`")
                .help(format!("give {} or more", short(duration.seconds.approx()))))
        }
    }

    fn ramp(&self, ramp: &syntax::Ramp) -> Result<Ramp<S>, Diagnostic> {
        let most = i64::from(MAX_STACKS);
        Ok(Ramp {
            every: self.positive_time("every", self.expr(ramp.every)?)?,
            by: self.whole("by", &self.expr(ramp.by)?, -most..=most)? as i32,
        })
    }
}
