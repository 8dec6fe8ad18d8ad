//! Corners of the effects, each worked out on paper, and held for the chain and the simulator alike.

use procchain_analysis::{Averages, Error, Method, fight, simulate, solve};

use crate::{assert_near, by, long_run, model};

/// The long run of a model with `PACE` in it, once with a tick of 1 and once with a trigger, checked against a
/// simulation.
fn both_ways(text: &str) -> [Averages; 2] {
    ["tick: 1", r#"triggers: [(name: "beat", every: 1)]"#].map(|pace| {
        let model = model(&text.replace("PACE", pace));
        let exact = long_run(&model);
        assert!(simulate(&model, 1, Some(2e5), &by(Method::Auto)).unwrap().covers(&exact, 5.0), "{pace}");
        exact
    })
}

#[test]
fn ready_ends_a_cooldown_that_a_later_proc_began_at_the_same_instant() {
    let text = r#"(PACE, procs: [(name: "reset", roll: Chance(1), on_proc: [Ready("burst")]), (name: "burst", roll: Chance(1), cooldown: 9)])"#;
    both_ways(text).iter().for_each(|averages| assert_near(averages.procs["burst"].per_minute, 60.0, 1e-12));
}

#[test]
fn ready_with_a_time_counts_from_the_instant_of_the_proc() {
    // Each instant takes 1 + 2 s off 10 s, but the first only its own 2 s: 8, 5, 2, and ready at the fourth.
    let text = r#"(PACE, procs: [(name: "cut", roll: Chance(1), on_proc: [Ready("burst", 2)]), (name: "burst", roll: Chance(1), cooldown: 10)])"#;
    both_ways(text).iter().for_each(|averages| assert_near(averages.procs["burst"].per_minute, 15.0, 1e-12));
}

#[test]
fn shortening_a_buff_to_nothing_sets_off_no_on_expire() {
    let text = r#"(PACE, buffs: [(name: "b", duration: 4, on_expire: [Gain("expired", 1)])],
        procs: [(name: "cast", roll: Chance(1), cooldown: 10, on_proc: [Apply("b")]), (name: "cut", roll: Chance("b"), on_proc: [Shorten("b", 1)])])"#;
    for averages in both_ways(text) {
        assert_near(averages.buffs["b"].uptime, 0.2, 1e-14);
        assert_eq!(averages.gains["expired"].per_minute, 0.0);
    }
}

#[test]
fn a_gain_reads_the_stacks_at_its_place_among_the_effects() {
    let text = r#"(PACE, buffs: [(name: "b", max_stacks: 9)],
        procs: [(name: "hit", roll: Chance(1), on_proc: [Gain("before", "b"), Apply("b", 5), Spend("b", 2), Gain("after", "b"), Clear("b")])])"#;
    for averages in both_ways(text) {
        assert_eq!([averages.gains["before"].per_minute, averages.gains["after"].per_minute], [0.0, 180.0]);
        assert_eq!((averages.buffs["b"].applied_per_minute, averages.buffs["b"].uptime), (60.0, 0.0));
    }
}

#[test]
fn gains_from_independent_procs_keep_their_chains_apart() {
    let item = |name| format!(r#"(name: "p{name}", roll: Chance(0.5), cooldown: 30, on_proc: [Gain("damage", 31)])"#);
    let text = format!("(tick: 1, procs: [{}])", ["a", "b", "c", "d", "e", "f"].map(item).join(", "));
    let results = solve(&model(&text), &by(Method::Auto)).unwrap();
    assert_eq!(results.chain.states, 6 * 30);
    assert_near(results.averages.gains["damage"].per_minute, 6.0 * 60.0, 1e-11);
}

#[test]
fn a_buff_from_the_start_has_its_full_duration_and_may_be_refreshed_at_the_pull() {
    let text = r#"(tick: 1, buffs: [(name: "b", duration: 5, start: 1, on_max: [Gain("maxed", 1)])],
        procs: [(name: "hit", roll: Chance(0.5), every: 100, on_proc: [Apply("b")])])"#;
    let averages = fight(&model(text), 10.0, &by(Method::Auto)).unwrap().averages;
    assert_eq!((averages.buffs["b"].uptime, averages.gains["maxed"].total), (0.5, Some(0.5)));
}

#[test]
fn a_bad_index_of_a_table_names_the_state() {
    let text = r#"(tick: 1, buffs: [(name: "b", max_stacks: 3)], procs: [(name: "hit", roll: Chance("pick(b / 2, 0.5, 0.1)"), on_proc: [Apply("b")])])"#;
    for error in
        [solve(&model(text), &by(Method::Auto)).err(), simulate(&model(text), 0, None, &by(Method::Auto)).err()]
    {
        assert!(
            matches!(&error, Some(Error::Invalid(report)) if report.to_string().contains("b = 1 stack")),
            "{error:?}"
        );
    }
}

