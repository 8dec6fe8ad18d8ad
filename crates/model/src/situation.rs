//! Expressions evaluated at given stack counts, with the checks that can only be made there.

use crate::diagnostic::{Diagnostic, Explain, error_at};
use crate::effect::{Effect, flatten};
use crate::expr::{Expr, Gauge, Kind, Values, not_finite};
use crate::limits::MIN_INTERVAL;
use crate::number::Number;
use crate::reads::Reads;
use crate::roll::Roll;
use crate::rules::{Choice, Rules};
use crate::set::Set;
use crate::wording::{list, short};

/// How far rounding may take a chance outside [0, 1].
const CHANCE_SLACK: f64 = 1e-12;

/// A stack count for every buff, and the stats that follow. Each `fired` is the procs that have fired at this instant.
pub struct Situation<'a, S> {
    /// The trigger that is firing. No stat reads it, so it may be changed at will.
    pub trigger: Option<usize>,
    rules: &'a Rules<S>,
    stacks: Vec<u32>,
    stats: Vec<Result<S, Diagnostic>>,
    /// Those that have been set. To read any other is an error.
    gauges: Vec<(Gauge, S)>,
}

impl<'a, S: Number> Situation<'a, S> {
    pub fn new(rules: &'a Rules<S>, stacks: Vec<u32>) -> Self {
        let stats = vec![Ok(S::zero()); rules.stats.len()];
        let mut situation = Self { trigger: None, rules, stacks, stats, gauges: Vec::new() };
        situation.change_stacks(|_| {});
        situation
    }

    /// Makes it the situation at other stacks, in the same memory.
    pub fn change_stacks(&mut self, change: impl FnOnce(&mut [u32])) {
        change(&mut self.stacks);
        for &stat in &self.rules.stat_order {
            self.stats[stat] = self.unchecked(&self.rules.stats[stat].expr, Set::default());
        }
    }

    /// Replaces the gauges, which no stat reads. A timer is rounded to a nanosecond.
    pub fn set_gauges(&mut self, gauges: impl IntoIterator<Item = (Gauge, S)>) {
        let rounded = |(gauge, value): (Gauge, S)| match gauge {
            Gauge::Total(_) | Gauge::Choice(_) => (gauge, value),
            Gauge::Left(_) | Gauge::ReadyIn(_) => {
                let [billion, half] = [1e9, 0.5].map(S::from_float);
                (gauge, (value * &billion + &half).round_down() / &billion)
            }
        };
        self.gauges.clear();
        self.gauges.extend(gauges.into_iter().map(rounded));
    }

    fn unchecked(&self, expr: &Expr, fired: Set) -> Result<S, Diagnostic> {
        expr.eval(&Values {
            params: &self.rules.param_values,
            stats: &self.stats,
            stacks: &self.stacks,
            fired,
            trigger: self.trigger,
            gauges: &self.gauges,
        })
    }

    /// A finite value.
    pub fn value(&self, expr: &Expr, fired: Set) -> Result<S, Diagnostic> {
        let value = self.unchecked(expr, fired).map_err(|error| match self.when([expr], fired) {
            when if when.is_empty() => error,
            when => error.note(format!("that is{when}")),
        })?;
        if S::EXACT || value.approx().is_finite() {
            return Ok(value);
        }
        Err(not_finite(expr, value.approx(), &self.when([expr], fired)))
    }

    /// The finite reciprocal of `expr`.
    pub fn reciprocal(&self, expr: &Expr) -> Result<S, Diagnostic> {
        let value = self.unchecked(expr, Set::default())?;
        if value.is_zero() || value.approx().is_nan() {
            let message = format!("this divides by {}{}", short(value.approx()), self.when([expr], Set::default()));
            return Err(error_at(&expr.span, message)
                .help("a value must be finite: guard the division with `if(…)` or `max(…)`"));
        }
        Ok(S::one() / &value)
    }

