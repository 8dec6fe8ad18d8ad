//! The three figures of a spec's table that are fitted.

use procchain_analysis::{Item, Model, Options};
use procchain_questions::catalogue::SPECS;

use crate::results::{PROBES, Row, compare, mean, of_spec, rank, wearer};

/// Each rough wearer, and the spec that it stands in for.
const STAND_INS: [[&str; 2]; 5] = [
    ["mists-strength", "mists-arms"],
    ["mists-agility", "mists-combat"],
    ["mists-intellect", "mists-frost-mage"],
    ["wrath-melee", "wrath-fury"],
    ["wrath-caster", "wrath-fire"],
];

/// A spec has only a few results, so its misses are pooled with so many of the usual size.
const USUAL_MISSES: f64 = 3.0;

/// So many root mean squares hold five in six of a normal distribution.
const FIVE_IN_SIX: f64 = 1.38;

const FITTED: [&str; 2] = ["opener_worth", "snapshot_worth"];

fn precisely() -> Options {
    let mut options = Options::default();
    options.estimates.precision = Some(3e-5);
    options
}

fn with_fitted(wearer: &Model, values: [f64; 2]) -> Model {
    wearer.with_values(&[(FITTED[0], values[0]), (FITTED[1], values[1])]).unwrap()
}

/// The gains of the two probes, in percent.
fn probed(wearer: &Model) -> [f64; 2] {
    [include_str!("../../tests/wowsims/opener.ron"), include_str!("../../tests/wowsims/rppm.ron")].map(|text| {
        let ranking = rank(wearer, vec![("probe".to_owned(), Item::parse(text).unwrap())], &precisely());
        100.0 * ranking.rows[0].worth / ranking.base
    })
}

/// The values of `FITTED` at which both probes gain what they do in wowsims, by Newton's method. The gains are all but
/// linear in them, so two steps are enough. No proc is worth less for being kept, so the second stops at 0.
fn fit_to_probes(wearer: &Model, wanted: [f64; 2]) -> [f64; 2] {
    const NUDGE: f64 = 0.2;
    let step = |[opener, snapshot]: [f64; 2]| {
        let [here, by_opener, by_snapshot] =
            [[opener, snapshot], [opener + NUDGE, snapshot], [opener, snapshot + NUDGE]]
                .map(|values| probed(&with_fitted(wearer, values)));
        let [a, b] = [by_opener, by_snapshot].map(|there| [0, 1].map(|probe| (there[probe] - here[probe]) / NUDGE));
        let short = [0, 1].map(|probe| wanted[probe] - here[probe]);
        let more_snapshot = ((a[0] * short[1] - a[1] * short[0]) / (a[0] * b[1] - a[1] * b[0])).max(-snapshot);
        [opener + (short[0] - b[0] * more_snapshot) / a[0], snapshot + more_snapshot]
    };
    step(step([1.0, 0.0])).map(|value| (100.0 * value).round() / 100.0)
}

/// The squares of the misses as shares of the gains, but for those of items that have a margin of their own.
fn squared_misses<'a>(rows: impl IntoIterator<Item = &'a Row>) -> Vec<f64> {
    rows.into_iter().filter(|row| !row.is_unsure).map(|row| (row.miss() / row.gain).powi(2)).collect()
}

/// The margin that some `rows` call for, where the mean squared miss of all specs is `usual`.
fn margin<'a>(rows: impl IntoIterator<Item = &'a Row>, usual: f64) -> f64 {
    let own = squared_misses(rows);
    FIVE_IN_SIX * ((own.iter().sum::<f64>() + USUAL_MISSES * usual) / (own.len() as f64 + USUAL_MISSES)).sqrt()
}

/// Prints the fitted figures of each wearer.
pub fn print() {
    let fitted = |spec: &&str| match of_spec(PROBES, spec)[..] {
        [(_, opener), (_, rppm)] => with_fitted(&wearer(spec), fit_to_probes(&wearer(spec), [opener, rppm])),
        _ => wearer(spec),
    };
    let wearers = Vec::from_iter(SPECS.iter().map(fitted));
    let all_rows = Vec::from_iter(wearers.iter().zip(SPECS).map(|(wearer, spec)| compare(wearer, spec, &precisely())));
    let usual = mean(squared_misses(all_rows.iter().flatten()));
    for ((spec, wearer), rows) in SPECS.iter().zip(&wearers).zip(&all_rows) {
        let values = FITTED.iter().filter_map(|name| Some(format!(" {name}: {},", wearer.param(name)?)));
        println!("{spec}:{} margin: {:.0}", values.collect::<String>(), 100.0 * margin(rows, usual));
    }
    for [name, spec] in STAND_INS {
        let rows = compare(&wearer(name), spec, &precisely());
        println!("{name}: margin: {:.0}", 100.0 * FIVE_IN_SIX * mean(squared_misses(&rows)).sqrt());
    }

    let left_out = all_rows.iter().flat_map(|rows| (0..rows.len()).map(move |place| (rows, place)));
    let is_within = left_out.filter(|(rows, place)| !rows[*place].is_unsure).map(|(rows, place)| {
        let others = rows[..place].iter().chain(&rows[place + 1..]);
        f64::from(rows[place].miss() <= margin(others, usual) * rows[place].gain)
    });
    println!("within a margin that was fitted without that result: {:.0}%", 100.0 * mean(is_within));
}
