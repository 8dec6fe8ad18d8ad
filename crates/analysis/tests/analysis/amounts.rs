//! Amounts that vary, against answers that are derived in the comments.

use procchain_analysis::{Analysis, Goal, Method, Model, simulate, solve};

use crate::estimates::forced;
use crate::{assert_near, by, long_run, model};

/// A coin that is tossed each second, and gains `amount` on heads.
fn coin(amount: &str) -> Model {
    model(&format!(
        r#"(tick: 1, buffs: [(name: "b", duration: 3)],
            procs: [(name: "heads", roll: Chance(0.5), on_proc: [Apply("b"), Gain("g", {amount})])])"#
    ))
}

#[test]
fn a_range_of_gains_adds_no_transitions() {
    let [fixed, ranged] = ["500000", r#"Between(0, "1000000 * b")"#].map(|amount| {
        let results = solve(&coin(amount), &by(Method::Lu)).unwrap();
        assert_near(results.averages.gains["g"].per_minute, 30.0 * 500_000.0, 1e-6);
        results.chain
    });
    assert!(fixed.transitions > 0);
    assert_eq!(ranged, fixed);
}

#[test]
fn fractional_ends_move_in_to_whole_numbers() {
    // The draws are -1, 0, 1, 2 and 3, whose mean is 1 and mean square 3. So a toss has the variance 3/2 - 1/4.
    let model = coin(r#"Between(-1.9, "0.3 / 0.1")"#);
    let exact = Analysis::of(&model).fight(20.0).unwrap().averages;
    assert_near(exact.gains["g"].total.unwrap(), 10.0, 1e-12);
    assert_near(exact.gains["g"].total_sd.unwrap(), 5.0, 1e-12);
    let estimate = Analysis::of(&model).with(&forced(0, 1e-3)).fight(20.0).unwrap();
    let error = estimate.standard_errors.unwrap().gains["g"].total_sd.unwrap();
    assert!(error < 0.05);
    assert_near(estimate.averages.gains["g"].total_sd.unwrap(), 5.0, 5.0 * error);
}

#[test]
fn a_goal_draws_each_value_of_a_range() {
    // From 0, a draw of 2 ends it at once. One of 1 needs another, which overshoots half the time.
    let way = Analysis::of(&coin("Between(0.5, 2.5)")).until(&Goal::holds("g >= 2").budget("g", 2.0)).unwrap();
    assert_near(way.steps.unwrap().mean, 3.0, 1e-12);
    assert_near(way.within_budget.unwrap(), 0.75, 1e-12);
    assert_near(way.gains["g"].total.unwrap(), 2.25, 1e-12);
}

#[test]
fn a_range_of_seconds_is_uniform() {
    // Every 4 s, for U(0.5, 5.5) s of which at most 4 count: 0.7 · 2.25 + 0.3 · 4 = 2.775 s.
    let model = model(
        r#"(triggers: [(name: "t", every: 4)], buffs: [(name: "b", duration: 1)],
            procs: [(name: "p", roll: Chance(1), on_proc: [ApplyFor("b", Between(0.5, 5.5))])])"#,
    );
    let estimate = Analysis::of(&model).with(&forced(0, 5e-4)).long_run().unwrap();
    let error = estimate.standard_errors.unwrap().buffs["b"].uptime;
    assert!(0.0 < error && error <= 5e-4);
    assert_near(estimate.averages.buffs["b"].uptime, 2.775 / 4.0, 5.0 * error);
}

#[test]
fn a_long_countdown_that_is_read_is_not_skipped() {
    // The buff is refreshed with 9 s left, so every 91 s. `late` fires in the last 15 s of each minute.
    let model = model(
        r#"(tick: 1, buffs: [(name: "b", duration: 100)], procs: [
            (name: "refresh", roll: Chance("left(b) < 10"), on_proc: [Apply("b")]),
            (name: "slow", roll: Chance(1), cooldown: 60),
            (name: "watcher", roll: Chance(0.5), on_proc: [Gain("g", "ready_in(slow)")]),
            (name: "late", roll: Chance("ready_in(slow) > 0 && ready_in(slow) <= 15"))])"#,
    );
    let exact = long_run(&model);
    assert_near(exact.procs["refresh"].per_minute, 60.0 / 91.0, 1e-12);
    assert_near(exact.procs["late"].per_minute, 15.0, 1e-11);
    // An effect sees the cooldown that its own instant began, so 60 down to 1.
    assert_near(exact.gains["g"].per_minute, 0.5 * 60.0 * 61.0 / 2.0, 1e-9);
    assert!(simulate(&model, 0, Some(3e5), &by(Method::Auto)).unwrap().covers(&exact, 5.0));
}