#[test]
fn a_buff_used_as_a_cooldown_is_warned_of_only_if_an_attempt_can_meet_its_end() {
    let warnings = |pace: &str, duration: &str, main: &str, off: &str| {
        let hand = |name, due| {
            format!(
                r#"(name: "{name}", {due}, roll: Chance(0.36), attempt_chance: "1 - icd", on_proc: [Apply("icd")])"#
            )
        };
        let text = format!(
            r#"({pace}, buffs: [(name: "icd", duration: {duration})], procs: [{}, {}])"#,
            hand("mh", main),
            hand("oh", off)
        );
        model(&text).warnings().len()
    };
    assert_eq!(warnings("tick: 0.1", "3", "every: 2.6", "every: 1.5"), 1);
    assert_eq!(warnings("tick: 0.1", "2.9997", "every: 2.6", "every: 1.5"), 0);
    assert_eq!(warnings("tick: 0.1", "3.1", "every: 2.6", "every: 1.8"), 0);
    let triggers = r#"triggers: [(name: "main", every: 2.6), (name: "off", every: 1.8, offset: 0.4)]"#;
    assert_eq!(warnings(triggers, "3", r#"on: ["main"]"#, r#"on: ["off"]"#), 1);
    assert_eq!(warnings(triggers, "3.1", r#"on: ["main"]"#, r#"on: ["off"]"#), 0);
}

#[test]
fn a_refresh_renews_only_a_running_buff_and_is_no_application() {
    // The buff is up from 0 s to 4 s, and still at that very instant.
    for (refresh, at, seconds_up) in [("Reset", 2, 6.0), ("Reset", 4, 8.0), ("Reset", 5, 4.0), ("Extend", 2, 7.0)] {
        let text = format!(
            r#"(PACE, buffs: [(name: "b", duration: 4, max_stacks: 2, refresh: {refresh}, max_duration: 5)],
                procs: [(name: "cast", roll: Chance(1), cooldown: 10, on_proc: [Apply("b")]),
                        (name: "tend", roll: Chance(1), cooldown: 10, pull_cooldown: {at}, on_proc: [Refresh("b")])])"#
        );
        for averages in both_ways(&text) {
            assert_near(averages.buffs["b"].mean_stacks, seconds_up / 10.0, 1e-14);
            assert_near(averages.buffs["b"].applied_per_minute, 6.0, 1e-12);
        }
    }
}

#[test]
fn added_stacks_leave_the_timer_and_set_off_on_max() {
    // After the instants from 0 s to 3 s there are 2, 3, 4 and 5 stacks. One more is added as they run out.
    let text = r#"(PACE, buffs: [(name: "b", duration: 4, max_stacks: 5, refresh: Keep, on_max: [Gain("flares", 1)])],
        procs: [(name: "cast", roll: Chance(1), cooldown: 10, on_proc: [Apply("b")]), (name: "feed", roll: Chance(1), on_proc: [AddStacks("b")])])"#;
    for averages in both_ways(text) {
        assert_near(averages.buffs["b"].uptime, 0.4, 1e-14);
        assert_near(averages.buffs["b"].mean_stacks, 1.4, 1e-14);
        assert_near(averages.buffs["b"].applied_per_minute, 36.0, 1e-12);
        assert_near(averages.gains["flares"].per_minute, 12.0, 1e-12);
    }
}

#[test]
fn an_apply_that_is_meant_only_to_add_stacks_gets_a_warning() {
    let warns = |refresh: &str, feed: &str| {
        let stacking = model(&format!(
            r#"(tick: 1, buffs: [(name: "b", duration: 4, max_stacks: 5, refresh: {refresh})],
                procs: [(name: "cast", roll: Chance(0.1), on_proc: [Apply("b")]), (name: "feed", roll: Chance(0.9), {feed})])"#
        ));
        stacking.warnings().iter().any(|warning| warning.to_string().contains("AddStacks"))
    };
    assert!(warns("Keep", r#"attempt_chance: "b > 0", on_proc: [Apply("b")]"#));
    assert!(warns("Keep", r#"on_proc: [If("b", Apply("b"))]"#));
    assert!(warns("Keep", r#"on_proc: [Apply("b", "b > 0")]"#));
    assert!(warns("Keep", r#"on_proc: [Repeat("b > 0", Apply("b"))]"#));
    assert!(!warns("Keep", r#"on_proc: [Apply("b")]"#));
    assert!(!warns("Keep", r#"attempt_chance: "left(b) > 0", on_proc: [Apply("b")]"#));
    assert!(!warns("Reset", r#"attempt_chance: "b > 0", on_proc: [Apply("b")]"#));
}

#[test]
fn each_repeat_has_its_own_draws_and_their_count_is_read_once() {
    // Three coins are tossed afresh at each instant, and each head pays and is then taken away.
    let text = r#"(PACE, buffs: [(name: "heads", max_stacks: 3)],
        procs: [(name: "toss", roll: Chance(1), on_proc: [Repeat("heads", All([Gain("paid", 1), Spend("heads")])),
                                                          Repeat(3, OneOf([Apply("heads"), All([])]))])])"#;
    for averages in both_ways(text) {
        for (share, ways) in averages.buffs["heads"].stack_distribution.iter().zip([1.0, 3.0, 3.0, 1.0]) {
            assert_near(*share, ways / 8.0, 1e-14);
        }
        assert_near(averages.gains["paid"].per_minute, 90.0, 1e-12);
    }
}

#[test]
fn a_repeat_that_the_state_takes_out_of_range_is_an_error() {
    for (times, fault) in [("600 * b", "at most 1,000 times"), ("b / 2", "whole number"), ("1 - b", "negative")] {
        let growing = model(&format!(
            r#"(tick: 1, buffs: [(name: "b", max_stacks: 2)],
                procs: [(name: "x", roll: Chance(1), on_proc: [Apply("b"), Repeat("{times}", Gain("g", 1))])])"#
        ));
        let options = by(Method::Auto);
        for error in [solve(&growing, &options).unwrap_err(), simulate(&growing, 1, Some(1e3), &options).unwrap_err()] {
            assert!(error.to_string().contains(fault), "{error}");
        }
    }
}

#[test]
fn round_takes_halves_up_and_forgives_rounding() {
    let rounded = model(
        r#"(params: {"half": "round(2.5)", "negative": "round(-2.5)", "nearly": "round(0.35 / 0.1)", "low": "round(2.49)"},
            tick: 1, procs: [(name: "x", roll: Chance(1))])"#,
    );
    assert_eq!(Vec::from_iter(rounded.params().map(|param| param.1)), [3.0, -2.0, 4.0, 2.0]);
}
