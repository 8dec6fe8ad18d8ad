//! The ranges and first questions that the page picks.

use procchain_analysis::Progress;
use procchain_questions::live::{Work, describe, report, show};
use serde_json::{Value, json};

use crate::{asking, built_ins, last_stage};

fn json_of(work: &Work) -> Value {
    let shown = last_stage(work);
    serde_json::from_str(&shown.json.unwrap_or_else(|| panic!("{}", shown.error.unwrap().report))).unwrap()
}

#[test]
fn each_built_in_opens_until_and_sweep_on_a_question_worth_asking() {
    let mut idle = Vec::new();
    for opened in built_ins() {
        for view in ["until", "sweep"] {
            let work = Work { view: view.to_owned(), ..opened.clone() };
            let mut stages = (0..).map(|stage| show(&work, stage, &[], &Progress::default()));
            let shown = stages.find(|shown| shown.is_last || !shown.html.is_empty()).unwrap();
            let fault =
                ["happens at once", "does not change", "failed"].into_iter().find(|words| shown.html.contains(words));
            let fault = shown.error.map(|error| error.summary).or(fault.map(str::to_owned));
            idle.extend(fault.map(|fault| format!("{} {view}: {fault}", work.item.name)));
        }
    }
    assert!(idle.is_empty(), "{idle:#?}");
}

/// The chance of a hit is `ppm · 2.8 / 60`.
#[test]
fn the_search_for_a_rate_widens_unless_its_ends_were_typed() {
    for seen in [150.0, 1200.0] {
        let fit = &json_of(&asking("unknown-rate", "rate", json!({"seen": seen.to_string(), "steps": "1543"})))["fit"];
        assert!((fit["value"].as_f64().unwrap() - seen / 1543.0 * 60.0 / 2.8).abs() < 1e-9, "{fit}");
        assert!(fit["interval"][1].is_number(), "{fit}");
    }
    let bounded = asking("unknown-rate", "rate", json!({"seen": "150", "steps": "1543", "most": "2"}));
    assert!(json_of(&bounded)["fit"]["value"].as_f64().unwrap() <= 2.0);
}

#[test]
fn a_sweep_reaches_its_end_and_a_slider_its_value() {
    let csv = last_stage(&asking("simple", "sweep", json!({"from": "0,1", "to": "0.93"}))).csv.unwrap();
    assert!(csv.lines().last().unwrap().starts_with("0.93,"), "{csv}");
    let mut work = asking("simple", "sweep", json!({}));
    work.item.settings.insert("p".to_owned(), "0.8".to_owned());
    assert_eq!(describe(&work).controls.unwrap().form.to, "1");
}

#[test]
fn a_blank_end_moves_past_one_that_was_typed() {
    let form = |typed| describe(&asking("simple", "sweep", typed)).controls.unwrap().form;
    assert_eq!(form(json!({"from": "0.6"})).to, "1");
    assert_eq!(form(json!({"high": "0.04"})).low, "0");
}

#[test]
fn a_copy_keeps_the_value_in_which_it_differs() {
    let mut work = asking("simple", "versus", json!({"across": "p"}));
    let mut copy = work.item.clone();
    copy.settings.insert("p".to_owned(), "0.13".to_owned());
    work.rival = Some(copy);
    let found = json_of(&work);
    assert!((found["crossovers"][0].as_f64().unwrap() - 0.13).abs() < 1e-9, "{found}");
}

#[test]
fn exact_figures_are_not_doubted() {
    let mut work = asking("upgrade-ladder", "versus", json!({}));
    work.rival = Some(work.item.clone());
    let html = last_stage(&work).html;
    assert!(html.contains("gold") && !html.contains("doubtful"), "{html}");
}

#[test]
fn a_cost_has_its_quantiles_in_view_and_in_the_report() {
    for goal in ["level == 7", "level == 9"] {
        let html = last_stage(&asking("upgrade-ladder", "until", json!({"goal": goal}))).html;
        assert_eq!(html.split("<details").next().unwrap().matches("gold or less").count(), 3, "{html}");
    }
    let page = report(&asking("upgrade-ladder", "until", json!({})), &Progress::default()).ok().unwrap();
    assert!(page.contains("Until level == 7") && page.contains("gold or less"));
}
