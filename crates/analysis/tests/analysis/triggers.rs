//! Corners of continuous time, each worked out on paper.

use procchain_analysis::{Averages, Error, Method, simulate, solve};

use crate::{assert_near, by, long_run, model};

/// The long run, checked against a simulation.
#[track_caller]
fn checked(text: &str) -> Averages {
    let exact = long_run(&model(text));
    let simulation = simulate(&model(text), 1, Some(3e5), &by(Method::Auto)).unwrap();
    assert!(simulation.covers(&exact, 5.0), "{exact:?}\n{simulation:?}");
    exact
}

#[test]
fn haste_that_ends_in_mid_swing_rescales_the_rest() {
    // Half the swing passes in 1 s of haste, and the other half takes 2 s.
    let averages = checked(
        r#"(triggers: [(name: "swing", every: "if(b, 2, 4)")], buffs: [(name: "b", duration: 1)],
            procs: [(name: "hit", roll: Chance(1), on_proc: [Apply("b")])])"#,
    );
    assert_near(averages.triggers["swing"].per_minute, 20.0, 1e-12);
}

#[test]
fn at_most_ten_firings_wait() {
    let fires = vec![r#"Fire("extra")"#; 13].join(", ");
    let text = format!(
        r#"(triggers: [(name: "swing", every: 6), (name: "extra")], procs: [(name: "hit", on: ["swing"], roll: Chance(1), on_proc: [{fires}])])"#
    );
    assert_near(checked(&text).triggers["extra"].per_minute, 100.0, 1e-11);
}

#[test]
fn a_second_rppm_attempt_in_a_moment_has_no_chance() {
    let averages = checked(
        r#"(triggers: [(name: "a", every: 3), (name: "b", every: 3)], procs: [(name: "hit", roll: Rppm(rate: 2, bad_luck: Off))])"#,
    );
    assert_near(averages.procs["hit"].per_minute, 2.0, 1e-13);
    assert_near(averages.procs["hit"].attempts_per_minute, 40.0, 1e-12);
}

#[test]
fn a_firing_that_the_close_queues_finds_the_buff_gone() {
    let averages = checked(
        r#"(triggers: [(name: "swing", every: 5), (name: "blast")], buffs: [(name: "b", duration: 2, on_expire: [Fire("blast")])],
            procs: [(name: "hit", on: ["swing"], roll: Chance(1), on_proc: [Apply("b")]), (name: "boom", on: ["blast"], roll: Chance("!b"))])"#,
    );
    assert_near(averages.procs["boom"].per_minute, 12.0, 1e-12);
}

#[test]
fn buffs_on_separate_timers_keep_their_beat_in_a_product() {
    // Up for the first second of every two, and of every four from t = 1: never together.
    let averages = checked(
        r#"(stats: {"both": "a * b"}, triggers: [(name: "x", every: 2), (name: "y", every: 4, offset: 1)],
            buffs: [(name: "a", duration: 1), (name: "b", duration: 1)],
            procs: [(name: "pa", on: ["x"], roll: Chance(0.5), on_proc: [Apply("a")]), (name: "pb", on: ["y"], roll: Chance(0.5), on_proc: [Apply("b")])])"#,
    );
    assert_eq!(averages.stats["both"], 0.0);
}

#[test]
fn buffs_on_separate_random_triggers_are_independent() {
    let averages = checked(
        r#"(stats: {"both": "a * b"}, triggers: [(name: "x", every: 2, timing: Random), (name: "y", every: 4, timing: Random)],
            buffs: [(name: "a", duration: 1), (name: "b", duration: 2)],
            procs: [(name: "pa", on: ["x"], roll: Chance(1), on_proc: [Apply("a")]), (name: "pb", on: ["y"], roll: Chance(1), on_proc: [Apply("b")])])"#,
    );
    assert_near(averages.stats["both"], (1.0 - (-0.5_f64).exp()).powi(2), 1e-15);
}

#[test]
fn charges_on_a_random_trigger_cover_the_share_of_its_firings() {
    let averages = checked(
        r#"(triggers: [(name: "hit", every: 2, timing: Random)], buffs: [(name: "b", max_stacks: 3, per_apply: 3)],
            procs: [(name: "crit", roll: Chance(0.3), on_proc: [Apply("b")], on_miss: [Spend("b")])])"#,
    );
    assert_near(averages.buffs["b"].uptime, 1.0 - 0.7_f64.powi(3), 1e-14);
}

#[test]
fn ties_between_two_weapons_survive_a_long_simulation() {
    // The cooldown ends exactly at a swing of the other hand. A drift of a nanosecond would halve the procs.
    let text = r#"(triggers: [(name: "main", every: 2.6), (name: "off", every: 1.3, offset: 0.4)], buffs: [(name: "b", duration: 0.4)],
        procs: [(name: "arm", on: ["main"], roll: Chance(1), on_proc: [Apply("b")]), (name: "hit", on: ["off"], roll: Chance("b"))])"#;
    let simulation = simulate(&model(text), 0, Some(2e7), &by(Method::Auto)).unwrap();
    assert_near(simulation.results.averages.procs["hit"].per_minute, 60.0 / 2.6, 1e-3);
}

#[test]
fn a_moment_that_cannot_end_names_the_loop() {
    let model = model(
        r#"(triggers: [(name: "swing", every: 2), (name: "echo")],
            procs: [(name: "there", on: ["swing"], roll: Chance(1), on_proc: [Fire("echo")]), (name: "back", on: ["echo"], roll: Chance(1), on_proc: [Fire("swing")])])"#,
    );
    for error in
        [solve(&model, &by(Method::Auto)).unwrap_err(), simulate(&model, 0, None, &by(Method::Auto)).unwrap_err()]
    {
        assert!(error.diagnostic().message().contains("`there` fires `echo`, and `back` fires `swing`"), "{error}");
    }
}

#[test]
fn timers_that_drift_apart_have_no_exact_answer() {
    let text = r#"(triggers: [(name: "swing", every: "2.6 / (1 + 0.137 * b)"), (name: "cast", every: 1.5)], buffs: [(name: "b", duration: 10)],
        procs: [(name: "hit", roll: Chance(0.1), on_proc: [Apply("b")])])"#;
    assert!(
        matches!(solve(&model(text), &by(Method::Auto)), Err(Error::TooLarge(report)) if report.message().contains("200,000"))
    );
}
