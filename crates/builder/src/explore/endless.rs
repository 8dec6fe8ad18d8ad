//! Moments that have no end, because timers move against each other.

use procchain_model::internal::{Effect, Explain, Rules, Trigger, count, error_at};
use rustc_hash::FxHashSet;

use super::index::{hash, hash_after};
use super::limits::Limit;
use crate::error::BuildError;
use crate::options::Options;
use crate::part::Part;
use crate::time::moments::{Moments, Stepper};

/// A path that draws arrangements at random finds this share of them new only if there are 25 times as many as it has
/// steps.
const NEARLY_ALL: f64 = 0.98;

/// At one step in so many, all moves are equally likely. Otherwise a path that waits for a rare move would stay on one
/// long cycle, where nothing repeats either.
const EVEN_ODDS: u64 = 16;

fn hasted_trigger(rules: &Rules<f64>, part: Part) -> Option<&Trigger<f64>> {
    let mut triggers = part.triggers().iter().map(|trigger| &rules.triggers()[trigger]);
    triggers.find(|trigger| trigger.every().is_some_and(|every| !rules.reads(every).is_empty()))
}

/// What moves a timer of `part` against the others, if anything does.
pub(super) fn shifting_cause(rules: &Rules<f64>, part: Part) -> Option<&'static str> {
    let is_restart =
        |effect: &Effect<f64>| matches!(effect, Effect::Restart { trigger, .. } if part.triggers().contains(*trigger));
    if hasted_trigger(rules, part).is_some() {
        Some("haste moves this timer against the others, so their gaps need never repeat")
    } else if part.triggers().iter().any(|trigger| rules.triggers()[trigger].during.is_some()) {
        Some("a buff starts one timer against the others, so their gaps need never repeat")
    } else if rules.effects().any(is_restart) {
        Some("a restart moves one timer against the others, so their gaps need never repeat")
    } else {
        None
    }
}

/// Whether the triggers' timers stand in a new arrangement at nearly all of so many `steps` of one random path. That
/// takes far less work than to find every moment up to the limit. It says nothing of timers that go round one long
/// cycle.
pub(super) fn timers_never_repeat(stepper: &mut Stepper, moments: &Moments, steps: usize) -> Result<bool, BuildError> {
    let mut state = moments.at_pull.clone();
    let mut arrangements = FxHashSet::default();
    let mut waits = 0;
    let mut random = 0;
    for step in 0..steps as u64 {
        if stepper.step_from(&state)? > 0.0 {
            let key = moments.key(&state);
            let timers = moments.mechanics.triggers.iter().map(|trigger| trigger.timer.get(&key));
            arrangements.insert(hash(&Vec::from_iter(timers)));
            waits += 1;
        }
        random = hash_after(random, &[step]);
        let is_even = random.is_multiple_of(EVEN_ODDS);
        let even_chance = 1.0 / stepper.moves.len() as f64;
        let mut rest = random as f64 / u64::MAX as f64;
        let falls = |&(_, chance): &(_, f64)| {
            rest -= if is_even { even_chance } else { chance };
            rest < 0.0
        };
        let chosen = stepper.moves.iter().position(falls).unwrap_or(0);
        state = stepper.moves.swap_remove(chosen).0;
    }
    Ok(arrangements.len() as f64 > NEARLY_ALL * waits.max(steps / 2) as f64)
}

/// The refusal of a `part` whose moments have passed a `limit`.
pub(super) fn too_many_moments(rules: &Rules<f64>, part: Part, limit: Limit, options: &Options) -> BuildError {
    let message = match limit {
        Limit::States(most) => {
            format!("there is no exact answer within the limit of {} different moments", count(most))
        }
        _ => format!("there is no exact answer within reach: it has {}", limit.in_words("moments", options)),
    };
    refusal(rules, part, message)
}

/// The refusal of one whose [`timers_never_repeat`], which is a forecast and no proof.
pub(super) fn endless_moments(rules: &Rules<f64>, part: Part, limit: usize) -> BuildError {
    let evidence = format!("a random path points to more than the limit of {} different moments", count(limit));
    refusal(rules, part, format!("there is no exact answer within reach: {evidence}"))
}

fn refusal(rules: &Rules<f64>, part: Part, message: String) -> BuildError {
    let cause = shifting_cause(rules, part)
        .unwrap_or("the timers, stacks and clocks that go with this trigger multiply the moments");
    let first = part.triggers().iter().next().map(|trigger| &rules.triggers()[trigger]);
    let place = hasted_trigger(rules, part).or(first).map_or(rules.pace_span(), |trigger| &trigger.span);
    BuildError::TooLarge(error_at(place, message).label(cause))
}

#[cfg(test)]
mod tests {
    use procchain_model::Model;
    use procchain_model::internal::rules_of;

    use super::*;

    /// A swing that a buff speeds up, beside a second trigger with this interval.
    fn never_repeat(other_every: &str) -> bool {
        let text = format!(
            r#"(triggers: [(name: "swing", every: "2.3 / if(haste, 1.17, 1)"), (name: "other", every: "{other_every}")],
                buffs: [(name: "haste", duration: 7)], procs: [(name: "p", roll: Chance(0.2), on_proc: [Apply("haste")])])"#
        );
        let model = Model::parse(&text).unwrap();
        let rules = rules_of(&model);
        let moments = Moments::new(rules, Part::whole(rules)).unwrap();
        timers_never_repeat(&mut Stepper::new(rules, &moments).unwrap(), &moments, 5000).unwrap()
    }

    #[test]
    fn a_rare_restart_does_not_hide_that_timers_repeat() {
        // In tenths of a second, the timers can stand in at most 11 · 13 · 17 · 19 · 5 ways, on cycles just as long.
        let model = Model::parse(
            r#"(triggers: [(name: "a", every: 1.1), (name: "b", every: 1.3), (name: "c", every: 1.7),
                           (name: "d", every: 1.9), (name: "e", every: 0.5)],
                procs: [(name: "p", on: ["e"], roll: Chance(0.001),
                         on_proc: [OneOf([Restart("a"), Restart("b"), Restart("c"), Restart("d")])])])"#,
        )
        .unwrap();
        let rules = rules_of(&model);
        let moments = Moments::new(rules, Part::whole(rules)).unwrap();
        assert!(!timers_never_repeat(&mut Stepper::new(rules, &moments).unwrap(), &moments, 10_000).unwrap());
    }

    #[test]
    fn timers_repeat_only_if_haste_moves_them_together() {
        assert!(never_repeat("1.5"));
        assert!(!never_repeat("4.6 / if(haste, 1.17, 1)"));
    }
}
