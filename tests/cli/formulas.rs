//! `formula`, and the workbooks. `scripts/check_workbooks.py` has those recalculated.

use crate::{assert_near, json, run, run_in};

#[test]
fn a_refusal_points_to_the_next_kind_of_formula() {
    run("formula renataki").fails(2, "--metric buffs.");
    run("formula gaze-of-the-twins-5.2 --metric buffs.gaze.uptime").fails(2, "--vary");
    run("formula three-stacks --metric buffs.gaze.uptime_sd --length 60").fails(2, "--vary");
    run("formula three-stacks --length 60").fails(2, "--metric");
    run("formula three-stacks --vary p=0:1").fails(2, "--metric");
}

#[test]
fn json_has_the_value_and_what_is_fixed() {
    let formula = &json("formula upgrade-ladder --metric until.steps.mean --goal level==2")["formula"];
    assert_near(&formula["value"], 1.0 / 0.95 + 1.0 / 0.85, 1e-14);
    assert_eq!(formula["fixed"], serde_json::json!({"from": 0.0}));
    assert!(json("formula simple --metric buffs.buff.uptime --vary p=0.5:0.6")["formula"]["value"].is_null());
}

#[test]
fn every_line_for_sympy_is_an_assignment_even_in_a_fit() {
    let code = run("formula simple --metric buffs.buff.uptime --vary p=0.1:0.3 --format sympy").text();
    assert!(
        code.lines().all(|line| line.split(" = ").next().unwrap().chars().all(|c| c.is_alphanumeric() || c == '_'))
    );
    assert!(code.lines().last().unwrap().starts_with("worst_error = ") && code.contains("# A fit to"), "{code}");
}

#[test]
fn a_goal_stays_text_in_latex() {
    let latex =
        run("formula upgrade-ladder --metric until.chance --goal level>=2&&item_price^2>5% --format latex").text();
    assert!(latex.contains(r"level$>$=2\&\&item\_price\textasciicircum{}2$>$5\%"), "{latex}");
}

#[test]
fn the_extension_asks_for_a_workbook() {
    let folder = tempfile::tempdir().unwrap();
    for command in [
        "formula three-stacks",
        "sweep three-stacks --vary p=0.1,0.2 --vary dp=0,0.1",
        "versus three-stacks gaze-of-the-twins-5.4 --metric stats.crit",
        "rank mists-strength gaze-of-the-twins --precision 0.01",
    ] {
        run_in(folder.path(), &format!("{command} -o out.xlsx")).text();
        let bytes = std::fs::read(folder.path().join("out.xlsx")).unwrap();
        assert!(bytes.starts_with(b"PK") && bytes.windows(10).any(|name| name == b"sheet1.xml"), "{command}");
    }
}
