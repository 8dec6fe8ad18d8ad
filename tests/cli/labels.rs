//! A model's `labels` and `workings`, which change how it is shown and nothing else.

use std::fs;

use crate::{Run, run_in};

fn solved(fields: &str, flags: &str) -> Run {
    let folder = tempfile::tempdir().unwrap();
    let text = format!(
        r#"(params: {{"p": 0.5}}, {fields} tick: 1, stats: {{"half": "up / 2", "power": "10 * half"}},
        buffs: [(name: "up", duration: 1)], procs: [(name: "luck", roll: Chance("p"), on_proc: [Apply("up")])])"#
    );
    fs::write(folder.path().join("model.ron"), text).unwrap();
    run_in(folder.path(), format!("solve model.ron {flags}").trim())
}

#[test]
fn a_summary_leaves_out_the_workings_and_the_json_keeps_them() {
    let fields = r#"labels: {"p": "Chance"}, workings: ["half"],"#;
    let summary = solved(fields, "").stdout;
    assert!(summary.matches("half").count() == 1 && summary.contains("workings: `half`"), "{summary}");
    assert_eq!(solved(fields, "--format json").stdout, solved("", "--format json").stdout);
}

#[test]
fn a_name_that_the_model_lacks_is_refused() {
    solved(r#"labels: {"up": "Up"},"#, "").fails(2, "no param `up`");
    solved(r#"labels: {"p": " "},"#, "").fails(2, "this label is empty");
    solved(r#"labels: {"p": "A", "p": "B"},"#, "").fails(2, "has a label already");
    solved(r#"workings: ["halv"],"#, "").fails(2, "did you mean `half`");
}
