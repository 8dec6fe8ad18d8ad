//! The wearers of the specs, against what wowsims measured.

use std::collections::BTreeMap;
use std::fs;

use serde_json::Value;

use crate::{assert_near, json, root, run, run_in};

/// The gain of each item in a table of `tests/wowsims`, by spec.
fn in_wowsims(table: &str) -> BTreeMap<String, Vec<(String, f64)>> {
    let mut by_spec: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for line in fs::read_to_string(root().join("tests/wowsims").join(table)).unwrap().lines().skip(1) {
        let cells = Vec::from_iter(line.split(','));
        by_spec.entry(cells[0].to_owned()).or_default().push((cells[1].to_owned(), cells[2].parse().unwrap()));
    }
    by_spec
}

/// The ranking of some `items`, which must raise no warning.
fn ranked(wearer: &str, items: &[&str]) -> Value {
    let line = format!("rank {wearer} {} --length 4m..6m --format json", items.join(" "));
    let run = run_in(&root().join("tests/wowsims"), &line);
    assert_eq!(run.stderr, "", "{line}");
    run.json()
}

/// A `figure` of the row of `item`, in percent of the base.
fn percent(ranking: &Value, item: &str, figure: &str) -> f64 {
    let row = ranking["rows"].as_array().unwrap().iter().find(|row| row["items"][0] == item).unwrap();
    100.0 * row[figure].as_f64().unwrap() / ranking["base"].as_f64().unwrap()
}

#[test]
fn trinkets_gain_what_they_do_in_wowsims_within_their_margins() {
    let (mut misses, mut within) = (Vec::new(), Vec::new());
    for (spec, results) in in_wowsims("trinkets.csv") {
        let ranking = ranked(&spec, &Vec::from_iter(results.iter().map(|(item, _)| item.as_str())));
        let miss = |(item, gain): &(String, f64)| (percent(&ranking, item, "worth") - gain).abs();
        misses.push(results.iter().map(miss).sum::<f64>() / results.len() as f64);
        within.extend(results.iter().map(|result| f64::from(miss(result) <= percent(&ranking, &result.0, "margin"))));
    }
    let mean = |all: &[f64]| all.iter().sum::<f64>() / all.len() as f64;
    misses.sort_by(f64::total_cmp);
    assert_eq!(misses.len(), 23);
    assert!(misses[11] <= 0.5 && mean(&misses) <= 0.9, "{misses:?}");
    assert!(mean(&within) >= 0.8, "{}", mean(&within));
}

/// A table that is not fitted again after a change of the formula fails here.
#[test]
fn the_probes_gain_what_they_do_in_wowsims() {
    for (spec, results) in in_wowsims("probes.csv") {
        let ranking = ranked(&spec, &["opener.ron", "rppm.ron"]);
        for (probe, gain) in results {
            let [found, error] = ["worth", "standard_error"].map(|key| percent(&ranking, &format!("{probe}.ron"), key));
            assert!((found - gain).abs() <= 0.02 * gain + 3.0 * error, "{probe} on {spec}: {found}, expected {gain}");
        }
    }
}

/// The DPS that an item which `does` just this adds to a `wearer`, and its DPS without.
fn dps_of(wearer: &str, does: &str) -> [Value; 2] {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("gem.ron"), format!("Item({does})")).unwrap();
    let line = format!("rank {wearer} gem.ron --length 4m..6m --precision 1e-4 --format json");
    let ranking = run_in(folder.path(), &line).json();
    [&ranking["rows"][0]["worth"], &ranking["base"]].map(|damage| (damage.as_f64().unwrap() / 60.0).into())
}

