//! Warnings and refusals about stacks that expire, budgets and the totals of gains.

use crate::{assert_near, piped};

const DICE: &str = r#"(params: {"p": 0.5}, tick: 1,
    procs: [(name: "hit", roll: Chance("p"), on_proc: [Gain("damage", Between(1, 6))], on_miss: [Gain("gold", 1)])])"#;

fn warnings(buff: &str) -> String {
    let model = format!(
        r#"(tick: 1, buffs: [(name: "other"),
            (name: "b", duration: 4, {buff})],
            procs: [(name: "hit", roll: Chance(0.3), on_proc: [Apply("b")])])"#
    );
    let run = piped("solve -", model);
    assert_eq!(run.status, Some(0), "{}", run.stderr);
    run.stderr
}

#[test]
fn an_on_expire_that_looks_meant_for_each_stack_is_warned_of() {
    let warning = warnings(r#"max_stacks: 3, expiry: Independent, on_expire: [Clear("other"), Gain("heal", 5)]"#);
    for words in ["warning: this `on_expire` runs only when the last stack of `b`", ":2:107", "`on_stack_expire: []`"] {
        assert!(warning.contains(words), "{warning}");
    }
    for buff in [
        r#"max_stacks: 3, expiry: Independent, on_expire: [Gain("heal", 5)], on_stack_expire: []"#,
        r#"max_stacks: 3, expiry: Independent, on_stack_expire: [Gain("heal", 5)]"#,
        r#"max_stacks: 3, expiry: Independent, on_expire: [Clear("other")]"#,
        r#"max_stacks: 1, expiry: Independent, on_expire: [Gain("heal", 5)]"#,
        r#"max_stacks: 3, on_expire: [Gain("heal", 5)]"#,
    ] {
        assert_eq!(warnings(buff), "", "{buff}");
    }
}

#[test]
fn a_bad_budget_is_refused_with_its_fix() {
    let until = |budget: &str| piped(&format!("until - --proc hit --budget {budget}"), DICE);
    until("gol=3").fails(2, "did you mean `gold`?");
    until("hit=3").fails(2, "the gains are `damage`, `gold`");
    until("3").fails(2, "such as `gold=4000`");
    until("gold=4,000").fails(2, "write `4000`");
    piped("until - --budget gold=3", DICE).fails(2, "or give `--proc`");
    piped("sensitivity - --metric procs.hit.per_minute --budget gold=3", DICE).fails(2, "or leave out `--budget`");
}

#[test]
fn a_goal_that_holds_at_once_has_spent_nothing() {
    for method in ["auto", "estimate"] {
        for (budget, chance) in [(0, 1.0), (-1, 0.0)] {
            let line = format!("until - --goal damage>=0 --budget gold={budget} --method {method} --format json");
            assert_near(&piped(&line, DICE).json()["within_budget"], chance, 0.0);
        }
    }
}

#[test]
fn a_goal_that_a_total_can_pass_is_refused_with_its_fix() {
    piped("until - --goal damage==3 --max-states 1000", DICE).fails(2, "write `>=` in place of `==`");
}

#[test]
fn a_goal_cannot_read_a_timer() {
    piped("until - --goal ready_in(hit)", DICE).fails(2, "--goal:1:10");
}

#[test]
fn a_misspelt_gain_that_was_observed_gets_its_name() {
    piped("fight - --length 3 --observed damag=9", DICE).fails(2, "did you mean `damage`?");
}

#[test]
fn a_range_that_holds_one_whole_number_is_warned_of() {
    let warnings = |range: &str| piped("solve -", DICE.replace("1, 6", range)).stderr;
    assert!(warnings("0.5, 1.5").contains("this `Between` is always 1"));
    assert_eq!([warnings("0.5, 2.5"), warnings("3, 3")], ["", ""]);
}

#[test]
fn a_timer_during_a_buff_that_no_proc_is_on_is_warned_of() {
    let model = r#"(triggers: [(name: "swing", every: 2), (name: "bleed", every: 1, during: "wound")],
        buffs: [(name: "wound", duration: 3)],
        procs: [(name: "hit", roll: Chance(0.5), on_proc: [Apply("wound")]), (name: "hurt", roll: Chance(1))])"#;
    assert!(piped("solve -", model).stderr.contains("no proc is on `bleed`"));
    assert_eq!(piped("solve -", model.replace(r#""hurt","#, r#""hurt", on: ["bleed"],"#)).stderr, "");
}

#[test]
fn one_instant_may_vary_by_more_units_than_it_may_have_branches() {
    let wide = r#"(tick: 1, procs: [(name: "x", roll: Chance(0.5), on_proc: [Gain("g", Between(1, 70000))])])"#;
    let answer = crate::piped("fight - --length 1 --observed g=63001 --format json", wide).json();
    crate::assert_near(&answer["observations"][0]["at_least"], 0.5 * 7000.0 / 70000.0, 1e-12);
}
