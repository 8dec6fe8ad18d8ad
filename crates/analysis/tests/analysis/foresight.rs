//! Work that is foreseen: refusals after a probe, estimates after a short try, and the closed form that spares a fight
//! its chain.

use procchain_analysis::{
    Error, Goal, Method, Model, Options, WhenToEstimate, fight, solve, solve_or_estimate, until, until_or_estimate,
};

use crate::{assert_near, by, distance, model, single};

/// A set of `size` equally likely items, of which one drops at every other step.
fn collection(size: usize) -> (Model, Goal) {
    let list = |each: fn(usize) -> String, between: &str| Vec::from_iter((0..size).map(each)).join(between);
    let buffs = list(|item| format!(r#"(name: "i{item}")"#), ", ");
    let drops = list(|item| format!(r#"Apply("i{item}")"#), ", ");
    let text = format!(
        r#"(tick: 1, buffs: [{buffs}], procs: [(name: "roll", roll: Chance(0.5), on_proc: [OneOf([{drops}])])])"#
    );
    (model(&text), Goal::holds(format!("{} == {size}", list(|item| format!("i{item}"), " + "))))
}

/// The coupon collector's n·(1 + 1/2 + … + 1/n) drops.
fn mean_steps_to_collect(size: usize) -> f64 {
    (1..=size).map(|missing| 2.0 * size as f64 / missing as f64).sum()
}

fn estimating_if_needed() -> Options {
    let mut options = Options::default();
    options.estimates.when = WhenToEstimate::IfNeeded;
    options.estimates.precision = Some(2e-3);
    options
}

#[test]
fn a_goal_has_the_same_answer_on_any_number_of_cores() {
    let (set, goal) = collection(13);
    let [alone, shared] = [1, 3].map(|cores| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(cores).build().unwrap();
        pool.install(|| until(&set, &goal, &Options::default())).unwrap().steps.unwrap()
    });
    assert_near(alone.mean / mean_steps_to_collect(13), 1.0, 1e-12);
    assert_eq!((alone.mean, alone.sd, alone.quantiles), (shared.mean, shared.sd, shared.quantiles));
}

#[test]
fn a_goal_that_outlasts_its_probe_is_refused_or_else_estimated() {
    let (set, goal) = collection(24);
    let mut options = Options::default();
    options.builder.budget = options.builder.budget.capped(1e7);
    let Err(Error::TooLarge(refusal)) = until(&set, &goal, &options) else { panic!("it has 2^24 states") };
    assert!(refusal.to_string().contains("no end to them"), "{refusal}");

    let steps = until_or_estimate(&set, &goal, &estimating_if_needed()).unwrap().steps.unwrap();
    assert_near(steps.mean / mean_steps_to_collect(24), 1.0, 0.06);
}

/// Two kinds of bleed, each with its own timers, that share a cap of ten.
fn bleeds() -> Model {
    model(
        r#"(tick: 0.1, buffs: [(name: "a", duration: 6, max_stacks: 10, expiry: Independent),
                               (name: "b", duration: 6, max_stacks: 10, expiry: Independent)],
            procs: [(name: "p", roll: Chance("0.001 * (a + b < 10)"), on_proc: [Apply("a")]),
                    (name: "q", roll: Chance("0.001 * (a + b < 10)"), on_proc: [Apply("b")])])"#,
    )
}

#[test]
fn a_long_run_with_no_end_to_its_states_is_refused_or_else_estimated() {
    assert!(matches!(solve(&bleeds(), &Options::default().hurried()), Err(Error::TooLarge(_))));

    // The cap is all but never reached, so each bleed is down after 60 misses in a row.
    let estimate = solve_or_estimate(&bleeds(), &estimating_if_needed()).unwrap();
    assert_near(estimate.averages.buffs["a"].uptime, 1.0 - 0.999_f64.powi(60), 8e-3);
}

#[test]
fn totals_that_need_too_large_a_chain_are_estimated_beside_the_exact_wait() {
    let coin_and_poison = model(
        r#"(tick: 0.1, buffs: [(name: "poison", duration: 6, max_stacks: 100, expiry: Independent)],
            procs: [(name: "coin", roll: Chance(0.25)), (name: "hit", roll: Chance(0.6), on_proc: [Apply("poison")]),
                    (name: "crit", roll: Chance("0.1 + 0.001 * poison"))])"#,
    );
    let mut options = estimating_if_needed();
    options.builder.budget = options.builder.budget.capped(1e7);
    let answer = until_or_estimate(&coin_and_poison, &Goal::procs("coin", 3), &options).unwrap();
    let errors = answer.standard_errors.unwrap();
    assert_eq!((answer.reasons, errors.steps.unwrap().mean), (Vec::new(), 0.0));
    // Three heads take 12 tosses, and by Wald's identity each of those brings 0.6 hits.
    assert_near(answer.steps.unwrap().mean, 12.0, 1e-12);
    assert_near(answer.procs["hit"].count.unwrap(), 7.2, 4.0 * errors.procs["hit"].count.unwrap());
}

