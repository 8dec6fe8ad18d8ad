//! Items put on through the form, and what they are worth.

use procchain_analysis::{Analysis, Model, Progress};
use procchain_questions::live::{Change, Work, added_items, change, describe, find, renamed, show, with_items};
use serde_json::{Value, json};

use crate::{built_in as wearer, last_stage};

fn changed(work: &Work, what: Value) -> Result<Work, String> {
    let mut work = work.clone();
    work.item.text = change(&work.item, &serde_json::from_value::<Change>(what).unwrap())?.text;
    Ok(work)
}

fn horn(changes: Value) -> Value {
    let mut tooltip = json!({
        "name": "War \"Horn\"", "kind": "use", "stat": "strength", "amount": "6,000", "duration": "20 sec",
        "cooldown": "2 min", "chance": "15", "rate": "2", "rules": "mists", "on": "hits", "passive_stat": "haste_rating",
    });
    changes.as_object().unwrap().iter().for_each(|(field, value)| tooltip[field] = value.clone());
    json!({"form": {"tooltip": tooltip, "place": null}})
}

#[test]
fn whatever_the_form_writes_it_can_read_and_change() {
    let kinds = ["classic", "mists-5.0", "mists-5.2", "mists", "mists-classic", "modern"].map(|rules| ("rate", rules));
    for (kind, rules) in [("use", ""), ("chance", "")].into_iter().chain(kinds) {
        for (on, passive_stat) in [("hits", "strength"), ("crits", "haste_rating"), ("weapons", "hit_rating")] {
            let form = json!({
                "kind": kind, "rules": rules, "on": on, "stacks": "3", "passive": "500", "passive_stat": passive_stat,
            });
            let dressed = changed(&wearer("mists-strength"), horn(form)).unwrap();
            let read = describe(&dressed).controls.unwrap().gear.worn.remove(0).tooltip.expect(&dressed.item.text);
            assert_eq!([&read.kind, &read.amount, &read.cooldown, &read.passive], [kind, "6000", "120", "500"]);
            let again = changed(&dressed, json!({"form": {"tooltip": read, "place": 0}})).unwrap();
            assert_eq!(again.item.text, dressed.item.text);
        }
    }
}

#[test]
fn the_form_will_not_undo_what_was_typed() {
    let mut dressed = changed(&wearer("mists-strength"), horn(json!({}))).unwrap();
    dressed.item.text = dressed.item.text.replace("cooldown: 120,", "cooldown: 120, // Checked in the game.");
    assert!(describe(&dressed).controls.unwrap().gear.worn[0].tooltip.is_none());
    let mut replacing = horn(json!({}));
    replacing["form"]["place"] = json!(0);
    assert!(changed(&dressed, replacing).err().unwrap().contains("the form would undo that"));
}

#[test]
fn a_field_is_never_misread() {
    for (field, typed, words) in [
        ("amount", "1,8,0", "The amount cannot be"),
        ("amount", "7.000", "could be 7000 or 7"),
        ("cooldown", "2", "minutes or seconds"),
        ("amount", "1.800", "thousands with no point"),
        ("amount", "20%", "as a rating"),
        ("cooldown", "", "The cooldown is missing."),
        ("duration", "-5", "The duration cannot be"),
        ("name", " ", "The name is missing."),
    ] {
        let refusal = changed(&wearer("mists-strength"), horn(json!({field: typed}))).err().expect(typed);
        assert!(refusal.contains(words), "{refusal}");
    }
}

/// With an attack each second, a 15% chance is a wait of 1 / 0.15 − 1 seconds after the cooldown.
#[test]
fn a_chance_from_the_form_has_its_textbook_uptime() {
    let plain = crate::work(
        r#"(tick: 1, stats: {"strength": 0, "damage": "strength"}, procs: [(name: "hit", roll: Chance(1))])"#,
        &[],
    );
    let dressed = changed(&plain, horn(json!({"kind": "chance"}))).unwrap();
    let damage = Analysis::of(&Model::parse(&dressed.item.text).unwrap()).long_run().unwrap().averages.stats["damage"];
    assert!((damage - 6000.0 * 20.0 / (120.0 + 1.0 / 0.15 - 1.0)).abs() < 1e-9);
}

