//! What `rank` prints, and ranges of lengths.

use std::fs;

use serde_json::{Value, json};

use crate::{Run, assert_near, json, run, run_in};

const WEARER: &str = r#"(about: "A doll. It cannot see
    the boss. Nor you.", params: {"doubt": 0}, margin: "doubt",
    tick: 1, stats: {"damage": 100, "spirit": 0}, procs: [(name: "hit", roll: Chance(1))])"#;

/// The button is worth 5 in the long run, and more in a fight that ends just after a press.
const ITEMS: &[(&str, &str)] = &[
    ("ring", r#"Item(name: "Ring", adds: {"damage": 5.5})"#),
    ("twin", r#"Item(name: "=<b>Twin", adds: {"damage": 5.5, "spirit": 9})"#),
    (
        "button",
        r#"Item(name: "Button", adds: {"damage": "30 * surge"}, buffs: [(name: "surge", duration: 10)],
            procs: [(name: "use", roll: Chance(1), cooldown: 60, on_proc: [Apply("surge")])])"#,
    ),
    ("purse", r#"Item(name: "Purse", tags: ["incomplete"], flows: {"gold": 2})"#),
    ("staff", r#"Item(name: "Staff", adds: {"intellect": 1})"#),
    (
        "fuse",
        r#"Item(buffs: [(name: "b", duration: 2.5, on_expire: [Gain("g", 1)])],
            procs: [(name: "p", roll: Chance(0.5), on_proc: [Apply("b")])])"#,
    ),
    ("charm", r#"Item(name: "Charm", adds: {"damage": 2, "luck": 9}, multiplies: {"spirit": 2}, optional: ["luck"])"#),
    (
        "band",
        r#"Item(name: "Band", params: {"size": 4}, level: "size", versions: [2, 4, 8], adds: {"damage": "size"})"#,
    ),
    ("wild", r#"Item(name: "Wild", margin: "25%", tags: ["cleave"], adds: {"damage": 5})"#),
    ("broken", r#"Item(buffs: [(name: "b", duration: -1)])"#),
];

fn rank(arguments: &str) -> Run {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in ITEMS.iter().chain(&[("wearer", WEARER)]) {
        fs::write(folder.path().join(format!("{name}.ron")), text).unwrap();
    }
    run_in(folder.path(), &format!("rank wearer.ron {arguments}"))
}

fn column(ranked: &Value, key: &str) -> Value {
    ranked["rows"].as_array().unwrap().iter().map(|row| row[key].clone()).collect()
}

#[test]
fn the_verdict_says_over_what_it_ranks() {
    let text = |flags: &str| rank(&format!("ring.ron button.ron{flags}")).text();
    assert!(text("").contains("The best in the long run is Ring."));
    assert!(text(" --length 70").contains("The best in a fight of 70 s is Button."));
    assert!(text(" --length 1m..2m").contains("The best in fights of 60 to 120 s is Button."));
    assert!(text(" --lowest").contains("The best in the long run is Button."));
}

#[test]
fn a_row_says_what_it_cannot_show_and_what_it_is_tied_with() {
    let ranked = rank("purse.ron ring.ron twin.ron staff.ron --format json");
    assert!(ranked.stderr.contains("`purse.ron` adds to the gain `gold`, which `stats.damage` ignores"));
    let ranked = ranked.json();
    assert_eq!(column(&ranked, "places"), json!([[1, 2], [1, 2], [3, 3]]));
    assert_eq!(column(&ranked, "share_of_base"), json!([0.055, 0.055, 0.0]));
    assert_eq!(
        column(&ranked, "notes"),
        json!([[], ["spirit not counted"], ["main effect left out", "gold not counted"]])
    );
    assert_eq!(ranked["left_out"], json!([{"item": "staff.ron", "reason": "the wearer has no stat `intellect`"}]));
    assert!(rank("ring.ron twin.ron").text().contains("There is no clear best in the long run"));
}

#[test]
fn an_optional_stat_that_the_wearer_lacks_is_left_out_and_said_to_be() {
    let row = &rank("charm.ron --format json").json()["rows"][0];
    assert_near(&row["worth"], 2.0, 1e-12);
    assert_eq!(row["notes"], json!(["luck left out", "spirit not counted"]));
    assert!(rank("ring.ron --equip charm.ron").stderr.contains("what Charm does to `luck` is left out"));
}

#[test]
fn a_margin_is_the_worth_times_those_of_the_wearer_and_the_items() {
    let ranked = rank("band.ron@2 ring.ron wild.ron --set doubt=0.125 --format json").json();
    assert_eq!(column(&ranked, "names"), json!([["Ring"], ["Wild"], ["Band"]]));
    assert_eq!(column(&ranked, "levels"), json!([[null], [null], [2.0]]));
    assert_eq!(column(&ranked, "margin"), json!([5.5 * 0.125, 5.0 * 0.375, 2.0 * 0.125]));
    assert_eq!(ranked["contenders"], json!([0, 1]));
    let pair = rank("ring.ron wild.ron --take 2 --set doubt=0.125 --format json").json();
    assert_eq!(column(&pair, "margin"), json!([10.5 * 0.375]));
}

#[test]
fn a_lead_inside_the_margin_names_both_and_no_figure_has_more_digits_than_it_supports() {
    let text = rank("band.ron@5.123 ring.ron band.ron@1 --set doubt=0.1").text();
    assert!(text.contains("is Ring or Band (5.123): the lead is inside the margin."), "{text}");
    assert!(text.contains("5.1 ± 0.5") && text.contains("+5.1% ± 0.5%"), "{text}");
    assert!(text.contains("\nThis wearer cannot see the boss.\n"), "{text}");
    assert!(rank("band.ron ring.ron --set doubt=0.1").text().contains("The best in the long run is Ring."));
    assert!(rank("wild.ron").text().contains("Cleave needs more targets"));
}

#[test]
fn a_lesser_version_of_the_best_is_no_contender() {
    let ranked = rank("band.ron@6 band.ron@5.9 ring.ron --set doubt=0.1 --format json").json();
    assert_eq!(ranked["contenders"], json!([0, 2]));
}

#[test]
fn levels_make_a_candidate_of_each_version() {
    let items = |arguments: &str| column(&rank(&format!("{arguments} --format json")).json(), "items");
    assert_eq!(
        items("band.ron ring.ron band.ron@3 --levels all"),
        json!([["band.ron@8"], ["ring.ron"], ["band.ron@4"], ["band.ron@3"], ["band.ron@2"]])
    );
    assert_eq!(items("band.ron ring.ron --levels 2,3,8"), json!([["band.ron@8"], ["ring.ron"], ["band.ron@2"]]));
    assert_eq!(items("band.ron@3 --levels 8"), json!([["band.ron@3"]]));
    assert!(rank("band.ron --levels 2,88").stderr.contains("no item has a version at `88`"));
    rank("band.ron --levels 3").fails(2, "their versions are at `2`, `4`, `8`");
    rank("band.ron --levels heroic").fails(2, "give `all`, or item levels");

    let chart = rank("band.ron ring.ron --levels all --format svg").text();
    assert!(chart.contains("1. Band (8)") && chart.contains("2. Ring") && !chart.contains("3. "), "{chart}");
    assert_eq!(chart.matches("solid segment").count(), 4);
}

#[test]
fn damage_is_shown_by_the_second_unless_a_metric_is_named() {
    let wearer =
        r#"(tick: 1, stats: {"strength": 500}, flows: {"damage": "strength"}, procs: [(name: "p", roll: Chance(1))])"#;
    let text = |flags: &str| crate::piped(&format!("rank - relic-of-xuen-strength{flags}"), wearer).text();
    assert!(text("").contains("What each adds to DPS in the long run, from a base of 500"));
    assert!(
        text(" --metric gains.damage.per_minute").contains("damage a minute in the long run, from a base of 30,000")
    );
}

#[test]
fn two_versions_of_one_item_are_never_worn_together() {
    let ranked = rank("band.ron@8 ring.ron band.ron --take 2 --format json").json();
    assert_eq!(column(&ranked, "items"), json!([["band.ron@8", "ring.ron"], ["ring.ron", "band.ron"]]));
    assert_eq!(column(&ranked, "worth"), json!([13.5, 9.5]));
    rank("band.ron@8 band.ron --take 2").fails(2, "two versions of one item cannot be worn together");
}

/// Each button locks the other out for 10 s, so a fight of 10 s has only the first.
#[test]
fn a_pair_is_pressed_in_its_better_order_however_it_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let wearer = WEARER.replace("procs:", r#"buffs: [(name: "locked", duration: 9.5)], procs:"#);
    fs::write(folder.path().join("wearer.ron"), wearer).unwrap();
    for (name, size) in [("a", 10), ("b", 30), ("c", 20)] {
        let button = format!(
            r#"Item(adds: {{"damage": "{size} * surge"}}, buffs: [(name: "surge", duration: 10)],
                procs: [(name: "use", roll: Chance(1), cooldown: 60,
                         on_proc: [If("locked", Ready("use"), All([Apply("surge"), Apply("locked")]))])])"#
        );
        fs::write(folder.path().join(format!("{name}.ron")), button).unwrap();
    }
    for (items, method) in
        [("a.ron b.ron c.ron", "auto"), ("c.ron b.ron a.ron", "auto"), ("a.ron b.ron c.ron", "estimate")]
    {
        let line = format!("rank wearer.ron {items} --take 2 --length 10 --method {method} --format json");
        let ranked = run_in(folder.path(), &line).json();
        (0..3).zip([30.0, 30.0, 20.0]).for_each(|(row, worth)| assert_near(&ranked["rows"][row]["worth"], worth, 1e-9));
    }
}

#[test]
fn an_estimate_of_a_pair_does_not_depend_on_the_order_of_the_names() {
    let worths = |items: &str| {
        column(&json(&format!("rank mists-strength {items} --take 2 --length 30 --precision 1e-2")), "worth")
    };
    assert_eq!(
        worths("gaze-of-the-twins windsong iron-belly-wok"),
        worths("windsong iron-belly-wok gaze-of-the-twins")
    );
}

#[test]
fn a_gain_that_a_row_lacks_counts_nothing() {
    let ranked = rank("ring.ron purse.ron --metric gains.gold.per_minute --format json").json();
    assert_eq!([&ranked["base"], &ranked["rows"][0]["worth"], &ranked["rows"][1]["worth"]], [0.0, 120.0, 0.0]);
    assert!(ranked["rows"][0]["share_of_base"].is_null());
}

#[test]
fn a_candidate_may_be_one_that_is_already_worn() {
    let ranked = rank("button.ron --equip button.ron --format json").json();
    assert_near(&ranked["base"], 105.0, 1e-12);
    assert_near(&ranked["rows"][0]["worth"], 5.0, 1e-12);
}

#[test]
fn a_second_copy_is_called_one() {
    assert!(rank("ring.ron --equip ring.ron").text().contains("is Ring, beside the copy already worn."));
}

#[test]
fn a_gain_in_the_goal_counts_and_a_wait_ranked_by_the_highest_gets_a_warning() {
    let flags = "mists-strength capacitive-primal-diamond windsong --goal damage>=1e6 \
        --metric until.seconds.mean --precision 1e-2";
    let highest = run(&format!("rank {flags}"));
    assert!(highest.stderr.contains("a shorter wait may be better") && !highest.stderr.contains("ignores"));
    assert!(highest.text().contains("the highest is best"));
    assert_eq!(run(&format!("rank {flags} --lowest")).stderr, "");
}

#[test]
fn no_stat_is_worth_less_than_nothing_and_two_games_do_not_mix_in_silence() {
    let ranked =
        run("rank wrath-melee assurance-of-consequence dark-matter --length 30 --precision 1e-2 --format json");
    assert!(ranked.stderr.contains("both Mists and Wrath"));
    assert!(ranked.json()["rows"][1]["worth"].as_f64().unwrap() > 0.0);
}

#[test]
fn what_another_tick_would_mend_is_left_out() {
    let ranked = rank("ring.ron fuse.ron --format json").json();
    assert!(ranked["left_out"][0]["reason"].as_str().unwrap().contains("whole number of ticks"));
}

#[test]
fn a_name_stays_text_in_every_format() {
    for format in ["svg", "html"] {
        let page = rank(&format!("twin.ron ring.ron --format {format}")).text();
        assert!(page.contains("=&lt;b&gt;Twin") && !page.contains("<b>Twin"), "{page}");
    }
    assert!(
        rank("twin.ron ring.ron --take 2 --format csv").text().ends_with(
            "\ntwin.ron + ring.ron,111.0,11.0,,0.11,false,spirit not counted,'=<b>Twin + Ring,,,0.0,true,\n"
        )
    );
}

#[test]
fn what_cannot_be_ranked_is_refused() {
    rank("ring.ron broken.ron").fails(2, "`duration` must be positive");
    rank("ring.ron ring.ron").fails(2, "is named twice");
    rank("ring.ron --take 2").fails(2, "cannot wear 2 of 1");
    rank("ring.ron --metric gains.gold.per_minute").fails(2, "there is no metric");
    assert!(rank("staff.ron").text().contains("None of the items fits this wearer."));
    run("rank simple bloodlust").fails(2, "no gain or stat `damage`");
    run("rank mists-strength --take 5").fails(2, "past the limit of 5,000");
}

#[test]
fn built_in_rows_name_what_their_wearer_ignores() {
    let ranked =
        json("rank mists-strength fabled-feather-of-ji-kun thoks-tail-tip bad-juju --length 1m --precision 1e-3");
    let notes = Vec::from_iter(ranked["rows"].as_array().unwrap().iter().map(|row| row["notes"][0].as_str().unwrap()));
    assert_eq!(notes, ["crit_damage left out", "hit_rating not counted"]);
    assert_eq!(ranked["left_out"][0]["item"], "bad-juju");
    assert!(ranked["rows"][0]["standard_error"].as_f64().unwrap() > 0.0 && ranked["solver"]["method"] == "estimate");
}

#[test]
fn only_some_questions_take_a_range_of_lengths() {
    // A proc at 0 s and then every 3 s with a chance of 1: a fight of L s has ceil(L / 3) of them.
    let expected =
        (36..=60).map(|length: u32| f64::from(length.div_ceil(3)) * 60.0 / f64::from(length)).sum::<f64>() / 25.0;
    let flags = "--metric procs.proc.per_minute --length 36s..1m";
    assert_near(
        &json(&format!("sweep simple --vary p=1 {flags}"))["rows"][0]["metrics"]["procs.proc.per_minute"],
        expected,
        1e-12,
    );
    assert_near(&json(&format!("versus simple simple --set p=1 {flags}"))["models"][1]["value"], expected, 1e-12);
    run(&format!("sensitivity simple {flags}")).fails(2, "one length, and not a range");
    run("fit simple --vary p=0:1 --observed proc=3 --length 4m..6m").fails(2, "one length, and not a range");
    run("fight simple --length 4m..6m").fails(2, "give one length");
    run("sweep simple --vary length=10,20 --length 4m..6m").fails(2, "both given and varied");
}

#[test]
fn a_wearer_needs_no_proc_of_its_own() {
    let folder = tempfile::tempdir().unwrap();
    let item = r#"Item(adds: {"damage": "60 * b"}, buffs: [(name: "b", duration: 2)],
        procs: [(name: "x", roll: Chance(0.5), on_proc: [Apply("b")])])"#;
    std::fs::write(folder.path().join("item.ron"), item).unwrap();
    for pace in ["tick: 1", r#"triggers: [(name: "swing", every: 1)]"#] {
        std::fs::write(folder.path().join("bare.ron"), format!(r#"({pace}, stats: {{"damage": 100}})"#)).unwrap();
        // The buff is up for 3/4 of each second but the first, which has 1/2.
        for (flags, uptime) in [("", 0.75), (" --length 10", 0.725)] {
            let ranking = crate::run_in(folder.path(), &format!("rank bare.ron item.ron --format json{flags}")).json();
            let row = &ranking["rows"][0];
            crate::assert_near(&ranking["base"], 100.0, 1e-9);
            crate::assert_near(
                &row["worth"],
                60.0 * uptime,
                1e-9 + 4.0 * row["standard_error"].as_f64().unwrap_or(0.0),
            );
        }
        crate::run_in(folder.path(), "solve bare.ron").fails(2, "procs");
    }
}