/// The figures are those that wowsims gives. Each is met to 0.2%, since the table has rounded ones.
#[test]
fn a_wearer_has_its_measured_dps_weights_and_effects() {
    for (wearer, does, gain, base) in [
        ("mists-arms", r#"adds: {"strength": 1000}"#, 4672.0, 217_513.0),
        ("mists-arms", r#"adds: {"attack_power": 1000}"#, 2119.0, 217_513.0),
        ("mists-arms", r#"multiplies: {"crit_damage": 1.2}"#, 29_796.0, 217_513.0),
        ("mists-combat", r#"adds: {"readiness": "39%"}"#, 0.106_75 * 87_874.0, 87_874.0),
        ("mists-fire", r#"adds: {"multistrike": "30%"}"#, 0.097_23 * 126_506.0, 126_506.0),
        ("mists-fire", r#"adds: {"crit_rating": 1000}"#, 3386.0, 126_506.0),
        ("mists-shadow", r#"multiplies: {"mastery_rating": 1.1}"#, 582.7 * 1.17, 78_301.0),
        ("wrath-fury", r#"adds: {"armor_penetration": 1000}"#, 2.565 * (1399.0 - 647.0), 9845.0),
        ("wrath-fire", r#"adds: {"primary": 100}"#, 98.3, 9641.0),
        ("mists-arms", r#"adds: {"hit_rating": 1000}"#, 0.0, 217_513.0),
        ("mists-arms --set reforge=1", r#"adds: {"expertise_rating": 1000}"#, 2512.0, 217_513.0),
        // More gear of the same kind: a point is a smaller share of more damage.
        ("mists-arms --set dps=435026 --set gear_strength=38992", r#"adds: {"primary": 1000}"#, 4672.0, 435_026.0),
        // It does not change the share that a rating adds.
        ("mists-arms --set gear_strength=38992", r#"adds: {"crit_rating": 1000}"#, 2512.0, 217_513.0),
    ] {
        let [found, without] = dps_of(wearer, does);
        assert_near(&found, gain, 0.002 * gain + 1e-6);
        assert_near(&without, base, 1e-4 * base);
    }
}

#[test]
fn hit_is_said_not_to_count_unless_it_is_reforged() {
    let notes = |flags: &str| {
        json(&format!("rank mists-fury fabled-feather-of-ji-kun --length 30{flags}"))["rows"][0]["notes"].to_string()
    };
    assert_eq!([notes(""), notes(" --set reforge=1")], [r#"["hit_rating not counted"]"#, "[]"]);
}

/// The sizes in wowsims/mop at 5fe2ec604, from the game's table of budgets. Our formula for that is good to 0.04%.
#[test]
fn trinkets_scale_with_their_level_as_in_the_game() {
    for (level, proc, amplification, multistrike, readiness) in [
        (528, 9317.0, 5.547, 11.1, 31.0),
        (536, 10037.0, 5.976, 12.0, 33.0),
        (540, 10420.0, 6.204, 12.4, 35.0),
        (548, 11226.0, 6.684, 13.4, 37.0),
        (553, 11761.0, 7.002, 14.0, 39.0),
        (559, 12436.0, 7.404, 14.8, 41.0),
        (561, 12671.0, 7.544, 15.1, 42.0),
        (566, 13274.0, 7.903, 15.8, 44.0),
        (567, 13399.0, 7.977, 16.0, 45.0),
        (572, 14039.0, 8.358, 16.7, 47.0),
        (574, 14303.0, 8.515, 17.0, 48.0),
        (580, 15124.0, 9.004, 18.0, 50.0),
    ] {
        let worn = ["thoks-tail-tip", "haromms-talisman", "evil-eye-of-galakras"]
            .map(|item| format!("--equip {item}@{level}"));
        let params = &json(&format!("fight wrath-fury {} --length 1 --precision 0.1", worn.join(" ")))["params"];
        assert_near(&params["thok_amount"], proc, 4e-4 * proc);
        assert_near(&params["thok_amplification"], amplification / 100.0, 4e-6 * amplification);
        assert_near(&params["haromm_multistrike"], multistrike / 100.0, 1e-12);
        assert_near(&params["evil_eye_readiness"], readiness / 100.0, 1e-12);
    }
}

#[test]
fn an_amount_can_still_be_set_and_a_level_far_from_any_version_gets_a_warning() {
    let fight =
        json("fight mists-arms --equip gaze-of-the-twins@541 --set gaze_amount=3100 --length 1 --precision 0.1");
    assert_eq!([&fight["params"]["gaze_amount"], &fight["params"]["gaze_level"]], [3100.0, 541.0]);
    assert!(run("rank mists-arms thoks-tail-tip@55 --length 10").stderr.contains("55 is far from"));
    run("rank mists-arms thoks-tail-tip@5490 --length 10").fails(2, "with `thoks-tail-tip@5490`");
    run("rank mists-arms dancing-steel@541").fails(2, "Dancing Steel has no item level");
}

#[test]
fn a_summary_leaves_out_the_workings() {
    let line = "fight mists-arms --equip thoks-tail-tip --length 30 --precision 0.1";
    let text = run(line).text();
    assert!(text.contains("thok") && text.matches("_clock").count() == 1, "{text}");
    assert_near(&json(line)["buffs"]["_clock"]["mean_stacks"], 57.5, 1e-9);
    assert!(!run("report wrath-fire --length 30").text().contains("_clock: "));
}

#[test]
fn a_ranking_of_the_long_run_points_to_fights() {
    let advice = run("rank wrath-fire muradins-spyglass --precision 1e-2").stderr;
    assert!(advice.contains("no pull and no opener") && advice.contains("--length 4m..6m"), "{advice}");
}

#[test]
fn one_upgrade_is_enough_to_be_the_best_version() {
    for seed in 0..4 {
        let versions = [522, 526, 530].map(|level| format!("unerring-vision-of-lei-shen@{level}")).join(" ");
        let ranking = json(&format!("rank mists-fire {versions} --length 4m..6m --seed {seed}"));
        assert_eq!(ranking["rows"][0]["levels"][0], 530.0);
        assert_eq!(ranking["contenders"].to_string(), "[0]");
    }
}