/// The ring adds 10 as it is listed, to a base of 100 that the enchant has doubled.
#[test]
fn listed_trinkets_are_ranked_as_they_are_listed_with_the_rest_on() {
    let mut work = crate::work(
        r#"(tick: 1, stats: {"strength": 100, "haste_rating": 0, "damage": "strength"},
            procs: [(name: "hit", roll: Chance(1))],
            items: [(from: "darkmist-vortex", name: "Ring", params: {"vortex_passive": 10}),
                    (name: "Pin", adds: {"strength": 4}),
                    (name: "Oil", tags: ["enchant"], multiplies: {"strength": 2})])"#,
        &[],
    );
    work.view = "rank".to_owned();
    let ranked: Value = serde_json::from_str(&last_stage(&work).json.unwrap()).unwrap();
    let figures = [&ranked["base"], &ranked["rows"][0]["worth"], &ranked["rows"][1]["worth"]];
    assert!(
        figures
            .into_iter()
            .zip([200.0, 20.0, 8.0])
            .all(|(found, expected)| (found.as_f64().unwrap() - expected).abs() < 1e-9)
    );
}

#[test]
fn the_trinkets_in_the_bags_are_ranked_at_their_levels() {
    let ranked = |bags: &str, tags: &str, levels: &str| {
        let mut work = wearer("mists-arms");
        [work.form.bags, work.form.tags, work.form.levels] = [bags, tags, levels].map(str::to_owned);
        let ranked: Value = serde_json::from_str(&show(&work, 0, &[], &Progress::default()).json.unwrap()).unwrap();
        let rows = ranked["rows"].as_array().unwrap().iter();
        Vec::from_iter(rows.map(|row| row["items"][0].as_str().unwrap().to_owned()))
    };
    // Those that do not fit, or are not built in, are passed over.
    let bags = "iron-belly-wok bad-juju@530 mine.ron thoks-tail-tip@557";
    assert_eq!(ranked(bags, "", ""), ["thoks-tail-tip@557", "iron-belly-wok"]);
    let thoks = |rows: Vec<String>| rows.iter().filter(|item| item.starts_with("thoks")).count();
    let all = ranked(bags, "mists trinket", "");
    assert_eq!((all.len(), all[0].as_str()), (14, "thoks-tail-tip@557"));
    assert_eq!(thoks(ranked(bags, "mists trinket", "all")), 7);
}

#[test]
fn shares_of_a_view_come_to_the_whole() {
    let text = r#"(params: {"p": 0.5}, tick: 1,
        stats: {"strength": 100, "haste_rating": 0, "damage": "strength * p + haste_rating"},
        procs: [(name: "hit", roll: Chance("p"))])"#;
    for view in ["rank", "sweep"] {
        let work = Work { view: view.to_owned(), ..crate::work(text, &[]) };
        let progress = Progress::default();
        let shares = [0, 1, 2].map(|index| find(&work, 1, [index, 3], &progress).unwrap());
        let [together, whole] = [&shares[..], &[]].map(|shares| show(&work, 1, shares, &progress).csv.unwrap());
        assert!(together.lines().count() > 4 && together == whole, "{together}\n{whole}");
    }
}

/// Up half the time, 2,000 strength is 1,000 of the wearer's 27,856 points.
#[test]
fn a_short_cooldown_is_not_held_back_by_the_lockout() {
    let form = json!({"amount": "2000", "duration": "6", "cooldown": "12"});
    let mut dressed = changed(&wearer("mists-strength"), horn(form)).unwrap();
    // A margin would hide the digits.
    dressed.item.text = dressed.item.text.replace("margin:", "// margin:");
    assert!(last_stage(&Work { view: "fight".to_owned(), ..dressed }).html.contains("<dd>+3.59%"));
}

