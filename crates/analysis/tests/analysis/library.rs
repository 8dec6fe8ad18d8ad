//! Each built-in item, against figures that are worked out apart from the engine.
//!
//! The wearer attacks at random times, at another rate for each kind of attack, so a wrong `on` shows. A flat chance
//! then has a formula, and a small simulation follows the rest from the rules of the game.

mod facts;
mod reference;

use procchain_analysis::{Analysis, Item, Model, Options, WhenToEstimate};

use crate::model;
use facts::{BASES, CRIT, FACTS, Fact, RATES};

fn wearer() -> Model {
    let stats: String = BASES.iter().map(|(stat, base)| format!("{stat:?}: {base},")).collect();
    let trigger = |(name, rate): &(&str, f64)| {
        format!(r#"(name: "{name}", every: "1 / {rate}", timing: Random, weapon_speed: 3),"#)
    };
    model(&format!(
        r#"(params: {{"gear_haste": 3000, "gear_crit": 2000, "gear_mastery": 1000, "meta_gem_rate": 1.5}},
            stats: {{{stats}}}, triggers: [{}], buffs: [(name: "locked", duration: 15)],
            procs: [(name: "critical", roll: Chance({CRIT}))])"#,
        RATES.iter().map(trigger).collect::<String>()
    ))
}

#[test]
fn all_the_items_of_one_game_can_be_worn_together() {
    for game in ["mists", "wrath"] {
        let items = Item::built_in_names().map(|name| Item::open(name).unwrap());
        let items = Vec::from_iter(items.filter(|item| item.tags().any(|tag| tag == game)));
        assert!(wearer().wearing(&items).unwrap().proc_names().count() > items.len());
    }
}

#[test]
fn each_item_gives_what_its_facts_say() {
    let mut names = Vec::from_iter(FACTS.iter().map(|fact| fact.name));
    names.sort_unstable();
    assert!(names.len() >= 60 && names.into_iter().eq(Item::built_in_names()));
    let mut options = Options::default();
    options.estimates.when = WhenToEstimate::Always;
    options.estimates.precision = Some(5e-4);
    FACTS.iter().for_each(|fact| check(fact, &options));
}

fn check(fact: &Fact, options: &Options) {
    let dressed = wearer().wearing(&[Item::open(fact.name).unwrap()]).unwrap();
    let found = Analysis::of(&dressed).with(options).long_run().unwrap();
    let errors = found.standard_errors.unwrap();
    let (stacks, error_of_stacks) = reference::mean_stacks(fact);
    let amount = |entries: &[(&str, f64)], stat: &str| {
        entries.iter().filter(|entry| entry.0 == stat).map(|entry| entry.1).sum::<f64>()
    };
    let assert_agree = |what: &str, [found, error]: [f64; 2], passive: f64, per_stack: f64| {
        let expected = passive + per_stack * stacks;
        let tolerance = 4.5 * error.hypot(per_stack * error_of_stacks) + 1e-9;
        assert!(
            (found - expected).abs() <= tolerance,
            "{}: {what} is {found}, expected {expected} ± {tolerance}",
            fact.name
        );
    };
    for (stat, base) in BASES {
        let figure = [found.averages.stats[stat], errors.stats[stat]];
        assert_agree(stat, figure, base + amount(fact.passive, stat), amount(fact.gives, stat));
    }
    let damage = [&found.averages, &errors].map(|side| side.gains.get("damage").map_or(0.0, |gain| gain.per_minute));
    assert_agree("damage", damage, 0.0, amount(fact.gives, "damage"));
}
