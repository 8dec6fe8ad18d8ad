//! The formulas that theorycrafters use, applied as they would apply them.

use indexmap::IndexMap;
use procchain_model::internal::{Action, BadLuck, Effect, Roll, Rules, Set, Situation, actions, memoryless_chance};

/// How many more procs bad-luck protection gives as the tick shrinks, as Hamlet's "Theorycraft 201" rounds it.
const BAD_LUCK_GAIN: f64 = 1.1307;

/// A folk formula's uptime for the buffs that it applies to: those with a duration, that one proc applies and nothing
/// else touches.
///
/// λ is the proc's nominal rate with no buffs up, times the duration. Like the folk, it ignores cooldowns.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Approximation {
    /// The formula, in terms of λ.
    pub formula: &'static str,
    /// By the name of the buff.
    pub uptimes: IndexMap<String, f64>,
}

/// By name; or, for one that does not apply, why.
pub(crate) fn approximations(rules: &Rules<f64>) -> [(&'static str, Result<Approximation, &'static str>); 2] {
    let [mut poisson, mut bad_luck] =
        ["1 - e^(-λ)", "1.1307·(1 - e^(-λ))"].map(|formula| Approximation { formula, uptimes: IndexMap::new() });
    for (index, buff) in rules.buffs.iter().enumerate() {
        let Some((per_second, protected)) = nominal_rate(rules, index) else { continue };
        let Some(timer) = &buff.timer else { continue };
        let uptime = -(-per_second * timer.duration.seconds).exp_m1();
        poisson.uptimes.insert(buff.name.clone(), uptime);
        if protected {
            bad_luck.uptimes.insert(buff.name.clone(), BAD_LUCK_GAIN * uptime);
        }
    }
    let unless_empty = |approximation: Approximation, reason| {
        if approximation.uptimes.is_empty() { Err(reason) } else { Ok(approximation) }
    };
    [
        ("poisson", unless_empty(poisson, "no timed buff comes straight from one proc with a nominal rate")),
        ("bad_luck", unless_empty(bad_luck, "no timed buff comes straight from one proc with bad-luck protection")),
    ]
}

/// Applications of `buff` a second, and whether they have bad-luck protection.
fn nominal_rate(rules: &Rules<f64>, buff: usize) -> Option<(f64, bool)> {
    let applies = |action: &(usize, &Action<f64>, _)| action.0 == buff && matches!(action.1, Action::Apply);
    let proc = rules.procs.iter().find(|proc| actions(&proc.on_proc).iter().any(applies))?;
    if rules.actions().filter(|action| action.0 == buff).count() > 1 || !rules.read_by(proc).procs.is_empty() {
        return None;
    }
    let (situation, none) = (Situation::new(rules, vec![0; rules.buffs.len()]), Set::default());
    let attempts = situation.chance(&proc.attempt_chance, none).ok()? / proc.every.seconds;
    let (per_second, protected) = match &proc.roll {
        Roll::Rppm(rppm) => (situation.rate(&rppm.rate, none).ok()? / 60.0, rppm.bad_luck != BadLuck::Off),
        &Roll::Deck { successes, cards } => (attempts * f64::from(successes) / f64::from(cards), false),
        Roll::Pity(pity) => (attempts * pity.share?, false),
        roll => (attempts * memoryless_chance(roll, &situation, none)?.ok()?, false),
    };
    Some((per_second * applications(&proc.on_proc, buff), protected))
}

/// How often `effects` apply `buff`, on average.
fn applications(effects: &[Effect<f64>], buff: usize) -> f64 {
    let of_effect = |effect: &Effect<f64>| match effect {
        Effect::On { buff: target, action, .. } => f64::from(*target == buff && matches!(action, Action::Apply)),
        Effect::All(effects) => applications(effects, buff),
        Effect::OneOf(effects) => applications(effects, buff) / effects.len() as f64,
    };
    effects.iter().map(of_effect).sum()
}