fn names_worn(work: &Work) -> Vec<String> {
    describe(work).controls.unwrap().gear.worn.into_iter().map(|worn| worn.name).collect()
}

#[test]
fn items_with_any_names_can_be_worn_together() {
    let names = ["Eye of the Storm I", "Eye of the Storm II", "1st", "2nd", "!", "?", "Damage", "Haste", "Épée", "Min"];
    let wear = |work: Work, name: &&str| changed(&work, horn(json!({"name": name}))).expect(name);
    assert_eq!(names_worn(&names.iter().fold(wearer("mists-strength"), wear)), names);
}

#[test]
fn the_form_asks_about_a_rate_a_chance_or_a_name_that_may_be_a_slip() {
    let dressed = changed(&wearer("mists-strength"), horn(json!({}))).unwrap();
    for (form, words) in [
        (json!({"name": "Gem", "kind": "rate", "rate": "1,100"}), "could be 1.1 or 1100"),
        (json!({"name": "Gem", "kind": "chance", "chance": "0.15"}), "could be 15% or 0.15%"),
        (json!({}), "is on already"),
    ] {
        let refusal = changed(&dressed, horn(form)).err().expect(words);
        assert!(refusal.contains(words), "{refusal}");
    }
}

#[test]
fn items_that_were_made_apart_can_be_worn_together() {
    let made = |name: &str| changed(&wearer("mists-strength"), horn(json!({"name": name}))).unwrap();
    let entry = describe(&made("Eye of the Storm II")).controls.unwrap().gear.worn.remove(0).entry;
    let both = changed(&made("Eye of the Storm I"), json!({"text": entry})).unwrap();
    assert!(describe(&both).controls.unwrap().gear.worn[1].tooltip.is_some());
    assert!(changed(&both, json!({"text": entry})).err().unwrap().contains("is on already"));
}

#[test]
fn an_item_may_have_only_a_passive_stat() {
    let form = json!({"passive": "1,000", "amount": "", "duration": "", "cooldown": "", "chance": "", "rate": ""});
    let dressed = changed(&wearer("mists-strength"), horn(form)).unwrap();
    let worn = describe(&dressed).controls.unwrap().gear.worn.remove(0);
    assert_eq!((worn.summary.as_str(), worn.tooltip.unwrap().kind.as_str()), ("1000 haste", "passive"));
    let mut with_an_effect = horn(json!({}));
    with_an_effect["form"]["place"] = json!(0);
    assert!(changed(&dressed, with_an_effect).unwrap().item.text.contains("war_horn_use"));
}

#[test]
fn an_item_is_renamed_and_taken_off_wherever_it_is_in_the_list() {
    let wear = |work: Work, name: &&str| changed(&work, horn(json!({"name": name}))).unwrap();
    let mut dressed = ["Horn", "Drum"].iter().fold(wearer("mists-strength"), wear);
    let entries = added_items(&dressed.item).unwrap();
    assert_eq!(with_items(&wearer("mists-strength").item.text, &entries), dressed.item.text);

    let once = changed(&dressed, json!({"remove": entries[0]})).unwrap();
    assert_eq!(names_worn(&once), ["Drum"]);
    assert!(changed(&once, json!({"remove": entries[0]})).is_err());

    dressed.item.text = renamed(&entries[1], "Gong", &[dressed.item.text.clone()]).models.remove(0);
    assert_eq!(names_worn(&dressed), ["Horn", "Gong"]);
    dressed.item.text += "// A note.";
    assert_eq!(added_items(&dressed.item), None);
}

#[test]
fn an_enchant_does_not_follow_into_another_game() {
    let dressed = changed(&wearer("mists-fury"), json!({"built_in": "dancing-steel"})).unwrap();
    let on = |name: &str| names_worn(&changed(&dressed, json!({"wearer": name})).unwrap()).len();
    assert_eq!([on("mists-arms"), on("wrath-fury")], [1, 0]);
}
