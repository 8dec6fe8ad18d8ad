//! Gains that are too rare to fall in any run, and too large to leave out.

use procchain_analysis::{Goal, Model, fight_or_estimate, solve_or_estimate, until_or_estimate};

use crate::estimates::forced;
use crate::{assert_near, model};

/// Each pays 1 on a tenth of the attempts, and 2e9 on one in a billion: 2.1 an attempt.
const JACKPOTS: [&str; 4] = [
    r#"(name: "drop", roll: Chance(0.1), on_proc: [Gain("gold", 1)]),
       (name: "big", roll: Chance(1e-9), on_proc: [Gain("gold", 2e9)])"#,
    r#"(name: "drop", roll: Chance(0.1), on_proc: [Gain("gold", 1), Weighted([(99999999, All([])), (1, Gain("gold", 2e9))])])"#,
    r#"(name: "drop", roll: Chance(0.1), on_proc: [Gain("gold", 1)]),
       (name: "big", roll: Chance(1e-3), on_proc: [Weighted([(999, All([])), (1, Weighted([(999, All([])), (1, Gain("gold", 2e9))]))])])"#,
    r#"(name: "drop", roll: Chance(0.1), on_proc: [Gain("gold", 1)]),
       (name: "big", roll: Chance(1e-9), on_proc: [If("mood", Gain("gold", "2e9 * mood"), Gain("gold", 2e9))])"#,
];

fn with_jackpots() -> impl Iterator<Item = Model> {
    let paces = ["tick: 1", r#"triggers: [(name: "hit", every: 1)]"#];
    let written = |pace: &str, procs: &str| {
        model(&format!(
            r#"({pace}, buffs: [(name: "mood", duration: 5)],
                procs: [(name: "moody", roll: Chance(0.2), on_proc: [Apply("mood")]), {procs}])"#
        ))
    };
    paces.into_iter().flat_map(move |pace| JACKPOTS.map(|procs| written(pace, procs)))
}

#[test]
fn a_jackpot_is_in_the_long_run_and_in_a_fight() {
    for model in with_jackpots() {
        let options = forced(1, 1e-3);
        for results in [solve_or_estimate(&model, &options), fight_or_estimate(&model, 60.0, &options)] {
            let results = results.unwrap();
            let error = results.standard_errors.unwrap().gains["gold"].per_minute;
            assert!(error < 1.26 && results.estimate.unwrap().warnings.is_empty());
            assert_near(results.averages.gains["gold"].per_minute, 126.0, 4.0 * error + 1e-9);
        }
    }
}

#[test]
fn a_jackpot_is_in_the_total_until_a_goal() {
    for model in with_jackpots() {
        // Three procs at one in five take fifteen attempts.
        let way = until_or_estimate(&model, &Goal::procs("moody", 3), &forced(1, 1e-3)).unwrap();
        let error = way.standard_errors.unwrap().gains["gold"].total.unwrap();
        assert!(error < 0.4);
        assert_near(way.gains["gold"].total.unwrap(), 15.0 * 2.1, 4.0 * error);
    }
}

#[test]
fn an_amount_that_its_own_effects_change_is_not_paid_ahead() {
    let model = model(
        r#"(tick: 1, buffs: [(name: "chest", start: 1), (name: "key", on_max: [Clear("chest")])],
            procs: [(name: "fill", roll: Chance(1), on_proc: [Apply("chest")]),
                    (name: "open", roll: Chance(1e-9), on_proc: [Apply("key"), Gain("gold", "1e9 * chest")])])"#,
    );
    assert_eq!(fight_or_estimate(&model, 60.0, &forced(0, 1e-2)).unwrap().averages.gains["gold"].per_minute, 0.0);
}
