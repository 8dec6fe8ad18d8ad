//! Items from files and from the library, on the command line.

use std::fs;

use crate::{assert_near, files, json, piped, run, run_in};

const WEARER: &str =
    r#"(params: {"size": 3}, tick: 1, stats: {"damage": 100}, procs: [(name: "hit", roll: Chance(1))], items: [ITEM])"#;
const RING: &str = r#"Item(params: {"size": 1, "twice": "2 * size"}, adds: {"damage": "twice"})"#;

/// A folder with `gear/wearer.ron`, which lists `item`, and `gear/ring.ron` beside it.
fn folder_with(item: &str) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("gear")).unwrap();
    fs::write(folder.path().join("gear/wearer.ron"), WEARER.replace("ITEM", item)).unwrap();
    fs::write(folder.path().join("gear/ring.ron"), RING).unwrap();
    folder
}

#[test]
fn from_is_a_path_from_the_model_and_equip_one_from_the_working_folder() {
    let folder = folder_with(r#"(from: "ring.ron", prefix: "left", params: {"size": "size + 1"})"#);
    let damage = |flags: &str| {
        run_in(folder.path(), &format!("solve gear/wearer.ron --format json{flags}")).json()["stats"]["damage"].clone()
    };
    assert_eq!(damage(""), 108.0);
    assert_eq!(damage(" --set size=4"), 110.0);
    assert_eq!(damage(" --set left_size=1"), 102.0);
    assert_eq!(damage(" --equip right=gear/ring.ron --set right_size=10"), 128.0);
    run_in(folder.path(), "solve gear/wearer.ron --equip gear/ring.ron").fails(2, "--equip second=ITEM");
    run_in(folder.path(), "solve gear/wearer.ron -o gear/ring.ron").fails(2, "would overwrite");
}

#[test]
fn from_reads_only_regular_files_that_end_in_ron_and_only_for_a_file() {
    let folder = folder_with(r#"(from: "other.ron")"#);
    let other = folder.path().join("gear/other.ron");
    fs::create_dir(&other).unwrap();
    run_in(folder.path(), "solve gear/wearer.ron").fails(2, "not a regular file");
    fs::remove_dir(&other).unwrap();
    fs::write(&other, " ".repeat(5 << 20) + RING).unwrap();
    run_in(folder.path(), "solve gear/wearer.ron").fails(2, "past the limit of 4 MiB");
    fs::write(&other, r#"Item(from: "other.ron")"#).unwrap();
    run_in(folder.path(), "solve gear/wearer.ron").fails(2, "`from` can stand only in a model's list");

    fs::write(folder.path().join("ring.txt"), RING).unwrap();
    run_in(folder.path(), "solve simple --equip ring.txt").fails(2, "ends in `.ron`");
    let whole_path = format!("(from: {:?})", folder.path().join("gear/ring.ron"));
    piped("solve -", WEARER.replace("ITEM", &whole_path)).fails(2, "has no file of its own");
}

#[test]
fn an_error_points_into_the_text_of_its_item() {
    let folder = folder_with(r#"(from: "ring.ron", prefix: "left")"#);
    fs::write(folder.path().join("gear/ring.ron"), "Item(\n    adds: {\"damage\": \"5 * spirit\"},\n)").unwrap();
    run_in(folder.path(), "solve gear/wearer.ron").fails(2, "ring.ron:2:27");
}

#[test]
fn an_item_alone_gets_a_command_that_works() {
    for item in ["bad-juju", "black-magic", "models/items/jade-spirit.ron"] {
        let refusal = run_in(crate::root(), &format!("solve {item}"));
        let command =
            refusal.stderr.split("`procchain ").nth(1).and_then(|rest| rest.split('`').next()).unwrap().to_owned();
        refusal.fails(2, "needs a wearer");
        assert!(run_in(crate::root(), &format!("{command} --precision 0.01")).text().contains("uptime"), "{command}");
    }
}

#[test]
fn every_command_takes_equip() {
    let folder = folder_with("");
    let charm = r#"Item(params: {"p": 0.25}, adds: {"damage": "8 * glow"}, buffs: [(name: "glow", duration: 1)],
        procs: [(name: "charm", roll: Chance("p"), on_proc: [Apply("glow")])])"#;
    fs::write(folder.path().join("charm.ron"), charm).unwrap();
    for (command, flags, expected) in [
        ("solve", " --exact", "damage = 102"),
        ("fight", " --length 10", "glow"),
        ("gaps", " --proc charm", "charm"),
        ("until", " --goal glow", "glow"),
        ("sweep", " --vary p=0.5 --metric stats.damage", "104"),
        ("fit", " --vary p=0:1 --target stats.damage=106", "0.75"),
        ("sensitivity", " --metric stats.damage", "8"),
        ("versus", " gear/wearer.ron --metric stats.damage --set p=1", "108"),
        ("simulate", " --seconds 1000", "glow"),
        ("matrix", "", "glow"),
        ("report", "", "8 * glow"),
    ] {
        let text = run_in(folder.path(), &format!("{command} gear/wearer.ron{flags} --equip charm.ron")).text();
        assert!(text.contains(expected), "{command}: {text}");
    }
    run("models simple --equip bloodlust").fails(2, "as it is written");
    piped("solve - --equip bloodlust", "%%MatrixMarket matrix coordinate real general\n1 1 1\n1 1 1\n")
        .fails(2, "--equip");
}

#[test]
fn each_built_in_item_has_its_tags_and_says_where_it_is_from() {
    let listed = json("items");
    assert_eq!(listed.as_array().unwrap().len(), files("models/items").len());
    for item in listed.as_array().unwrap() {
        let tags = Vec::from_iter(item["tags"].as_array().unwrap().iter().map(|tag| tag.as_str().unwrap()));
        let about = item["about"].as_str().unwrap().replace('\n', " ").to_lowercase();
        assert!(["mists", "wrath"].contains(&tags[0]), "{item}");
        assert!(["trinket", "enchant", "meta-gem", "raid-buff"].contains(&tags[1]), "{item}");
        assert!(tags[2].strip_prefix('t').is_some_and(|tier| tier.parse::<u8>().is_ok()), "{item}");
        assert!(about.contains("wowsims") && (about.contains("left out") || tags.contains(&"cleave")), "{item}");
        assert_ne!(about.contains("item level"), item["level"].is_number(), "{item}");
        assert_eq!(item["level"].is_number(), tags[..2] == ["mists", "trinket"], "{item}");
        assert!(!tags.contains(&"incomplete"), "{item}");
    }
    assert_eq!(json("items --tag wrath --tag enchant").as_array().unwrap().len(), 3);
    assert_eq!(
        run("items bad-juju").text(),
        fs::read_to_string(crate::root().join("models/items/bad-juju.ron")).unwrap()
    );
    run("items --tag trinkets").fails(2, "did you mean `trinket`?");
}

#[test]
fn buttons_lock_each_other_out() {
    let uptimes = |items: &str, length: u32, second: &str| {
        let fight = json(&format!("fight mists-strength {items} --length {length} --precision 0.01"));
        fight["buffs"][second]["uptime"].as_f64().unwrap() * f64::from(length)
    };
    // The first is pressed with the first swing. The second follows at the first attack after the lockout, which is an
    // ability at 0.3 s past a multiple of 1.5 s, or a swing before that.
    let two_woks = "--equip iron-belly-wok --equip b=iron-belly-wok";
    assert_near(&uptimes(two_woks, 14, "b_wok").into(), 0.0, 1e-9);
    assert_near(&uptimes(two_woks, 20, "b_wok").into(), 4.85, 0.151);
    let springs_first = "--equip synapse-springs --equip iron-belly-wok";
    assert_near(&uptimes(springs_first, 9, "wok").into(), 0.0, 1e-9);
    assert_near(&uptimes(springs_first, 20, "wok").into(), 9.6, 0.401);
}

#[test]
fn an_items_own_trigger_in_its_on_gets_a_warning() {
    let model = r#"(triggers: [(name: "main", every: 2)],
        items: [(on: ["main", "own"], triggers: [(name: "own", every: 1)], procs: [(name: "z", roll: Chance(1))])])"#;
    let solved = piped("solve - --format json", model);
    assert!(solved.stderr.contains("this one is passed over"));
    assert_near(&solved.json()["procs"]["z"]["per_minute"], 30.0, 1e-9);
}

#[test]
fn a_level_can_be_given_wherever_an_item_is_named() {
    let folder = folder_with(r#"(from: "band@1.ron@7")"#);
    let band = RING.replace("adds:", r#"level: "size", versions: [1, 3], prefix: "band", adds:"#);
    fs::write(folder.path().join("gear/band@1.ron"), band).unwrap();
    let run = |line: &str| run_in(folder.path(), line);
    let damage =
        |flags: &str| run(&format!("solve gear/wearer.ron --format json{flags}")).json()["stats"]["damage"].clone();
    assert_eq!(damage(""), 114.0);
    assert_eq!(damage(" --set band_size=2"), 104.0);
    assert_eq!(damage(" --equip other=gear/band@1.ron"), 116.0);
    assert_eq!(damage(" --equip other=gear/band@1.ron@2.5"), 119.0);
    assert!(run("items gear/band@1.ron@9").text().contains(r#""size": 9,"#));

    run("items gear/ring.ron@9").fails(2, "ring has no item level");
    for level in ["heroic", "", "0", "-5", "inf", "NaN"] {
        run(&format!("items gear/band@1.ron@{level}")).fails(2, "is not an item level");
    }
}