    /// A probability.
    pub fn chance(&self, expr: &Expr, fired: Set) -> Result<S, Diagnostic> {
        probability(expr, self.value(expr, fired)?, || self.when([expr], fired))
    }

    /// Procs a minute.
    pub fn rate(&self, expr: &Expr, fired: Set) -> Result<S, Diagnostic> {
        let rate = self.value(expr, fired)?;
        if rate >= S::zero() {
            return Ok(rate);
        }
        let message = format!("this rate is negative: {}{}", short(rate.approx()), self.when([expr], fired));
        Err(error_at(&expr.span, message).help(format!("to stop it at 0, write `\"max(0, {})\"`", expr.span.text())))
    }

    /// Seconds a swing.
    pub fn weapon_speed(&self, expr: &Expr, fired: Set) -> Result<S, Diagnostic> {
        let speed = self.value(expr, fired)?;
        if speed > S::zero() {
            return Ok(speed);
        }
        let message =
            format!("`weapon_speed` must be positive, but is {}{}", short(speed.approx()), self.when([expr], fired));
        Err(error_at(&expr.span, message).help("give the seconds between the weapon's swings"))
    }

    /// Seconds between the firings of a trigger.
    pub fn interval(&self, every: &Expr) -> Result<S, Diagnostic> {
        let interval = self.value(every, Set::default())?;
        if interval.approx() >= MIN_INTERVAL {
            return Ok(interval);
        }
        let wanted = if interval > S::zero() {
            format!("at least the limit of {MIN_INTERVAL} s")
        } else {
            "positive".to_owned()
        };
        let message = format!(
            "`every` must be {wanted}, but is {}{}",
            short(interval.approx()),
            self.when([every], Set::default())
        );
        Err(error_at(&every.span, message)
            .help("give the seconds between firings; to pause the procs, give them an `attempt_chance`"))
    }

    /// The part of the state that `exprs` read, as a clause; empty if they read none.
    pub(crate) fn when<'e>(&self, exprs: impl IntoIterator<Item = &'e Expr>, fired: Set) -> String {
        let rules = self.rules;
        let exprs = Vec::from_iter(exprs);
        let reads: Reads = exprs.iter().map(|expr| rules.reads(expr)).collect();
        let timers: Reads = exprs.iter().map(|expr| expr.timers()).collect();
        let buffs = reads.buffs.iter().map(|buff| {
            let stacks = self.stacks[buff];
            format!("{} = {stacks} stack{}", rules.buffs[buff].name, if stacks == 1 { "" } else { "s" })
        });
        let procs = reads.procs.iter().filter(|&proc| !timers.procs.contains(proc)).map(|proc| {
            format!("{} has {}fired", rules.procs[proc].name, if fired.contains(proc) { "" } else { "not " })
        });
        let gauges = self.gauges.iter().filter(|(gauge, _)| exprs.iter().any(|expr| expr.gauges().contains(gauge)));
        let gauges = gauges.map(|(gauge, value)| match (*gauge, short(value.approx())) {
            (Gauge::Left(buff), value) => format!("left({}) = {value}", rules.buffs[buff].name),
            (Gauge::ReadyIn(proc), value) => format!("ready_in({}) = {value}", rules.procs[proc].name),
            (Gauge::Total(gain), value) => format!("{} = {value}", rules.gains[gain]),
            (Gauge::Choice(choice), _) => {
                let Choice { name, options, .. } = &rules.choices[choice];
                format!("{name} is `{}`", options[value.approx() as usize])
            }
        });
        let trigger = self.trigger.filter(|_| !reads.triggers.is_empty());
        let trigger = trigger.map(|trigger| format!("{} is firing", rules.triggers()[trigger].name));
        let facts: Vec<String> = buffs.chain(procs).chain(gauges).chain(trigger).collect();
        if facts.is_empty() { String::new() } else { format!(" when {}", facts.join(" and ")) }
    }
}

