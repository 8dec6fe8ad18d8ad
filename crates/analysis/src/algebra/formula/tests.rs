//! The closed forms, unrolled as for a workbook, against the chain.

use procchain_model::Model;
use procchain_model::internal::rules_of;

use super::answer::Formula;
use super::closed::closed_lines;
use super::print::Notation;
use crate::algebra::closed_form::Single;
use crate::common::options::Options;
use crate::planner::exact_long_run as solve;

/// Prints the formula at one set of params, and holds it to the chain at others.
fn assert_holds(pace: &str, buff: &str, proc: &str, cooldowns: [f64; 3]) {
    let buffs = if buff.is_empty() { String::new() } else { format!(r#"(name: "b", max_stacks: "M", {buff})"#) };
    let effects = if buff.is_empty() { "" } else { r#"Apply("b")"# };
    let text = format!(
        r#"(params: {{"p": 0.2, "M": 7, "C": {}}}, {pace}, buffs: [{buffs}], procs: [(name: "hit", {proc}, cooldown: "C", on_proc: [{effects}])])"#,
        cooldowns[0]
    );
    let model = Model::parse(&text).unwrap();
    let lines = closed_lines(&Single::of(rules_of(&model)).unwrap(), Notation::Text).unwrap();
    for ((p, cap), cooldown) in [(0.3, 1.0), (0.1, 9.0), (0.5, 3.0)].into_iter().zip(cooldowns) {
        let values = [("p", p), ("M", cap), ("C", cooldown)];
        let solved = solve(&model.with_values(&values).unwrap(), &Options::default()).unwrap().averages;
        let expected = solved
            .buffs
            .get("b")
            .map_or([solved.procs[0].chance_per_attempt.unwrap(), solved.procs[0].per_minute], |buff| {
                [buff.uptime, buff.mean_stacks]
            });
        for (end, expected) in [lines.len() - 1, lines.len()].into_iter().zip(expected) {
            let up_to_result = Formula::new(&model, Some(String::new()), lines[..end].to_vec());
            let found = up_to_result.value_at(&values).unwrap();
            assert!((found - expected).abs() < 1e-12, "{text} at {values:?}: {found} against {expected}");
        }
    }
}

const TICK: &str = "tick: 1.5";
const EVEN: &str = r#"triggers: [(name: "swing", every: 1.5)]"#;
const HASTED: &str = r#"triggers: [(name: "swing", every: "2.6 / (1 + 0.1 * b)")]"#;
const RANDOM: &str = r#"triggers: [(name: "a", every: 2, timing: Random), (name: "c", every: 3, timing: Random)]"#;
const CHANCES: [&str; 3] = [
    r#"roll: Chance("p")"#,
    r#"roll: Chance("p + 0.01 * b"), attempt_chance: 0.8"#,
    r#"roll: Chance("p * (1 - b / 4)^2")"#,
];

#[test]
fn stacks_that_drop_together() {
    for pace in [TICK, EVEN, HASTED, RANDOM] {
        CHANCES.into_iter().for_each(|chance| assert_holds(pace, "duration: 10", chance, [0.0, 4.0, 12.0]));
    }
}

#[test]
fn stacks_that_go_one_at_a_time() {
    for chance in CHANCES {
        [TICK, EVEN, RANDOM]
            .into_iter()
            .for_each(|pace| assert_holds(pace, "duration: 9, expiry: OneAtATime", chance, [0.0; 3]));
        let spends = format!(r#"{chance}, on_miss: [Spend("b")]"#);
        [TICK, HASTED, RANDOM].into_iter().for_each(|pace| assert_holds(pace, r#"per_apply: "M""#, &spends, [0.0; 3]));
    }
}

#[test]
fn independent_stacks() {
    for pace in [TICK, EVEN, RANDOM] {
        assert_holds(pace, "duration: 10, expiry: Independent", CHANCES[0], [0.0; 3]);
        assert_holds(pace, "duration: 9, expiry: Independent, per_apply: 2", CHANCES[0], [0.0; 3]);
    }
}

#[test]
fn rolls_with_a_memory() {
    let rolls = [
        r#"roll: Pity(step: "p / 4")"#,
        r#"roll: Pity(base: "p / 9", step: 0.05, step_after: 2.5, ceiling: 0.4), attempt_chance: 0.7"#,
        r#"roll: Pity(base: "p", certain_at: 5)"#,
        "roll: Prd(0.25)",
        r#"roll: Rppm(rate: "20 * p", bad_luck: Off)"#,
        r#"roll: Rppm(rate: "20 * p", bad_luck: Clock)"#,
        r#"roll: Rppm(rate: "20 * p", bad_luck: Accumulated)"#,
    ];
    for (pace, buff) in [(TICK, "duration: 10"), (EVEN, "duration: 10"), (TICK, "")] {
        rolls.into_iter().for_each(|roll| assert_holds(pace, buff, roll, [0.0, 4.0, 12.0]));
    }
}

#[test]
fn a_proc_without_a_buff() {
    [TICK, EVEN, RANDOM]
        .into_iter()
        .for_each(|pace| assert_holds(pace, "", r#"roll: Chance("p"), attempt_chance: 0.8"#, [0.0, 4.0, 12.0]));
}