/// The swing is at a new point of its interval at each of thousands of uses, and then all comes round again.
#[test]
fn hasted_timers_that_go_round_one_long_cycle_are_solved_exactly() {
    let on_use = model(
        r#"(triggers: [(name: "swing", every: "2.47 / if(haste, 1.2, 1)"), (name: "use", every: 180)],
            buffs: [(name: "haste", duration: 15)],
            procs: [(name: "used", on: ["use"], roll: Chance(1), on_proc: [Apply("haste")]),
                    (name: "hit", on: ["swing"], roll: Chance(1))])"#,
    );
    let swings_per_minute = solve(&on_use, &Options::default()).unwrap().averages.procs["hit"].per_minute;
    assert_near(swings_per_minute, (165.0 + 15.0 * 1.2) / 2.47 / 3.0, 1e-9);
}

/// The bound is the product of the two timers, but they run in step.
#[test]
fn a_chain_that_must_be_counted_before_it_is_stored_is_solved() {
    let twins = model(
        r#"(tick: 1, buffs: [(name: "a", duration: 2000, max_stacks: 1100), (name: "b", duration: 2000, max_stacks: 1100)],
            procs: [(name: "p", roll: Chance("0.0005 * (a == b)"), on_proc: [Apply("a"), Apply("b")])])"#,
    );
    let solved = solve(&twins, &Options::default()).unwrap();
    assert_eq!(solved.chain.states, 2000 * 1100 + 1);
    assert_near(solved.averages.buffs["b"].uptime, 1.0 - 0.9995_f64.powi(2000), 1e-12);
}

#[test]
fn a_fight_of_independent_stacks_is_the_same_by_its_closed_form_as_by_its_chain() {
    for duration in [4.0, 5.5, 0.5] {
        for (cap, per_apply) in [(1, 1), (3, 1), (5, 2), (20, 1)] {
            for schedule in ["", "every: 2,", "every: 3, offset: 2,"] {
                let text = format!(
                    r#"(tick: 1, stats: {{"square": "b * b", "spanning": "b * other"}},
                        buffs: [(name: "b", duration: {duration}, max_stacks: {cap}, per_apply: {per_apply}, expiry: Independent),
                                (name: "other", duration: 2.25)],
                        procs: [(name: "hit", roll: Chance(0.4), {schedule} on_proc: [Apply("b")]),
                                (name: "second", roll: Chance(0.3), on_proc: [Apply("other")])])"#
                );
                for length in [2.0, 13.25, 13.75] {
                    let [formula, chain] = [Method::Auto, Method::Condense]
                        .map(|method| fight(&model(&text), length, &by(method)).unwrap());
                    assert!(distance(&formula.averages, &chain.averages) < 1e-13, "{length} s of {text}");
                    let [found, expected] = [&formula, &chain].map(|fought| &fought.averages.buffs["b"]);
                    assert_near(found.uptime_sd.unwrap(), expected.uptime_sd.unwrap(), 1e-12);
                    let [found, expected] = [found, expected].map(|buff| buff.mean_stacks_by_tick.as_ref().unwrap());
                    assert_eq!(found.len(), expected.len());
                    found.iter().zip(expected).for_each(|(found, expected)| assert_near(*found, *expected, 1e-13));
                }
            }
        }
    }
}

#[test]
fn a_fight_of_more_independent_stacks_than_a_chain_can_hold_is_exact() {
    let poison = single("tick: 0.1", "duration: 6, max_stacks: 100, expiry: Independent", "roll: Chance(0.6)");
    let fought = fight(&poison, 10.0, &Options::default()).unwrap();
    // In its kth tick the stacks are the procs of min(k, 60) attempts.
    let attempts: u32 = (1..=100).map(|tick| tick.min(60)).sum();
    assert_near(fought.averages.buffs["b"].mean_stacks, 0.6 * f64::from(attempts) / 100.0, 1e-12);
}
