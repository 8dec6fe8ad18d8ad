//! `after`, and `until` from every start.

use crate::{assert_near, json, piped, run};

/// Two buffs that nothing links. The second runs out halfway through a tick, which must not lower its chance.
const TWO_BUFFS: &str = r#"(tick: 2, stats: {"both": "(1 + a) * (1 + b)"},
    buffs: [(name: "a", max_stacks: 2, start: 1), (name: "b", duration: 3)],
    procs: [(name: "x", roll: Chance(0.5), on_proc: [Apply("a")]), (name: "y", roll: Chance(0.1), on_proc: [Apply("b")])])"#;

#[test]
fn the_stacks_and_stats_are_those_just_after_the_instant() {
    // The second is up if either of the last two attempts fired.
    for (steps, a, b) in [("0", 1.0, 0.0), ("1", 1.5, 0.1), ("3", 1.875, 0.19), ("1e18", 2.0, 0.19)] {
        let found = piped(&format!("after - --steps {steps} --format json"), TWO_BUFFS).json();
        assert_near(&found["buffs"]["a"]["mean_stacks"], a, 1e-14);
        assert_near(&found["buffs"]["b"]["stack_distribution"][1], b, 1e-14);
        assert_near(&found["stats"]["both"], (1.0 + a) * (1.0 + b), 1e-14);
    }
    assert!(piped("after - --steps 3", TWO_BUFFS).text().contains("Just after instant 3, at 4 s"));
}

#[test]
fn the_last_of_a_huge_number_of_steps_still_counts() {
    let after = |steps: &str| piped(&format!("after - --steps {steps} --format json"), "day,night,1\nnight,day,1");
    assert_eq!(after("1000000000000000001").json()["distribution"], serde_json::json!([0.0, 1.0]));
    assert_eq!(after("1e18").json()["distribution"], serde_json::json!([1.0, 0.0]));
    after("1e30").fails(2, "to 1.8e19");
}

#[test]
fn a_model_with_triggers_has_no_steps() {
    run("after fury --steps 3").fails(2, "`procchain fight`");
}

#[test]
fn each_start_has_the_answer_that_it_has_alone() {
    let chain = "tests/cases/tables/percent-and-an-end.csv --state Gold";
    let each = json(&format!("until {chain} --start all"));
    for (state, way) in each["from_each"].as_array().unwrap().iter().enumerate() {
        let alone = json(&format!("until {chain} --start {state}"));
        assert_near(&way["chance"], alone["chance"].as_f64().unwrap(), 1e-14);
        match alone["steps"]["mean"].as_f64() {
            Some(mean) => assert_near(&way["steps"], mean, 1e-12),
            None => assert!(way["steps"].is_null()),
        }
    }
    run(&format!("until {chain} --start all --within 3")).fails(2, "leave out `--within`");
    run("solve tests/cases/tables/named.csv --start all").fails(2, "`--all-classes`");
}
