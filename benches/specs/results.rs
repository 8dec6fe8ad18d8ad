//! What wowsims gives, beside what the wearers give.

use procchain_analysis::{Analysis, Item, Lengths, Model, Options, Ranking, Shortlist};
use procchain_model::internal::margins_of;
use procchain_questions::catalogue::built_in;

pub const TRINKETS: &str = include_str!("../../tests/wowsims/trinkets.csv");
pub const PROBES: &str = include_str!("../../tests/wowsims/probes.csv");

/// One item on one wearer. Gains are in percent of DPS.
pub struct Row {
    pub in_wowsims: f64,
    pub gain: f64,
    pub margin: f64,
    pub is_contender: bool,
    /// Whether the item adds a margin of its own.
    pub is_unsure: bool,
}

impl Row {
    pub fn miss(&self) -> f64 {
        (self.gain - self.in_wowsims).abs()
    }
}

pub fn wearer(name: &str) -> Model {
    Model::parse(built_in(name).unwrap()).unwrap()
}

/// The items that a `table` has for `spec`, each with its gain in wowsims.
pub fn of_spec<'a>(table: &'a str, spec: &str) -> Vec<(&'a str, f64)> {
    let records = table.lines().map(|line| Vec::from_iter(line.split(',')));
    records.filter(|cells| cells[0] == spec).map(|cells| (cells[1], cells[2].parse().unwrap())).collect()
}

/// In the fights that wowsims ran.
pub fn rank(wearer: &Model, items: Vec<(String, Item)>, options: &Options) -> Ranking {
    let mut shortlist = Shortlist::new(items);
    shortlist.frame = Lengths::new(240.0, 360.0).unwrap().into();
    Analysis::of(wearer).with(options).rank(&shortlist).unwrap()
}

/// The trinkets of `spec` on `wearer`, which ranks them. The best is first.
pub fn compare(wearer: &Model, spec: &str, options: &Options) -> Vec<Row> {
    let known = of_spec(TRINKETS, spec);
    let items = Vec::from_iter(known.iter().map(|&(name, _)| (name.to_owned(), Item::open(name).unwrap())));
    let ranking = rank(wearer, items, options);
    let in_percent = |amount: f64| 100.0 * amount / ranking.base;
    let rows = ranking.rows.iter().enumerate().map(|(place, row)| Row {
        in_wowsims: known[row.candidates[0]].1,
        gain: in_percent(row.worth),
        margin: in_percent(row.margin),
        is_contender: ranking.contenders.contains(&place),
        is_unsure: row.margin > row.worth.abs() * margins_of(wearer).wearer,
    });
    rows.collect()
}

pub fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, count) = values.into_iter().fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}
