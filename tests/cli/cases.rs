//! The models of `tests/cases`, each beside its known answer.

use serde_json::Value;

use crate::{command, files, finish, json};

fn assert_matches(found: &Value, expected: &Value, path: &str) {
    match (found, expected) {
        (_, Value::Object(expected)) => {
            for (key, expected) in expected {
                assert_matches(
                    found.get(key).unwrap_or_else(|| panic!("{path} has no {key}")),
                    expected,
                    &format!("{path}.{key}"),
                );
            }
        }
        // A distribution may leave out a negligible tail.
        (Value::Array(found), Value::Array(expected)) => {
            for index in 0..found.len().max(expected.len()) {
                let [found, expected] = [found, expected].map(|list| list.get(index).cloned().unwrap_or(0.into()));
                assert_matches(&found, &expected, &format!("{path}.{index}"));
            }
        }
        (Value::Number(found), Value::Number(expected)) => {
            let found = found.as_f64().unwrap();
            let expected = expected.as_f64().unwrap();
            // A standard deviation near 0 is the root of a rounding error.
            let tolerance = if path.ends_with("sd") { 1e-6 } else { 1e-9 };
            assert!(
                (found - expected).abs() <= tolerance * expected.abs().max(1.0),
                "{path}: {found}, expected {expected}"
            );
        }
        _ => assert_eq!(found, expected, "{path}"),
    }
}

fn check(group: &str, flags: &[&str]) {
    for case in files(&format!("tests/cases/{group}")).iter().filter(|file| file.extension() == Some("json".as_ref())) {
        let case_json: Value = serde_json::from_slice(&std::fs::read(case).unwrap()).unwrap();
        let arguments: Vec<&str> =
            case_json["args"].as_array().unwrap().iter().map(|argument| argument.as_str().unwrap()).collect();
        let input = case.with_extension(&case_json["suffix"].as_str().unwrap_or(".ron")[1..]);
        let mut command = command(&arguments[..1]);
        command.arg(input).args(&arguments[1..]).args(flags).args(["--format", "json"]);
        let run = finish(command.current_dir(case.parent().unwrap()), "");
        if let Some(words) = case_json["refusal"].as_str() {
            run.fails(case_json["status"].as_i64().unwrap_or(2) as i32, words);
            continue;
        }
        let found = run.json();
        if case_json["or_warns"] == true && found["estimate"]["warnings"][0].is_string() {
            continue;
        }
        let expected = &case_json["expected"];
        let path = format!("{} {flags:?}", case.display());
        match case_json.get("standard_errors") {
            Some(known) => assert_within_errors([&found, &found["standard_errors"]], [expected, known], &path),
            None => assert_matches(&found, expected, &path),
        }
    }
}

#[test]
fn long_runs_are_right_by_every_method() {
    for method in ["auto", "lu", "power", "condense", "iterate"] {
        for group in ["plain", "mechanics", "triggers"] {
            check(group, &["--method", method]);
        }
    }
}

#[test]
fn characters_agree_with_long_plain_simulations() {
    check("characters", &[]);
}

/// Three of these cannot reach their precision, and would use any time limit up.
#[test]
fn hard_estimates_are_right_or_doubted() {
    check("doubts", &["--time-limit", "10"]);
}

#[test]
fn fights_are_right() {
    check("fight", &[]);
}

#[test]
fn effects_are_right() {
    check("effects", &[]);
}

/// `found` and `expected` are both estimates, each beside its standard errors.
fn assert_within_errors([found, errors]: [&Value; 2], [expected, known]: [&Value; 2], path: &str) {
    match expected {
        Value::Object(expected) => expected.iter().for_each(|(key, expected)| {
            assert_within_errors([&found[key], &errors[key]], [expected, &known[key]], &format!("{path}.{key}"))
        }),
        _ => {
            let expected = expected.as_f64().unwrap();
            let error = errors.as_f64().unwrap().hypot(known.as_f64().unwrap_or(0.0));
            assert!(
                (found.as_f64().unwrap() - expected).abs() <= 5.0 * error + 1e-6 * expected.abs().max(1.0),
                "{path}: {found} ± {errors}, expected {expected}"
            );
        }
    }
}

#[test]
fn goals_mixing_and_bare_chains_are_right() {
    ["until", "mixing", "chains"].into_iter().for_each(|group| check(group, &[]));
}

#[test]
fn amounts_that_vary_gains_and_rates_from_counts_are_right() {
    ["amounts", "gains", "counts"].into_iter().for_each(|group| check(group, &[]));
}

#[test]
fn choices_follow_their_rules() {
    check("choices", &[]);
}

#[test]
fn best_plays_are_right() {
    check("best", &[]);
}

#[test]
fn items_and_rankings_are_right() {
    check("items", &[]);
}

#[test]
fn tables_and_sheets_of_params_are_right() {
    check("tables", &[]);
}

#[test]
fn gaps_are_right() {
    check("gaps", &[]);
}

/// Each file of `tests/released` has what the built-in models of one release gave, by their names. Figures that were
/// `estimated` stand apart, beside their standard errors.
#[test]
fn built_in_models_keep_their_released_params_and_answers() {
    for release in files("tests/released") {
        let answers: Value = serde_json::from_slice(&std::fs::read(release).unwrap()).unwrap();
        for (name, expected) in answers.as_object().unwrap() {
            let found = json(&format!("solve {name}"));
            let mut expected = expected.clone();
            if let Some(estimated) = expected.as_object_mut().unwrap().remove("estimated") {
                assert_within_errors([&found, &found["standard_errors"]], [&estimated[0], &estimated[1]], name);
            }
            assert_matches(&found, &expected, name);
        }
    }
}
