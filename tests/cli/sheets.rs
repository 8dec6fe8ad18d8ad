//! Sheets of params. A buff of one tick is up as often as its proc fires, so `power` is `chance · amount`.

use std::fs;

use serde_json::json;

use crate::{Run, assert_near, run_in};

const MODEL: &str = r#"(params: {"chance": "10%", "amount": 100, "cooldown": 0}, tick: 1, stats: {"power": "amount * up"},
    buffs: [(name: "up", duration: 1)], procs: [(name: "luck", roll: Chance("chance"), cooldown: "cooldown", on_proc: [Apply("up")])])"#;

const SHEET: &str = "Trinkets;;;\n;;;\nId;AMOUNT;Name;Chance\n007;40;=Drum;25%\n-5;;Épée;0,5\nTotal;40;;";

/// Each of `lines` in turn, on `sheet`. Returns the run of the last.
fn on(sheet: &str, lines: &[&str]) -> Run {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("model.ron"), MODEL).unwrap();
    fs::write(folder.path().join("items.csv"), sheet).unwrap();
    lines.iter().map(|line| run_in(folder.path(), line)).reduce(|_, last| last).unwrap()
}

#[test]
fn a_sheet_is_written_back_with_its_own_columns() {
    let sweep = "sweep model.ron --metric stats.power --format csv --rows";
    let expected = "Id,AMOUNT,Name,Chance,stats.power\n007,40,'=Drum,0.25,10.0\n-5,,Épée,0.5,50.0\n";
    assert_eq!(on(SHEET, &[&format!("{sweep} items.csv")]).text(), expected);
    let by_workbook =
        ["sweep model.ron --metric stats.power --rows items.csv -o out.xlsx", &format!("{sweep} out.xlsx")];
    assert_eq!(on(SHEET, &by_workbook).text(), expected);
    on(SHEET, &["sweep model.ron --rows items.csv -o items.csv"]).fails(2, "would overwrite");
}

#[test]
fn a_grid_is_crossed_with_each_row_and_overrides_its_column() {
    let found =
        on(SHEET, &["sweep model.ron --rows items.csv --vary chance=0.1,1 --metric stats.power --format json"]).json();
    let rows = found["rows"].as_array().unwrap();
    assert_eq!(rows.len(), 4);
    rows.iter()
        .zip([4.0, 40.0, 10.0, 100.0])
        .for_each(|(row, power)| assert_near(&row["metrics"]["stats.power"], power, 1e-12));
    assert_eq!(rows[2]["columns"], json!({"Id": "-5", "Name": "Épée"}));
    assert_eq!(rows[2]["params"], json!({"chance": 0.1, "amount": 100.0}));
}

#[test]
fn a_row_that_cannot_be_balanced_is_named_and_the_rest_are_given() {
    let run = on(SHEET, &["fit model.ron --rows items.csv --vary amount=0:50 --target stats.power=20 --format json"]);
    assert_eq!(run.status, Some(1));
    assert!(run.stderr.contains("in row 4 (=Drum)") && run.stderr.contains("1 of 2 rows failed"), "{}", run.stderr);
    let found: serde_json::Value = serde_json::from_str(&run.stdout).unwrap();
    assert!(found["rows"][0]["params"]["amount"].is_null());
    assert_near(&found["rows"][1]["params"]["amount"], 40.0, 1e-9);
    on(SHEET, &["fit model.ron --rows items.csv --vary amount=0:50 --target stats.pwer=20"])
        .fails(2, "did you mean `power`");
}

#[test]
fn a_slip_in_a_sheet_is_pointed_out() {
    let sweep = ["sweep model.ron --rows items.csv --metric stats.power"];
    let warned = on("Name,Cooldown (s),chance\nDrum,45,0.1", &sweep);
    assert!(warned.stderr.contains("`Cooldown (s)` sets nothing"), "{}", warned.stderr);
    on("Name,amount\nDrum,\"3,000\"", &sweep).fails(2, "cell B2 holds `3,000`");
    on("Name,amount\nDrum,30 str", &sweep).fails(2, "cell B2 holds `30 str`");
    on("Name,Amount,amount\nDrum,1,2", &sweep).fails(2, "the second for `amount`");
    on("Name,Price\nDrum,1", &sweep).fails(2, "no column has the name of a param");
}

#[test]
fn no_row_is_dropped_or_misread_in_silence() {
    let sweep = ["sweep model.ron --rows items.csv --metric stats.power"];
    on("Name,chance,amount\nDrum,0.15,3,000", &sweep).fails(2, "cell D2 holds `000`, but its column has no heading");
    on("Name\tamount\nDrum\t3.000", &sweep).fails(2, "write `3000` for thousands");
    let two_blocks = on("Name,amount\nDrum,30\n\nName,chance,amount\nHorn,0.5,20", &sweep);
    assert!(two_blocks.stderr.contains("row 2 was left out"), "{}", two_blocks.stderr);
    let subheading = on("Name,amount\nTier 1,\nDrum,30", &sweep);
    assert!(subheading.stderr.contains("no param is set in row 2 (Tier 1)"), "{}", subheading.stderr);
}
