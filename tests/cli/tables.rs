//! Chains in tables, and answers as tables.

use std::fs;

use serde_json::json;

use crate::{assert_near, json, piped, root, run, run_in};

const WEATHER: &str = "tests/cases/tables/named.csv";

#[test]
fn a_name_wins_over_a_number_or_a_keyword() {
    let start = |name: &str| {
        piped(&format!("solve - --start {name} --format json"), ",all,0\nall,.9,.1\n0,.3,.7").json()["start"].clone()
    };
    assert_eq!([start("ALL"), start("0"), start("1")], [0, 1, 1]);
    run(&format!("until {WEATHER} --state fogg")).fails(2, "did you mean `fog`?");
}

#[test]
fn the_names_are_in_every_answer_and_export() {
    for line in [
        "solve",
        "solve --all-classes",
        "solve --format csv",
        "after --steps 2",
        "until --state 2",
        "until --state 0 --start all",
        "mixing --start 2",
        "matrix",
        "report",
    ] {
        assert!(run(&format!("{line} {WEATHER}")).text().contains("wet"), "{line}");
    }
    for format in ["csv", "dot", "drn", "mtx", "svg"] {
        assert!(run(&format!("matrix {WEATHER} --format {format}")).text().contains("wet"), "{format}");
    }
    assert_eq!(json(&format!("solve {WEATHER} --exact"))["exact"]["distribution"], json!(["9/16", "3/16", "1/4"]));
}

#[test]
fn our_own_exports_are_read_back() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("in.txt"), ";=A1;Épée, small\n=A1;0,9;0,1\nÉpée, small;0,3;0,7").unwrap();
    for file in ["out.csv", "out.xlsx"] {
        run_in(folder.path(), &format!("matrix in.txt -o {file}")).text();
        let found = run_in(folder.path(), &format!("solve {file} --format json")).json();
        assert_eq!(found["state_labels"], json!(["=A1", "Épée, small"]));
        assert_near(&found["distribution"][0], 0.75, 1e-15);
    }
    assert!(fs::read_to_string(folder.path().join("out.csv")).unwrap().contains("'=A1,'=A1,0.9"));
    // Of the simple model's states, the buff is down in the last: five misses in a row.
    let found = piped("solve - --format json", run("matrix simple --format csv").text()).json();
    let down = found["state_labels"].as_array().unwrap().iter().position(|label| label == "5").unwrap();
    assert_near(&found["distribution"][down], 0.9_f64.powi(5), 1e-15);
}

#[test]
fn a_table_is_told_from_a_model_and_from_a_list_of_transitions() {
    for text in
        ["0 1 0\n0.5 0 0.5\n0 1 0", "Weather (2020)\n0,1,0\n.5,0,.5\n0,1,0", "3 4\n0 1 1\n1 0 0.5\n1 2 0.5\n2 1 1"]
    {
        assert_near(&piped("solve - --format json", text).json()["distribution"][1], 0.5, 1e-15);
    }
    let utf_16: Vec<u8> =
        "\u{feff}\té\tb\r\né\t0,9\t0,1\r\nb\t0,3\t0,7".encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(piped("solve - --format json", utf_16).json()["state_labels"], json!(["é", "b"]));
    run("solve simple --counts").fails(2, "leave out `--counts`");
    run("solve tests/cases/tables/workbook.xlsx --sheet nowhere").fails(2, "has no sheet `nowhere`");
}

#[test]
fn every_command_with_json_has_csv_and_a_workbook() {
    let weather = root().join(WEATHER).display().to_string();
    let folder = tempfile::tempdir().unwrap();
    for line in [
        "solve simple",
        "fight simple --length 30",
        "gaps simple",
        "until simple --proc proc",
        "after simple --steps 2",
        "fit simple --vary p=0:1 --target buffs.buff.uptime=0.5",
        "sensitivity simple --metric buffs.buff.uptime",
        "formula simple",
        "simulate simple --seconds 1e6",
        "check simple",
        "models",
        "items",
        &format!("compare {weather}"),
        &format!("mixing {weather}"),
    ] {
        assert!(run(&format!("{line} --format csv")).text().lines().next().unwrap().contains(','), "{line}");
        let saved = run_in(folder.path(), &format!("{line} -o answer.xlsx"));
        assert_eq!((saved.status, saved.stderr.as_str()), (Some(0), ""), "{line}");
        assert!(fs::read(folder.path().join("answer.xlsx")).unwrap().starts_with(b"PK"), "{line}");
    }
}

#[test]
fn a_name_stays_text_in_a_picture_and_a_report() {
    let chain = "<script>,<script>,.5\n<script>,a & b,.5";
    for line in ["matrix - --format svg", "report -"] {
        let drawn = piped(line, chain).text();
        assert!(drawn.contains("&lt;script&gt; → a &amp; b: 0.5") && !drawn.contains("<script>"), "{line}");
    }
    assert!(piped("report -", chain).text().contains("It ends in state a &amp; b"));
}
