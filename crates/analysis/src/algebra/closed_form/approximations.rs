//! The formulas that theorycrafters use, applied as they would apply them.

use indexmap::IndexMap;
use procchain_model::internal::{Effect, Odds, Proc, Rules, Set, Situation, applies, memoryless_chance};

/// How many more procs bad-luck protection gives as the tick shrinks, as Hamlet's "Theorycraft 201" rounds it.
const BAD_LUCK_GAIN: f64 = 1.1307;

/// A folk formula's uptime for the buffs that it applies to: those with a duration, that one proc applies and nothing
/// else touches.
///
/// λ is the proc's nominal rate with no buffs up, times the duration. Like the folk, it ignores a cooldown, unless that
/// outlasts the buff and the roll is not `Rppm`. Then Poisson procs give the usual cooldown rule.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Approximation {
    /// The formula.
    pub formula: &'static str,
    /// The formula, without the rule that stands in for it on some buffs. Not part of the stable API.
    #[doc(hidden)]
    pub own_formula: &'static str,
    /// By the name of the buff.
    pub uptimes: IndexMap<String, f64>,
}

/// By name; or, for one that does not apply, why.
pub(crate) fn approximations(rules: &Rules<f64>) -> [(&'static str, Result<Approximation, &'static str>); 3] {
    let [mut poisson, mut bad_luck, mut cooldown] =
        ["1 - e^(-λ)", "1.1307·(1 - e^(-λ))", "duration / (cooldown + mean wait)"].map(|formula| Approximation {
            formula,
            own_formula: formula,
            uptimes: IndexMap::new(),
        });
    for (index, buff) in rules.buffs.iter().enumerate() {
        let Some((per_second, proc)) = nominal_rate(rules, index) else { continue };
        let Some(timer) = &buff.timer else { continue };
        let duration = timer.duration.seconds;
        let mut uptime = -(-per_second * timer.duration.seconds).exp_m1();

        let Some(wait) = proc.cooldown.fixed().map(|cooldown| cooldown.seconds) else { continue };
        if wait >= duration && proc.roll.as_rppm().is_none() {
            // Where only some procs apply the buff, each application waits for several cooldowns.
            let share: f64 = proc.on_proc.iter().filter_map(|effect| applications(effect, index)).sum();
            uptime = duration / (wait / share.min(1.0) + 1.0 / per_second);
            cooldown.uptimes.insert(buff.name.clone(), uptime);
            poisson.formula = "1 - e^(-λ), or the cooldown rule";
        }
        poisson.uptimes.insert(buff.name.clone(), uptime);
        if proc.roll.is_protected() {
            bad_luck.uptimes.insert(buff.name.clone(), BAD_LUCK_GAIN * uptime);
        }
    }
    let unless_empty = |approximation: Approximation, reason| {
        if approximation.uptimes.is_empty() { Err(reason) } else { Ok(approximation) }
    };
    [
        ("poisson", unless_empty(poisson, "no timed buff comes straight from one proc with a nominal rate")),
        ("bad_luck", unless_empty(bad_luck, "no timed buff comes straight from one proc with bad-luck protection")),
        ("cooldown", unless_empty(cooldown, "no timed buff comes straight from one proc whose cooldown outlasts it")),
    ]
}

/// Applications of `buff` a second, and the proc that they come from.
fn nominal_rate(rules: &Rules<f64>, buff: usize) -> Option<(f64, &Proc<f64>)> {
    let proc = rules.procs.iter().find(|proc| applies(&proc.on_proc, buff))?;
    if rules.actions().filter(|action| action.0 == buff).count() > 1 || !rules.read_by(proc).procs.is_empty() {
        return None;
    }
    let mut situation = Situation::new(rules, vec![0; rules.buffs.len()]);
    let none = Set::default();
    let mut intervals = Vec::from_iter(rules.tick().map(|tick| (None, tick.seconds * proc.schedule()[0] as f64)));
    for trigger in proc.triggers().iter() {
        if rules.triggers()[trigger].during.is_some() {
            return None;
        }
        intervals.extend(
            rules.triggers()[trigger].every().and_then(|every| Some((Some(trigger), situation.interval(every).ok()?))),
        );
    }
    let mut per_second = 0.0_f64;
    for (trigger, interval) in intervals {
        situation.trigger = trigger;
        let attempts = situation.chance(&proc.attempt_chance, none).ok()? / interval;
        per_second = if let Some(rppm) = proc.roll.as_rppm() {
            // Its rate is the same however many triggers it is on.
            per_second.max(situation.rate(&rppm.rate, none).ok()? / 60.0)
        } else {
            let chance = proc.roll.stated_share().or_else(|| memoryless_chance(&proc.roll, &situation, none)?.ok())?;
            per_second + attempts * chance
        };
    }
    Some((per_second * proc.on_proc.iter().map(|effect| applications(effect, buff)).sum::<Option<f64>>()?, proc))
}

/// How often `effect` applies `buff`, on average. `None` if that depends on the state, or it is for another duration.
fn applications(effect: &Effect<f64>, buff: usize) -> Option<f64> {
    match effect {
        _ if !applies(std::slice::from_ref(effect), buff) => Some(0.0),
        Effect::On { action, .. } => action.plain_stacks(1).map(|_| 1.0),
        Effect::All(effects) => effects.iter().map(|effect| applications(effect, buff)).sum(),
        Effect::OneOf { odds: Odds::Chances(chances), choices } => {
            chances.iter().zip(choices).map(|(chance, effect)| Some(chance * applications(effect, buff)?)).sum()
        }
        _ => None,
    }
}
