//! Estimated rankings and ranges of lengths, against exact ones.

use procchain_analysis::{Analysis, Axis, Item, Lengths, Model, Options, Shortlist, WhenToEstimate};

use crate::{assert_near, model};

fn wearer() -> Model {
    model(r#"(tick: 1, stats: {"power": 100}, flows: {"damage": "power"}, procs: [(name: "hit", roll: Chance(0.5))])"#)
}

fn trinket(size: u32) -> Item {
    let text = format!(
        r#"Item(multiplies: {{"power": "1 + {size}% * surge"}}, buffs: [(name: "surge", duration: 3)],
            procs: [(name: "spark", attempt_chance: "hit", roll: Chance(0.4), cooldown: {},
                     on_proc: [Apply("surge")])])"#,
        4 + size % 5
    );
    Item::parse(&text).unwrap()
}

fn estimated() -> Options {
    let mut options = Options::default();
    options.estimates.when = WhenToEstimate::Always;
    options
}

/// Nine items make 36 pairs, which is enough for some to stay rough.
#[test]
fn estimated_pairs_are_within_their_errors_and_the_best_ten_are_fine() {
    let wearer = wearer();
    let mut shortlist = Shortlist::new((1..=9).map(|size| (size.to_string(), trinket(size))));
    shortlist.take = 2;
    shortlist.frame = Lengths::new(30.0, 54.0).unwrap().into();
    let exact = Analysis::of(&wearer).rank(&shortlist).unwrap();
    let found = Analysis::of(&wearer).with(&estimated()).rank(&shortlist).unwrap();
    assert_eq!(found.rows.len(), 36);
    for (place, row) in found.rows.iter().enumerate() {
        let (true_place, truth) =
            exact.rows.iter().enumerate().find(|(_, other)| other.candidates == row.candidates).unwrap();
        let error = row.standard_error.unwrap();
        assert_near(row.worth, truth.worth, 4.5 * error);
        assert!(place >= 10 || error < 1e-4 * found.base, "{row:?}");
        assert!((row.places[0]..=row.places[1]).contains(&(true_place + 1)), "{row:?} is truly at {true_place}");
    }
}

/// The first two are pooled into one estimate. A total and a ratio cannot be, and get one for each length.
#[test]
fn a_range_of_lengths_is_the_mean_of_its_fights_whether_estimated_or_not() {
    let dressed = wearer().wearing(&[trinket(50)]).unwrap();
    let lengths = Lengths::new(2.0, 14.0).unwrap();
    for metric in
        ["buffs.surge.uptime", "gains.damage.per_minute", "gains.damage.total", "procs.hit.chance_per_attempt"]
    {
        let each = Axis::new("length", (0..25).map(|step| 2.0 + f64::from(step) / 2.0));
        let fights = Analysis::of(&dressed).sweep(&[each], &[metric], procchain_analysis::Horizon::LongRun).unwrap();
        let expected = fights.iter().map(|row| row.metrics[metric].unwrap()).sum::<f64>() / 25.0;
        let exact = Analysis::of(&dressed).sweep(&[], &[metric], lengths).unwrap().remove(0);
        assert_near(exact.metrics[metric].unwrap(), expected, 1e-12 * expected);

        let mut options = estimated();
        options.estimates.precision = Some(1e-3);
        let found = Analysis::of(&dressed).with(&options).sweep(&[], &[metric], lengths).unwrap().remove(0);
        let error = found.standard_errors.unwrap()[metric].unwrap();
        assert!(error < 1e-2 * expected, "{metric}");
        assert_near(found.metrics[metric].unwrap(), expected, 4.5 * error);
    }
}

/// Only what bears on the damage is simulated. Here that is the swing and the crit on it, and not the cast or its proc.
#[test]
fn a_row_with_triggers_keeps_all_that_bears_on_its_metric() {
    let wearer = model(
        r#"(triggers: [(name: "swing", every: 2), (name: "cast", every: 0.3)], stats: {"power": 100},
            flows: {"damage": "power"},
            procs: [(name: "hit", on: ["swing"], roll: Chance(0.5)), (name: "idle", on: ["cast"], roll: Chance(0.5))])"#,
    );
    let charm = Item::parse(
        r#"Item(adds: {"power": "60 * surge"}, buffs: [(name: "surge", duration: 1)],
            procs: [(name: "spark", on: ["swing"], attempt_chance: "hit", roll: Chance(0.4), on_proc: [Apply("surge")])])"#,
    );
    let mut shortlist = Shortlist::new([("charm", charm.unwrap())]);
    shortlist.frame.length = Some(20.0);
    let row = Analysis::of(&wearer).rank(&shortlist).unwrap().rows.remove(0);
    // A fifth of the swings give 60 more damage, and there are 30 a minute.
    assert_near(row.worth, 0.2 * 60.0 * 30.0, 4.0 * row.standard_error.unwrap());
}

/// The rows of a wearer with a wide margin get too few fights for each stream to have all 25 lengths. The worth of a
/// buff at the pull falls fourfold across those, so any length that was favoured would show.
#[test]
fn a_sample_of_the_lengths_has_the_mean_of_all() {
    let wearer = model(
        r#"(margin: "10%", triggers: [(name: "swing", every: 0.4)], stats: {"power": 0}, flows: {"damage": "power"},
            procs: [(name: "hit", roll: Chance(1))])"#,
    );
    let potion = Item::parse(
        r#"Item(adds: {"power": "surge"}, buffs: [(name: "surge", duration: 10)],
            procs: [(name: "drink", roll: Chance(1), cooldown: 1000, on_proc: [Apply("surge")])])"#,
    );
    let mut shortlist = Shortlist::new([("potion", potion.unwrap())]);
    shortlist.frame = Lengths::new(80.0, 320.0).unwrap().into();
    let expected = (8..=32).map(|tens| 60.0 / f64::from(tens)).sum::<f64>() / 25.0;
    let row = Analysis::of(&wearer).rank(&shortlist).unwrap().rows.remove(0);
    assert!(row.standard_error.unwrap() < 0.02 * expected);
    assert_near(row.worth, expected, 4.0 * row.standard_error.unwrap());
}

#[test]
fn a_row_with_triggers_may_depend_on_none_of_them() {
    let wearer = model(
        r#"(triggers: [(name: "swing", every: 2)], stats: {"power": 100}, flows: {"damage": "power"},
            procs: [(name: "hit", roll: Chance(0.5))])"#,
    );
    let mut shortlist = Shortlist::new([("ring", Item::parse(r#"Item(adds: {"power": 5})"#).unwrap())]);
    shortlist.frame.length = Some(20.0);
    assert_near(Analysis::of(&wearer).rank(&shortlist).unwrap().rows[0].worth, 5.0 * 60.0, 1e-6);
}
