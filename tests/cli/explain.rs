//! `--explain`.

use serde_json::Value;

use crate::{json, run};

fn taken(plan: &Value) -> Vec<&str> {
    let all = plan.as_array().unwrap().iter();
    all.filter(|decision| decision["taken"] == true).map(|decision| decision["method"].as_str().unwrap()).collect()
}

#[test]
fn json_gets_a_plan_and_is_otherwise_the_same() {
    for (line, methods) in [
        ("solve three-stacks", &["whole chain", "condense"][..]),
        ("fight simple --length 60", &["whole chain"]),
        ("gaps simple", &["whole chain", "condense"]),
        ("sweep simple --vary p=0.1,0.2", &["whole chain", "condense"]),
        ("solve simple --method estimate --precision 0.01", &["estimate"]),
    ] {
        let mut explained = json(&format!("{line} --explain"));
        let plan = explained.as_object_mut().unwrap().shift_remove("plan").unwrap();
        assert_eq!(taken(&plan), methods, "{line}");
        assert_eq!(explained, json(line));
    }
}

#[test]
fn text_ends_with_the_reasons() {
    let explained = run("solve three-stacks --explain").text();
    let reasons = explained.strip_prefix(&run("solve three-stacks").text()).unwrap();
    assert!(reasons.contains("folded chain   passed over   the whole chain is small"), "{reasons}");
}

#[test]
fn a_refusal_or_a_table_has_its_reasons_on_standard_error() {
    run("solve windsong --max-states 3 --explain")
        .fails(2, "whole chain    passed over   this model has too many states");
    let table = run("solve simple --format csv --explain");
    assert!(table.stderr.contains("How this was worked out"));
    assert_eq!(table.stdout, run("solve simple --format csv").text());
}
