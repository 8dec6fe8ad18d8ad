//! The long run of every closed class of a bare chain.

use serde_json::json;

use crate::{assert_near, piped, run};

/// State 0 leads to 2, which is never left. 1 and 4 swap. 3 and 5 balance where x₃ / 10 = 3·x₅ / 10.
const THREE_CLASSES: &str = "dtmc\n0 2 1\n2 2 1\n1 4 1\n4 1 1\n3 3 0.9\n3 5 0.1\n5 3 0.3\n5 5 0.7\n";

fn absorbing(states: usize) -> String {
    "dtmc\n".to_owned() + &String::from_iter((0..states).map(|state| format!("{state} {state} 1\n")))
}

#[test]
fn classes_out_of_reach_have_their_distributions_too() {
    let solved = piped("solve - --all-classes --exact --format json", THREE_CLASSES).json();
    assert_eq!(
        solved["exact"]["all_classes"],
        json!([
            {"states": 2, "period": 2, "distribution": ["0", "1/2", "0", "0", "1/2", "0"]},
            {"states": 1, "period": 1, "distribution": ["0", "0", "1", "0", "0", "0"]},
            {"states": 2, "period": 1, "distribution": ["0", "0", "0", "3/4", "0", "1/4"]},
        ])
    );
    let classes = &solved["all_classes"];
    assert_eq!(classes[0], json!({"states": 2, "period": 2, "distribution": [0.0, 0.5, 0.0, 0.0, 0.5, 0.0]}));
    assert_eq!(classes[1]["distribution"], solved["distribution"]);
    assert_near(&classes[2]["distribution"][3], 0.75, 1e-15);
    let text = piped("solve - --all-classes", THREE_CLASSES).text();
    assert!(text.contains("2 states, with period 1\nstate   share of time\n3       0.75\n5       0.25\n"), "{text}");
}

#[test]
fn the_warning_of_unreached_classes_offers_them() {
    let without = piped("solve - --format json", THREE_CLASSES);
    assert!(without.stderr.contains("`--all-classes` gives"), "{}", without.stderr);
    assert!(without.json().get("all_classes").is_none());
    assert_eq!(piped("solve - --all-classes", THREE_CLASSES).stderr, "");
}

#[test]
fn many_classes_are_cut_short_in_text_and_too_many_refused() {
    assert!(piped("solve - --all-classes", absorbing(50)).text().contains("10 more of the 50 classes"));
    assert_eq!(piped("solve - --all-classes --distribution", absorbing(50)).text().matches("A class of").count(), 50);
    piped("solve - --all-classes", absorbing(100_000)).fails(2, "one class at a time");
    run("solve simple --all-classes").fails(2, "leave out `--all-classes`");
}
