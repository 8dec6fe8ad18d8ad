//! Every number in the JSON of an answer is a metric with that path, so no figure can be added to one and not to the
//! other.

use procchain_analysis::{Analysis, Axis, Frame, Goal, Horizon};
use serde_json::{Value, json};

use crate::model;

/// What describes an answer, and is no figure of the model.
const NO_METRICS: [&str; 8] =
    ["length", "curve", "solver", "tick", "estimate", "standard_errors", "histogram", "total_histogram"];

/// The path and the value of each number under `value`. Of a list, the first two entries stand for all.
fn numbers(path: &str, value: &Value) -> Vec<(String, f64)> {
    let within = |key: &str, value| numbers(format!("{path}.{key}").trim_start_matches('.'), value);
    match value {
        Value::Object(entries) => entries
            .iter()
            .filter(|(key, _)| !NO_METRICS.contains(&key.as_str()))
            .flat_map(|(key, value)| within(key, value))
            .collect(),
        Value::Array(entries) => {
            ["0", "1"].into_iter().zip(entries).flat_map(|(key, value)| within(key, value)).collect()
        }
        single => Vec::from_iter(single.as_f64().map(|number| (path.to_owned(), number))),
    }
}

#[test]
fn each_number_of_an_answer_is_the_metric_with_its_path() {
    let model = model(
        r#"(params: {"p": 0.3}, tick: 2, stats: {"power": "1 + b"}, buffs: [(name: "b", duration: 5, max_stacks: 2)],
            procs: [(name: "hit", roll: Chance("p"), on_proc: [Apply("b"), Gain("gold", 3)])])"#,
    );
    let analysis = Analysis::of(&model);
    let goal = Goal::holds("b == 2").within(4).budget("gold", 6.0);
    let answers: [(&str, Value, Frame); 4] = [
        ("", json!(analysis.long_run().unwrap()), Horizon::LongRun.into()),
        ("", json!(analysis.fight(21.0).unwrap()), Horizon::Fight(21.0).into()),
        ("gaps.hit", json!(analysis.gaps("hit").unwrap()), Horizon::LongRun.into()),
        ("until", json!(analysis.until(&goal).unwrap()), goal.into()),
    ];
    for (prefix, answer, frame) in answers {
        let expected = numbers(prefix, &answer);
        let paths: Vec<&str> = expected.iter().map(|(path, _)| path.as_str()).collect();
        let rows = analysis.sweep(&[Axis::new("p", [0.3])], &paths, frame).unwrap();
        assert!(paths.len() > 10);
        for (path, value) in &expected {
            assert_eq!(rows[0].metrics[path], Some(*value), "{path}");
        }
    }
}
