//! A bare chain that starts evenly from all of its initial states.

use std::fs;

use serde_json::json;

use crate::{assert_near, piped, run, run_in};

/// A fair walk on 0 to 4 that stops at either end. From `i` it ends at 4 with a chance of `i / 4`.
const WALK: &str = "0 0 1\n1 0 1/2\n1 2 1/2\n2 1 1/2\n2 3 1/2\n3 2 1/2\n3 4 1/2\n4 4 1\n";

fn walk_from(initial: &[usize]) -> String {
    format!("5 8\n{}{WALK}", String::from_iter(initial.iter().map(|state| format!("- {state} -\n"))))
}

#[test]
fn every_format_gives_all_its_initial_states_once() {
    let drn = "@type: DTMC\n@nr_states\n3\n@model\nstate 0\n0 : 1\nstate 1 init\n1 : 1\nstate 2 init\n2 : 1\n";
    let mtx = "%%MatrixMarket matrix coordinate real general\n% start state, counted from 0: 2\n\
               % start state, counted from 0: 1\n3 3 3\n1 1 1\n2 2 1\n3 3 1\n";
    let folder = tempfile::tempdir().unwrap();
    let files = [
        ("a.drn", drn),
        ("a.mtx", mtx),
        ("prism.tra", "3 3\n0 0 1\n1 1 1\n2 2 1\n"),
        ("prism.lab", "0=\"init\"\n1: 0\n2: 0\n"),
        ("storm.tra", "dtmc\n0 0 1\n1 1 1\n2 2 1\n"),
        ("storm.lab", "#DECLARATION\ninit\n#END\n2 init\n1 init\n"),
        ("a.pexp", "3 3\n- 2 -\n0 0 1\n1 1 1\n2 2 1\n\n# Labels\n0=\"init\"\n1: 0\n2: 0\n"),
    ];
    files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    for (name, _) in files.iter().filter(|(name, _)| !name.ends_with(".lab")) {
        let solved = run_in(folder.path(), &format!("solve {name} --start initial --format json")).json();
        assert_eq!(solved["distribution"], json!([0.0, 0.5, 0.5]), "{name}");
        assert_eq!([&solved["start"], &solved["starts"]], [&json!(1), &json!([1, 2])]);
        assert_eq!([&solved["unreached_classes"], &solved["chain"]["states"]], [1, 3]);
        assert!(run_in(folder.path(), &format!("mixing {name}")).stderr.contains("`--start initial` starts evenly"));
    }
}

#[test]
fn each_question_starts_evenly() {
    let ask = |line: &str| piped(&format!("{line} - --start initial --format json"), walk_from(&[0, 1, 4])).json();
    // (0 + 1/4 + 1) / 3
    assert_eq!(ask("solve --exact")["exact"]["distribution"], json!(["7/12", "0", "0", "0", "5/12"]));
    let compared = ask("compare");
    assert_eq!(compared["methods"].as_object().unwrap().len(), 4);
    for answer in compared["methods"].as_object().unwrap().values() {
        assert_near(&answer["distribution"][4], 5.0 / 12.0, 1e-12);
    }
    // One win in five is from state 1, and takes (4² − 1²) / 3 steps. The others take none.
    let way = ask("until --state 4 --within 0");
    assert_near(&way["chance"], 5.0 / 12.0, 1e-15);
    assert_near(&way["within"], 1.0 / 3.0, 1e-15);
    assert_near(&way["steps"]["mean"], 1.0, 1e-14);
    // The distance is the chance of still walking: a third at first, and then half of that.
    let mixing = ask("mixing --steps 1");
    assert_near(&mixing["distance"][0], 1.0 / 3.0, 1e-15);
    assert_near(&mixing["distance"][1], 1.0 / 6.0, 1e-15);
    let text = piped("solve - --start initial", walk_from(&[0, 1, 4])).text();
    assert!(text.contains("from an even start in states 0, 1 and 4"), "{text}");
}

#[test]
fn a_converted_chain_keeps_its_starts() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("walk.tra"), walk_from(&[3, 1])).unwrap();
    for (format, file) in [("mtx", "out.mtx"), ("prism", "out.tra"), ("drn", "out.drn")] {
        run_in(folder.path(), &format!("matrix walk.tra --start initial --format {format} --output {file}")).text();
        let solved = run_in(folder.path(), &format!("solve {file} --start initial --format json")).json();
        assert_eq!(solved["starts"], json!([1, 3]), "{format}");
    }
    let dot = run_in(folder.path(), "matrix walk.tra --start initial --format dot").text();
    assert_eq!(dot.matches("peripheries=2").count(), 2);
}

#[test]
fn a_start_that_is_not_there_is_refused_with_a_fix() {
    piped("solve - --start initial", walk_from(&[])).fails(2, "no initial states");
    piped("until - --state 0 --start initial", walk_from(&[])).fails(2, "the number of a state for `--start`");
    piped("solve - --start init", walk_from(&[1])).fails(2, "or `initial`");
    run("solve simple --start initial").fails(2, "for a bare chain");
}