/// `value` as a probability, or an error that names the state through `when`.
pub(crate) fn probability<S: Number>(expr: &Expr, value: S, when: impl FnOnce() -> String) -> Result<S, Diagnostic> {
    let approx = value.approx();
    if (-CHANCE_SLACK..=1.0 + CHANCE_SLACK).contains(&approx) {
        return Ok(if value.is_open() { value } else { value.greater(S::zero()).at_most_certain() });
    }
    let shown = short(approx);
    let when = when();
    let text = expr.span.text();
    let error = error_at(&expr.span, format!("a chance lies between 0 and 1, but this is {shown}{when}"));
    let as_percentage = format!("for {shown}%, write `{}` or `\"{shown}%\"`", short(approx / 100.0));
    let capped = format!("to cap it, write `\"min(1, {text})\"`");
    Err(match expr.kind {
        Kind::Literal(_) if approx <= 100.0 => error.help(as_percentage),
        _ if approx < 0.0 => error.help(format!("to stop it at 0, write `\"max(0, {text})\"`")),
        _ if (2.0..=100.0).contains(&approx) => error.help(capped).help(as_percentage),
        _ => error.help(capped),
    })
}

/// The chance of a `Chance` or `Ppm` roll; `None` for a roll with a memory.
pub fn memoryless_chance<S: Number>(
    roll: &Roll<S>,
    situation: &Situation<S>,
    fired: Set,
) -> Option<Result<S, Diagnostic>> {
    match roll {
        Roll::Chance(chance) => Some(situation.chance(chance, fired)),
        Roll::Ppm { rate, weapon_speed } => Some(situation.rate(rate, fired).and_then(|rate| {
            Ok((rate * &situation.weapon_speed(weapon_speed, fired)? / &S::whole(60)).at_most_certain())
        })),
        Roll::Rppm(_) | Roll::Pity(_) | Roll::Deck { .. } => None,
    }
}

/// The one number that `roll` takes from the situation: its chance if it is memoryless, or its rate. `None` if it takes
/// none.
pub fn roll_input<S: Number>(roll: &Roll<S>, situation: &Situation<S>, fired: Set) -> Option<Result<S, Diagnostic>> {
    let rate = roll.as_rppm().map(|rppm| situation.rate(&rppm.rate, fired));
    rate.or_else(|| memoryless_chance(roll, situation, fired))
}

/// The error for a moment in which `triggers` fire and `procs` are attempted for ever.
pub fn endless_moment<S>(rules: &Rules<S>, triggers: Set, procs: Set) -> Diagnostic {
    let fires = |(owner, list): (Reads, _)| {
        let fire = move |effect: &Effect<S>| match effect {
            Effect::Fire { trigger, span } if triggers.contains(*trigger) => Some((owner, *trigger, span.clone())),
            _ => None,
        };
        flatten(list).into_iter().filter_map(fire)
    };
    let mut links: Vec<_> = rules.lists().filter(|(owner, _)| procs.includes(owner.procs)).flat_map(fires).collect();
    links.sort_by_key(|(owner, ..)| owner.procs.is_empty());
    let describe = |(owner, trigger, _): &(Reads, usize, _)| {
        let names = owner
            .procs
            .iter()
            .map(|proc| &rules.procs[proc].name)
            .chain(owner.buffs.iter().map(|buff| &rules.buffs[buff].name));
        format!("{} fires `{}`", list(names), rules.triggers()[*trigger].name)
    };
    let mut chain: Vec<String> = links.iter().map(describe).collect();
    chain.dedup();
    error_at(
        links.first().map_or(rules.pace_span(), |link| &link.2),
        format!("a moment never ends: {}, again and again", chain.join(", and ")),
    )
    .help(
        "break the loop: give the proc a `cooldown`, lower its chance, or let it `Fire` a trigger that it is not `on`",
    )
}
