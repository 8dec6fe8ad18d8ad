//! `worth.` before a metric.

use std::fs;

use serde_json::Value;

use crate::{Run, assert_near, run_in};

/// The drum is up after a share `chance` of the ticks, so it adds `chance · amount · scale` to the power.
fn ask(line: &str) -> Run {
    let folder = tempfile::tempdir().unwrap();
    let wearer = r#"(params: {"scale": 2}, tick: 1, stats: {"strength": 100, "power": "scale * strength"}, procs: [(name: "hit", roll: Chance(1))])"#;
    let drum = r#"Item(params: {"chance": 0.25, "amount": 40}, adds: {"strength": "amount * beat"}, buffs: [(name: "beat", duration: 1)],
        procs: [(name: "luck", roll: Chance("chance"), on_proc: [Apply("beat"), Gain("noise", 1)])])"#;
    fs::write(folder.path().join("wearer.ron"), wearer).unwrap();
    fs::write(folder.path().join("drum.ron"), drum).unwrap();
    run_in(folder.path(), &format!("{line} --equip drum.ron --format json"))
}

fn first_row(line: &str) -> Value {
    ask(&format!("sweep wearer.ron {line}")).json()["rows"][0].clone()
}

#[test]
fn a_worth_is_a_metric_less_its_value_without_the_items() {
    let row = first_row(
        "--set amount=80 --vary scale=3 --metric worth.stats.power --metric stats.power --metric worth.gains.noise.per_minute",
    );
    for (path, expected) in
        [("worth.stats.power", 60.0), ("stats.power", 360.0), ("worth.gains.noise.per_minute", 15.0)]
    {
        assert_near(&row["metrics"][path], expected, 1e-12);
    }
    assert_near(
        &first_row("--vary amount=4 --start beat=1 --length 10..10 --metric worth.stats.power")["metrics"]["worth.stats.power"],
        2.0 + 0.75 * 8.0 / 10.0,
        1e-12,
    );
    let estimate = first_row("--vary amount=4 --metric worth.stats.power --method estimate");
    assert_near(
        &estimate["metrics"]["worth.stats.power"],
        2.0,
        5.0 * estimate["standard_errors"]["worth.stats.power"].as_f64().unwrap() + 1e-9,
    );
    ask("sweep wearer.ron --vary scale=1 --metric worth.buffs.beat.uptime").fails(2, "comes with the items");
}

#[test]
fn each_question_about_a_metric_takes_one() {
    assert_near(
        &ask("fit wearer.ron --vary amount=0:100 --target worth.stats.power=5").json()["fit"]["value"],
        10.0,
        1e-9,
    );
    assert_near(&ask("sensitivity wearer.ron --metric worth.stats.power").json()["derivatives"]["scale"], 10.0, 1e-6);
    assert_near(
        &ask("versus wearer.ron wearer.ron --metric worth.stats.power").json()["models"][0]["value"],
        20.0,
        1e-12,
    );
    assert_near(&ask("rank wearer.ron drum.ron --metric worth.stats.power").json()["base"], 20.0, 1e-12);
    assert_eq!(ask("formula wearer.ron --metric worth.stats.power --vary scale=1:3").status, Some(0));
    ask("formula wearer.ron --metric worth.stats.power").fails(2, "`--vary`");
}
