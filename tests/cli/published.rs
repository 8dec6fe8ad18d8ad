//! Figures published by others. `docs/models.md` gives the sources.

use serde_json::Value;

use crate::{assert_near, json, piped};

fn rppm(line: &str, tick: f64, duration: f64, roll: &str) -> Value {
    let model = format!(
        r#"(tick: {tick}, buffs: [(name: "b", duration: {duration})], procs: [(name: "hit", roll: Rppm({roll}), on_proc: [Apply("b")])])"#
    );
    piped(&format!("{line} - --format json"), model).json()
}

#[test]
fn blizzards_worked_example() {
    assert_near(&json("solve rppm-eras")["procs"]["launch"]["chance_per_attempt"], 0.05693, 5e-6);
}

#[test]
fn bad_luck_protection_adds_13_percent_as_the_tick_shrinks() {
    let gain = |tick| {
        rppm("solve", tick, 1.0, "rate: 6, bad_luck: Clock")["procs"]["hit"]["per_minute"].as_f64().unwrap() / 6.0
    };
    // The error is proportional to the tick, so two ticks give the limit.
    assert_near(&(2.0 * gain(0.002) - gain(0.004)).into(), 1.1307227639, 1e-7);
}

#[test]
fn the_rule_of_thumb_holds_to_one_and_a_half_procs_and_then_passes_100_percent() {
    let compared = |duration| {
        rppm("compare", 0.01, duration, "rate: 6, bad_luck: Clock")["approximations"]["bad_luck"]["buffs"]["b"].clone()
    };
    assert_near(&compared(15.0)["uptime_error"], 0.0, 5e-4);
    assert_near(&compared(30.0)["uptime"], 1.07, 5e-3);
}

#[test]
fn the_first_attempt_at_the_pull() {
    let first = |rate| {
        rppm("gaps", 1.0, 1.0, &format!("rate: {rate}, bad_luck: Clock, pull_since_proc: 120"))["first"]["distribution"]
            [0]
        .clone()
    };
    assert_near(&first(1.2), 0.74, 1e-14);
    assert_near(&first(0.6), 0.10, 1e-14);
}

/// At 1 a minute the first attempt has 1/6 × 2.5, by wowsims/mop since 7261d9b08. Bad luck then adds 1/120 a second.
#[test]
fn a_held_gap_is_whole_at_each_attempt_until_the_first_proc() {
    let gaps = |hold: bool| {
        rppm("gaps", 1.0, 1.0, &format!("rate: 1, bad_luck: Clock, pull_since_proc: 120, hold_pull_gap: {hold}"))
    };
    let [held, usual] = [true, false].map(gaps);
    let mut waiting = 1.0;
    for second in 0..10 {
        let chance = 2.5 / 6.0 + second as f64 / 120.0;
        assert_near(&held["first"]["distribution"][second], waiting * chance, 1e-14);
        waiting *= 1.0 - chance;
    }
    assert_near(&held["mean"], usual["mean"].as_f64().unwrap(), 1e-9);
}

#[test]
fn dotas_constants_give_their_shares_and_are_recovered() {
    for (constant, share) in [(0.014745844781072676, 0.1), (0.08474409185231699, 0.25), (4.0 / 7.0, 0.7)] {
        assert_near(
            &json(&format!("solve dota-constant --set c={constant}"))["procs"]["bash"]["chance_per_attempt"],
            share,
            1e-14,
        );
        let found = json(&format!("fit dota-constant --vary c=0:1 --target procs.bash.chance_per_attempt={share}"));
        assert_near(&found["params"]["c"], constant, 1e-14);
    }
}

#[test]
fn a_genshin_five_star_takes_62_pulls_and_the_featured_one_half_as_many_again() {
    assert_near(&json("solve genshin-soft-pity")["procs"]["five_star"]["chance_per_attempt"], 1.0 / 62.297, 1.3e-7);
    assert_near(&json("gaps genshin-fifty-fifty --proc featured")["mean"], 1.5 * 62.297, 7.5e-4);
}

#[test]
fn flurry_covers_all_but_three_misses_in_a_row() {
    assert_near(&json("solve flurry")["buffs"]["flurry"]["uptime"], 1.0 - 0.7_f64.powi(3), 1e-15);
}

/// Their fights last from 240 to 360 s, and their attempts do not come evenly, so the match is to 0.35 points.
#[test]
fn the_uptimes_in_simulationcrafts_reports() {
    let reports = [
        ("Wafting Devotion", 1, 0, 15, 0.2364),
        ("Rallied to Victory", 1, 0, 10, 0.1656),
        ("Elemental Lariat", 2, 12, 12, 0.3283),
    ];
    for (name, rate, cooldown, duration, reported) in reports {
        let model = format!(
            r#"(tick: 1, buffs: [(name: "b", duration: {duration})], procs: [(name: "hit", cooldown: {cooldown},
            roll: Rppm(rate: {rate}, bad_luck: Accumulated, max_gap: 3.5, pull_gap: 0), on_proc: [Apply("b")])])"#
        );
        let swept = piped("sweep - --vary length=240:360:10 --metric buffs.b.uptime --format json", model).json();
        let rows = swept["rows"].as_array().unwrap();
        let total: f64 = rows.iter().map(|row| row["metrics"]["buffs.b.uptime"].as_f64().unwrap()).sum();
        let uptime = total / rows.len() as f64;
        assert!((uptime - reported).abs() <= 0.0035, "{name}: {uptime}");
    }
}

/// From tqk2811's MaplestorySfSimulator, for safeguards and caught stars.
#[test]
fn an_item_at_18_stars_survives_as_often_as_is_published() {
    for (stars, one_in) in [(19, 1.43), (20, 2.19), (21, 2.91), (22, 5.24)] {
        let line = format!("until star-force --set star_catch=5% --start star=18 --goal star=={stars}||spares>0");
        let lost = json(&line)["gains"]["spares"]["total"].as_f64().unwrap();
        assert_near(&(1.0 / (1.0 - lost)).into(), one_in, 0.005);
    }
}
