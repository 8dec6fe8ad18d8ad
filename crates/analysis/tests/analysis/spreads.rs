//! How far fights stray, and how surprising one was.

use procchain_analysis::{Luck, Model, Options, Seen, fight, fight_or_estimate, luck};

use crate::estimates::{forced, solvable};
use crate::{assert_near, model, single};

fn seen(model: &Model, length: f64, name: &str, value: f64) -> Luck {
    let options = Options::default();
    luck(model, &fight(model, length, &options).unwrap(), Seen::new(model, name, value).unwrap(), &options).unwrap()
}

fn binomial_at_most(trials: i32, chance: f64, most: i32) -> f64 {
    let ways = |count: i32| (1..=count).map(|index| f64::from(trials - index + 1) / f64::from(index)).product::<f64>();
    (0..=most).map(|count| ways(count) * chance.powi(count) * (1.0 - chance).powi(trials - count)).sum()
}

#[test]
fn coin_tosses_have_binomial_spreads() {
    let coin = model(
        r#"(tick: 1, stats: {"power": "7 + 4 * b"}, buffs: [(name: "b", duration: 0.5)],
            procs: [(name: "hit", roll: Chance(0.5), on_proc: [Apply("b"), Gain("gold", 3)])])"#,
    );
    let averages = fight(&coin, 16.0, &Options::default()).unwrap().averages;
    assert_near(averages.gains["gold"].total_sd.unwrap(), 6.0, 1e-13);
    assert_near(averages.stats_sd["power"], 0.25, 1e-14);
    let quantiles = averages.buffs["b"].uptime_quantiles.as_ref().unwrap();
    assert_eq!(quantiles.values().map(|uptime| 32.0 * uptime).collect::<Vec<_>>(), [5.0, 7.0, 8.0, 9.0, 11.0]);
    let low = seen(&coin, 16.0, "b", 0.1);
    assert_near(low.at_most, binomial_at_most(16, 0.5, 3), 1e-15);
    assert_near(low.at_least, 1.0 - low.at_most, 1e-15);
    assert!(seen(&coin, 16.0, "b", 0.51).impossible && !seen(&coin, 16.0, "b", 0.5).impossible);
}

#[test]
fn a_figure_that_is_the_same_in_every_fight_has_no_spread() {
    let steady = model(
        r#"(tick: 0.7, stats: {"power": "0.1 + b / 3"}, buffs: [(name: "b", duration: 1.1), (name: "other", duration: 3)],
            procs: [(name: "noise", roll: Chance(0.37), on_proc: [Apply("other")]),
                    (name: "hit", roll: Chance("1 + 0 * other"), cooldown: 2.8, on_proc: [Apply("b"), Gain("gold", 0.1)])])"#,
    );
    let averages = fight(&steady, 300.0, &Options::default()).unwrap().averages;
    assert_eq!(
        (averages.buffs["b"].uptime_sd, averages.stats_sd["power"], averages.gains["gold"].total_sd),
        (Some(0.0), 0.0, Some(0.0))
    );
}

#[test]
fn a_deep_tail_keeps_its_digits() {
    let simple = single("tick: 3", "duration: 15", "roll: Chance(0.1)");
    assert_near(seen(&simple, 3000.0, "hit", 5.0).at_most / binomial_at_most(1000, 0.1, 5), 1.0, 1e-11);
    assert_near(seen(&simple, 600.0, "hit", 200.0).at_least / 1e-200, 1.0, 1e-11);
    let past_floats = seen(&simple, 3000.0, "hit", 1000.0);
    assert!(!past_floats.impossible && past_floats.below.is_some());
}

#[test]
fn bad_luck_protection_can_make_a_dry_fight_impossible() {
    // Attempt k after the pull has a chance of (1 + 3·max(0, k/30 − 1.5)) / 30, which is 1 from k = 335 on.
    let trinket = single("tick: 1", "duration: 10", "roll: Rppm(rate: 2, bad_luck: Clock, pull_gap: 1)");
    let dry: f64 =
        (0..300).map(|attempt| 1.0 - (1.0 + 3.0 * (f64::from(attempt) / 30.0 - 1.5).max(0.0)) / 30.0).product();
    assert_near(seen(&trinket, 300.0, "hit", 0.0).at_most / dry, 1.0, 1e-10);
    assert!(seen(&trinket, 400.0, "hit", 0.0).impossible);
    assert!(seen(&single("tick: 1", "duration: 10", "roll: Chance(0.5), cooldown: 45"), 100.0, "hit", 4.0).impossible);
}

#[test]
fn exact_spreads_are_those_of_sampled_fights() {
    let mut compared = 0;
    for (seed, text, model) in solvable().filter(|(.., model)| !model.has_triggers()).take(12) {
        let length = 20.5 * model.tick();
        let exact = fight(&model, length, &Options::default()).unwrap().averages;
        let sampled = fight_or_estimate(&model, length, &forced(seed, 3e-3)).unwrap();
        let errors = sampled.standard_errors.unwrap();
        let stats =
            exact.stats_sd.iter().map(|(name, &sd)| [sd, sampled.averages.stats_sd[name], errors.stats_sd[name]]);
        let gains = exact.gains.iter().filter_map(|(name, gain)| {
            Some([gain.total_sd?, sampled.averages.gains[name].total_sd?, errors.gains[name].total_sd?])
        });
        let median = |averages: &procchain_analysis::Averages, name: &str| {
            Some(averages.buffs[name].uptime_quantiles.as_ref()?["0.5"])
        };
        let uptimes = exact
            .buffs
            .keys()
            .filter_map(|name| Some([median(&exact, name)?, median(&sampled.averages, name)?, median(&errors, name)?]));
        for [expected, value, error] in stats.chain(gains).chain(uptimes) {
            assert!((value - expected).abs() <= 5.0 * error + 1e-9, "{value} ± {error} against {expected} in {text}");
            compared += 1;
        }
    }
    assert!(compared >= 20);
}
