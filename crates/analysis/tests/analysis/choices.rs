//! Choices that follow their rules.

use procchain_analysis::{Analysis, Item, Options, WhenToEstimate};

use crate::{assert_near, distance, figures, long_run, model};

/// An on-use buff, pressed while a proc has time left. `%PRESS` stands where the decision is read.
const ON_USE: &str = r#"(tick: 2, %CHOICES flows: {"damage": "1 + might * surge"},
    buffs: [(name: "might", duration: 9), (name: "surge", duration: 6)],
    procs: [(name: "trinket", roll: Chance(0.05), on_proc: [Apply("might")]),
            (name: "use", roll: Chance(1), attempt_chance: "%PRESS", cooldown: 14, on_proc: [Apply("surge")])])"#;

#[test]
fn a_rule_is_the_same_as_its_condition_written_out() {
    let choice = r#"choices: [(name: "press", allowed: {"yes": "ready_in(use) == 0"}, rule: "left(might) > 4")],"#;
    let chosen = model(&ON_USE.replace("%CHOICES", choice).replace("%PRESS", "press"));
    let written = model(&ON_USE.replace("%CHOICES", "").replace("%PRESS", "left(might) > 4"));
    assert!(distance(&long_run(&chosen), &long_run(&written)) < 1e-12);
}

/// The builder and the simulator each make choices in their own way.
#[test]
fn estimates_agree_with_chains_where_a_choice_outlasts_what_it_read() {
    let model = model(
        r#"(tick: 1, stats: {"pay": "1 + 3 * keen + mode"},
            buffs: [(name: "b", duration: 4, max_stacks: 2, on_expire: [Gain("gold", "pay")]), (name: "c", duration: 2.5)],
            choices: [(name: "keen", rule: "b == 2"),
                      (name: "mode", options: ["x", "y", "z"], allowed: {"x": "!keen", "z": "left(c) < 1"}, rule: 2)],
            procs: [(name: "hit", every: 3, roll: Chance("0.3 + 0.1 * mode"), on_proc: [Apply("b"), Gain("gold", "pay")]),
                    (name: "rare", roll: Chance(0.04), on_proc: [Apply("c"), If("keen", Spend("b"))])])"#,
    );
    let mut options = Options::default();
    (options.estimates.when, options.estimates.precision) = (WhenToEstimate::Always, Some(5e-4));
    let estimate = Analysis::of(&model).with(&options).long_run().unwrap();
    let errors = figures(estimate.standard_errors.as_ref().unwrap());
    for ((found, exact), error) in figures(&estimate.averages).into_iter().zip(figures(&long_run(&model))).zip(errors) {
        assert_near(found, exact, 5.0 * error + 1e-12);
    }
}

#[test]
fn a_stat_that_reads_a_choice_is_not_reported_but_takes_what_an_item_adds() {
    let wearer = model(
        r#"(tick: 1, stats: {"odds": "base + 0.2 * bold", "base": 0.1, "twice": "2 * base"},
            choices: [(name: "bold", rule: 1)], procs: [(name: "hit", roll: Chance("odds"))])"#,
    );
    let averages = long_run(&wearer.wearing(&[Item::parse(r#"Item(adds: {"odds": 0.05})"#).unwrap()]).unwrap());
    assert_eq!(Vec::from_iter(averages.stats), [("base".to_owned(), 0.1), ("twice".to_owned(), 0.2)]);
    assert_near(averages.procs["hit"].per_minute, 60.0 * 0.35, 1e-12);
}

#[test]
fn stats_that_double_a_choice_again_and_again_are_refused() {
    let stats: String = (1..60).map(|n| format!(r#", "s{n}": "s{0} + s{0}""#, n - 1)).collect();
    let text = format!(
        r#"(tick: 1, stats: {{"s0": "c"{stats}}}, choices: [(name: "c")], procs: [(name: "p", roll: Chance(0))])"#
    );
    assert!(procchain_analysis::Model::parse(&text).unwrap_err().message().contains("too large"));
}
