//! The rules behind the playground, without a browser.

mod gear;
mod numbers;
mod play;
mod ranges;
mod wording;

use procchain_analysis::{Model, Progress};
use procchain_questions::catalogue::BUILT_IN;
use procchain_questions::live::{Draft, Shown, VIEWS, Work, describe, shelves, show, vocabulary};
use serde_json::{Value, json};

fn work(text: &str, settings: &[(&str, &str)]) -> Work {
    let settings = settings.iter().map(|&(name, value)| (name.to_owned(), value.to_owned())).collect();
    Work {
        item: Draft { name: "test".to_owned(), text: text.to_owned(), settings, ..Draft::default() },
        ..Work::default()
    }
}

fn built_ins() -> impl Iterator<Item = Work> {
    shelves().unwrap().into_iter().flat_map(|shelf| shelf.models).map(|entry| entry.work)
}

fn built_in(name: &str) -> Work {
    built_ins().find(|work| work.item.name == name).unwrap()
}

/// The built-in model of this `name` in a `view`, with some fields of the `form` typed in.
fn asking(name: &str, view: &str, form: Value) -> Work {
    let mut work = serde_json::to_value(built_in(name)).unwrap();
    work["view"] = json!(view);
    form.as_object().unwrap().iter().for_each(|(field, typed)| work["form"][field] = typed.clone());
    serde_json::from_value(work).unwrap()
}

fn last_stage(work: &Work) -> Shown {
    (0..).map(|stage| show(work, stage, &[], &Progress::default())).find(|shown| shown.is_last).unwrap()
}

#[test]
fn each_built_in_is_on_one_shelf() {
    let mut shelved: Vec<String> = built_ins().map(|work| work.item.name).collect();
    shelved.sort();
    assert_eq!(shelved, BUILT_IN.iter().map(|model| model.0).collect::<Vec<_>>());
}

#[test]
fn each_slider_spans_its_value_and_reaches_only_values_that_load() {
    for work in built_ins() {
        let model = Model::parse(&work.item.text).unwrap();
        for slider in describe(&work).controls.unwrap().sliders {
            let name = &slider.name;
            let place = format!("{} of {}", slider.name, work.item.name);
            assert!(
                slider.least <= slider.value && slider.value <= slider.most && slider.least < slider.most,
                "{place}"
            );
            for end in [slider.least, slider.most] {
                assert!(model.with_param(name, &format!("{end}{}", slider.unit)).is_ok(), "{place} at {end}");
            }
        }
    }
}

#[test]
fn a_slider_ends_where_a_weight_would_turn_negative() {
    let text = r#"(params: {"w": "38.72%"}, tick: 1, buffs: [(name: "b")],
        procs: [(name: "p", roll: Chance(1), on_proc: [Weighted([("w", Apply("b")), ("1 - 2 * w", Clear("b"))])])])"#;
    let slider = &describe(&work(text, &[])).controls.unwrap().sliders[0];
    assert_eq!([slider.least, slider.most, slider.step], [0.0, 50.0, 1.0]);
}

#[test]
fn a_saved_model_has_its_settings_written_in() {
    let text = r#"(params: {"a": /* first */ 1 , "b": "2 * a", "c": r"3" /* last */}, tick: 1, procs: [(name: "p", roll: Chance(1))])"#;
    let saved = work(text, &[("c", "25%"), ("a", "4"), ("gone", "1")]).item.to_ron();
    assert_eq!(Model::parse(&saved).unwrap().params().collect::<Vec<_>>(), [("a", 4.0), ("b", 8.0), ("c", 0.25)]);
    assert!(saved.contains("/* first */") && saved.contains("/* last */"), "{saved}");
}

#[test]
fn an_error_in_a_state_is_marked_in_the_units_of_a_browser() {
    let text = r#"(name: "🎲", tick: 1, buffs: [(name: "b")], procs: [(name: "p", roll: Chance("0.5 + b"), on_proc: [Apply("b")])])"#;
    let mark = last_stage(&work(text, &[])).error.unwrap().mark.unwrap();
    let units: Vec<u16> = text.encode_utf16().collect();
    assert_eq!(String::from_utf16(&units[mark.from..mark.to]).unwrap(), "0.5 + b");
}

#[test]
fn a_chain_too_large_for_the_first_stage_is_estimated_and_then_solved() {
    let text = r#"(tick: 1, buffs: [(name: "a", duration: 170), (name: "b", duration: 170)],
        procs: [(name: "p", roll: Chance("0.01 + 0 * b"), on_proc: [Apply("a")]), (name: "q", roll: Chance("0.01 + 0 * a"), on_proc: [Apply("b")])])"#;
    let work = work(text, &[]);
    let first = show(&work, 0, &[], &Progress::default());
    assert!(first.html.contains("An estimate") && !first.is_last);
    // 1 - 0.99^170.
    let last = last_stage(&work).html;
    assert!(last.contains("81.89%") && last.contains("Exact") && !last.contains('±'), "{last}");
}

