//! The five stand-in wearers: their stat weights, and that they can wear all that fits at once.

use procchain_analysis::{Analysis, Item, Model, Options, Shortlist};
use procchain_model::Source;

fn wearer(name: &str) -> Model {
    let path = format!("{}/../../models/{name}.ron", env!("CARGO_MANIFEST_DIR"));
    Model::load(Source::new(name, &std::fs::read_to_string(path).unwrap()), &[]).unwrap()
}

fn roughly() -> Options {
    let mut options = Options::default();
    options.estimates.precision = Some(1e-2);
    options
}

/// The weights of wowsims/mop at 96bef86, in `ui/<spec>/presets.ts`. Hit and expertise are taken to be at their caps.
#[test]
fn the_mists_wearers_have_the_published_stat_weights() {
    let secondary = |[haste, crit, mastery]: [f64; 3]| {
        [("haste_rating", haste), ("crit_rating", crit), ("mastery_rating", mastery)]
    };
    for (name, main, others) in [
        ("mists-strength", &[("strength", 1.0), ("attack_power", 0.45)][..], secondary([0.32, 0.59, 0.39])),
        ("mists-agility", &[("agility", 1.0)], secondary([0.39, 0.29, 0.32])),
        ("mists-intellect", &[("intellect", 1.23), ("spell_power", 1.0)], secondary([0.6, 0.49, 0.47])),
    ] {
        let published = [main, &others].concat();
        let gem = |stat: &str| Item::parse(&format!(r#"Item(adds: {{"{stat}": 1000}})"#)).unwrap();
        let mut shortlist = Shortlist::new(published.iter().map(|&(stat, _)| (stat, gem(stat))));
        shortlist.frame.length = Some(20.0);
        let mut rows = Analysis::of(&wearer(name)).with(&roughly()).rank(&shortlist).unwrap().rows;
        rows.sort_by_key(|row| row.candidates[0]);
        for (row, (stat, weight)) in rows.iter().zip(&published) {
            let found = row.worth / rows[0].worth * published[0].1;
            assert!((found / weight - 1.0).abs() < 0.1, "{name} gives {stat} {found}");
        }
    }
}

#[test]
fn a_wearer_can_wear_all_of_its_game_that_fits_at_once_and_each_item_fits_one() {
    let mut homeless = Vec::from_iter(Item::built_in_names());
    for name in ["mists-strength", "mists-agility", "mists-intellect", "wrath-melee", "wrath-caster"] {
        let wearer = wearer(name);
        let mut fitting = Vec::new();
        for label in Item::built_in_names() {
            let item = Item::open(label).unwrap();
            let is_of_its_game = item.tags().any(|tag| name.starts_with(tag));
            if let (Ok(alone), true) = (wearer.wearing(std::slice::from_ref(&item)), is_of_its_game) {
                assert!(alone.warnings().is_empty(), "{label} on {name}: {}", alone.warnings()[0]);
                homeless.retain(|other| *other != label);
                fitting.push(item);
            }
        }
        let laden = wearer.wearing(&fitting).unwrap();
        let damage = |model: &Model| {
            let fight = Analysis::of(model).with(&roughly()).fight(20.0).unwrap();
            fight.averages.gains["damage"].per_minute
        };
        assert!(damage(&laden) > damage(&wearer), "{name}");
    }
    assert_eq!(homeless, [""; 0]);
}
