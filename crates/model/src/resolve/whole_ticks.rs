//! With a tick, whatever can change later rolls must fall on an instant.

use crate::amount::Argument;
use crate::diagnostic::{Diagnostic, Explain, error_at};
use crate::effect::Effect;
use crate::expr::{Expr, Kind};
use crate::number::{Number, common_divisor};
use crate::rules::{Due, Expiry, Rules};
use crate::time::Time;
use crate::wording::{list, short};

/// A tick that splits the shortest `every` into more steps than this makes more states than it is worth.
const MAX_SENSIBLE_SPLIT: f64 = 1000.0;

pub(super) fn check<S: Number>(rules: &Rules<S>) -> Result<(), Diagnostic> {
    let Some(tick) = rules.tick().map(|tick| tick.seconds.approx()) else { return Ok(()) };
    let times = must_be_whole(rules);
    let Some((what, time)) = times.iter().find(|(_, time)| !time.is_whole()) else { return Ok(()) };

    let label =
        format!("{} s is {} ticks of {} s", short(time.seconds.approx()), short(time.ticks.approx()), short(tick));
    let mut error = error_at(&time.expr.span, format!("{what} must be a whole number of ticks")).label(label);
    let shortest = schedules(rules).map(|(_, every, _)| every.ticks.approx()).fold(f64::INFINITY, f64::min);
    let ratio = common_divisor(times.iter().map(|(_, time)| time.ticks.approx()));
    if let Some(ratio) = ratio.filter(|ratio| shortest / ratio <= MAX_SENSIBLE_SPLIT) {
        error = error.help(format!("the largest tick that fits is `tick: {}`", short(ratio * tick)));
        let each_tick: Vec<_> =
            schedules(rules).filter(|(_, every, _)| every.ticks.is_one()).map(|(name, ..)| name).collect();
        error = if each_tick.is_empty() {
            error.note("each proc's own `every` keeps its attempt rate")
        } else {
            error.help(format!("then give {} `every: {}`, to keep the attempt rate", list(each_tick), short(tick)))
        };
    } else {
        error = error.note("no sensible `tick` fits all the times");
    }
    Err(with_triggers(error, rules))
}

/// Each proc's name, `every` and `offset`.
fn schedules<S>(rules: &Rules<S>) -> impl Iterator<Item = (&str, &Time<S>, &Time<S>)> {
    rules.procs.iter().filter_map(|proc| match &proc.due {
        Due::Every { every, offset } => Some((proc.name.as_str(), every, offset)),
        Due::On(_) => None,
    })
}

fn must_be_whole<S: Number>(rules: &Rules<S>) -> Vec<(&'static str, Time<S>)> {
    let mut times: Vec<_> = schedules(rules)
        .flat_map(|(_, every, offset)| [("`every`", every.clone()), ("`offset`", offset.clone())])
        .collect();
    for effect in rules.effects() {
        if let Effect::Ready { by: Some(Argument::Fixed(time)), .. } = effect {
            times.push(("the time that `Ready` takes off", time.clone()));
        }
    }
    for (index, buff) in rules.buffs.iter().enumerate() {
        let Some(timer) = &buff.timer else { continue };
        times.extend(timer.ramp.iter().map(|ramp| ("a ramp's `every`", ramp.every.clone())));
        let what = match timer.expiry {
            Expiry::OneAtATime => "the `duration` of a `OneAtATime` buff",
            _ if !timer.on_expire.is_empty() => "each time of a buff with `on_expire`",
            _ if buff.acts_on_expiry() => "each time of a buff with `on_stack_expire`",
            _ => continue,
        };
        times.extend(rules.times_of(index).into_iter().map(|time| (what, time)));
    }
    times
}

/// Adds how to write the same model with a trigger for each distinct schedule.
fn with_triggers<S: Number>(error: Diagnostic, rules: &Rules<S>) -> Diagnostic {
    let written = |expr: &Expr| match &expr.kind {
        Kind::Literal(literal) => short(literal.value),
        _ => format!("\"{}\"", expr.span.text()),
    };
    let mut timers: Vec<(String, Vec<&str>)> = Vec::new();
    for (name, every, offset) in schedules(rules) {
        let offset =
            if offset.ticks.is_zero() { String::new() } else { format!(", offset: {}", written(&offset.expr)) };
        let fields = format!("every: {}{offset}", written(&every.expr));
        match timers.iter_mut().find(|timer| timer.0 == fields) {
            Some(timer) => timer.1.push(name),
            None => timers.push((fields, vec![name])),
        }
    }
    let triggers: Vec<_> =
        timers.iter().map(|(fields, procs)| format!("Trigger(name: \"{}_timer\", {fields})", procs[0])).collect();
    let error = error
        .help(format!("triggers need no whole ticks: replace the `tick` with `triggers: [{}]`", triggers.join(", ")));
    let on: Vec<_> =
        timers.iter().map(|(_, procs)| format!("{} `on: [\"{}_timer\"]`", list(procs), procs[0])).collect();
    error.help(format!("with those, give {}, and no `every` or `offset`", on.join(" and ")))
}