#[test]
fn every_view_answers_with_its_defaults_for_each_kind_of_model() {
    for opened in built_ins()
        .filter(|work| ["three-stacks", "flurry-hasted", "genshin-copies"].contains(&work.item.name.as_str()))
    {
        for view in VIEWS {
            let view = view.id.to_owned();
            let shown =
                show(&Work { view, rival: Some(opened.item.clone()), ..opened.clone() }, 0, &[], &Progress::default());
            assert!(!shown.html.is_empty(), "{}: {:?}", opened.item.name, shown.error.map(|error| error.report));
        }
    }
}

#[test]
fn every_built_in_with_a_param_has_a_formula_and_its_workbook() {
    let fault = |opened: Work| {
        let work = Work { view: "formula".to_owned(), ..opened };
        let mut stages = (0..3).map(|stage| show(&work, stage, &[], &Progress::default()));
        let shown = stages.find(|shown| shown.is_last || !shown.html.is_empty()).unwrap();
        let has_formula = shown.html.contains("value = ") && shown.xlsx.is_some();
        (!has_formula).then(|| (work.item.name, shown.error.map(|error| error.report)))
    };
    let with_params = built_ins().filter(|work| Model::parse(&work.item.text).unwrap().params().next().is_some());
    assert_eq!(Vec::from_iter(with_params.filter_map(fault)), []);
}

#[test]
fn the_vocabulary_has_the_fields_that_the_parser_knows() {
    let starts = [
        ("Model", "("),
        ("Item", "(items: [("),
        ("Trigger", "(triggers: [("),
        ("Buff", "(buffs: [("),
        ("Choice", "(choices: [("),
        ("Proc", "(procs: [("),
        ("ramp", "(buffs: [(ramp: ("),
    ];
    for (places, fields) in vocabulary().fields {
        let place = places.split(' ').next().unwrap();
        let start = starts
            .iter()
            .find(|start| start.0 == place)
            .map_or_else(|| format!("(procs: [(roll: {place}("), |start| start.1.to_owned());
        let closing: String =
            start.chars().rev().filter_map(|open| "([".find(open).map(|kind| [')', ']'][kind])).collect();
        let report = Model::parse(&format!("{start}zzzzzzzzzzzz: 1{closing}")).unwrap_err().to_string();
        let mut known: Vec<&str> =
            report.split_once("the fields are").expect(&report).1.split('`').skip(1).step_by(2).collect();
        let mut offered: Vec<&str> = fields.iter().map(|field| field.0).collect();
        known.sort_unstable();
        offered.sort_unstable();
        assert_eq!(offered, known);
    }
}

#[test]
fn a_sweep_reads_its_range_in_the_unit_of_the_slider() {
    let mut work = work(r#"(params: {"q": "25%"}, tick: 2, procs: [(name: "p", roll: Chance("q"))])"#, &[]);
    work.view = "sweep".to_owned();
    work.form.from = "10".to_owned();
    work.form.to = "50%".to_owned();
    let csv = last_stage(&work).csv.unwrap();
    assert!(csv.contains("\n0.1,3.0") && csv.ends_with("\n0.5,15.0\n"), "{csv}");
}

#[test]
fn two_models_are_shown_over_the_time_that_ranks_them() {
    let mut work = work(
        r#"(tick: 1, buffs: [(name: "b", duration: 10)], procs: [(name: "p", roll: Chance(1), cooldown: 100, on_proc: [Apply("b")])])"#,
        &[],
    );
    work.view = "versus".to_owned();
    work.rival = Some(work.item.clone());
    work.form.over = "fight".to_owned();
    work.form.length = "20".to_owned();
    let html = last_stage(&work).html;
    assert!(html.matches("<dd>50%").count() == 2 && !html.contains("<dd>10%"), "{html}");
}

#[test]
fn a_remedy_names_the_tabs_of_the_page_and_no_flags() {
    let mut work = work(r#"(tick: 1, procs: [(name: "p", roll: Chance(0.5))])"#, &[]);
    work.view = "fight".to_owned();
    work.form.length = "1e9".to_owned();
    let report = last_stage(&work).error.unwrap().report;
    assert!(
        report.contains("the Long run tab") && !report.contains("`--") && !report.contains("procchain"),
        "{report}"
    );
}
