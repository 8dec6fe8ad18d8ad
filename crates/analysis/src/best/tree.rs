//! A small decision tree that takes a good option in every one of some states.
//!
//! It is grown greedily, by the split that leaves the least entropy. Where several options are good, a state counts for
//! the one that is good most widely, so ties keep the tree small. That is dtControl's method (Ashok and others, HSCC
//! 2020).

use procchain_model::internal::Set;
use rustc_hash::FxHashMap;

/// States that read alike, and the options that are good in all of them.
pub(super) struct Example {
    /// The value of each *feature*, which is something that a rule can read.
    pub features: Vec<f64>,
    pub good: Set,
}

pub(super) enum Tree {
    Leaf(Leaf),
    /// With the trees for a feature of at most that, and for more.
    Split {
        feature: usize,
        at_most: f64,
        sides: Box<[Self; 2]>,
    },
}

pub(super) struct Leaf {
    pub option: usize,
    /// The least and the most of each feature among its examples.
    pub ranges: Vec<[f64; 2]>,
}

impl Tree {
    /// `None` if it would have more than `most` leaves. No two `examples` have the same features.
    pub fn learn(examples: &[Example], options: usize, mut most: usize) -> Option<Self> {
        Self::grow(examples.iter().collect(), options, &mut most)
    }

    fn grow(examples: Vec<&Example>, options: usize, leaves_left: &mut usize) -> Option<Self> {
        let good_in_all = examples.iter().fold(Set::from_iter(0..options), |good, example| good & example.good);
        if let Some(option) = good_in_all.iter().next() {
            *leaves_left = leaves_left.checked_sub(1)?;
            return Some(Self::Leaf(Leaf { option, ranges: ranges(&examples) }));
        }
        let (feature, at_most) = best_split(&examples, options)?;
        let (below, above) = examples.into_iter().partition(|example| example.features[feature] <= at_most);
        let sides = [Self::grow(below, options, leaves_left)?, Self::grow(above, options, leaves_left)?];
        Some(Self::Split { feature, at_most, sides: Box::new(sides) })
    }

    pub fn option(&self, features: &[f64]) -> usize {
        match self {
            Self::Leaf(leaf) => leaf.option,
            Self::Split { feature, at_most, sides } => {
                sides[usize::from(features[*feature] > *at_most)].option(features)
            }
        }
    }

    /// Each leaf, the lower sides first, with the features that are tested on the way to it.
    pub fn leaves(&self) -> Vec<(&Leaf, Vec<usize>)> {
        match self {
            Self::Leaf(leaf) => vec![(leaf, Vec::new())],
            Self::Split { feature, sides, .. } => {
                let mut leaves = Vec::from_iter(sides.iter().flat_map(Self::leaves));
                for (_, tested) in &mut leaves {
                    if let Err(place) = tested.binary_search(feature) {
                        tested.insert(place, *feature);
                    }
                }
                leaves
            }
        }
    }
}

fn ranges(examples: &[&Example]) -> Vec<[f64; 2]> {
    let range = |feature: usize| {
        let values = examples.iter().map(|example| example.features[feature]);
        values.fold([f64::INFINITY, f64::NEG_INFINITY], |[least, most], value| [least.min(value), most.max(value)])
    };
    (0..examples.first().map_or(0, |example| example.features.len())).map(range).collect()
}

/// Some examples: how many count for each option, and the options that are good in all.
#[derive(Clone)]
struct Tally {
    counts: Vec<f64>,
    good: Set,
}

impl Tally {
    fn new(options: usize) -> Self {
        Self { counts: vec![0.0; options], good: (0..options).collect() }
    }

    fn take_in(&mut self, other: &Self) {
        self.counts.iter_mut().zip(&other.counts).for_each(|(count, more)| *count += more);
        self.good = self.good & other.good;
    }

    /// That of all its examples together. It is 0 if one leaf would serve them.
    fn entropy(&self) -> f64 {
        let all: f64 = self.counts.iter().sum();
        let of_option = |&count: &f64| if count > 0.0 { count * (all / count).ln() } else { 0.0 };
        if self.good.is_empty() { self.counts.iter().map(of_option).sum() } else { 0.0 }
    }
}

/// A feature, and the most of it on the lower side. Of equal splits, the first wins.
fn best_split(examples: &[&Example], options: usize) -> Option<(usize, f64)> {
    let mut good_in = vec![0_usize; options];
    examples.iter().flat_map(|example| example.good.iter()).for_each(|option| good_in[option] += 1);
    let widest = |example: &&Example| example.good.iter().max_by_key(|&option| good_in[option]).unwrap_or(0);
    let counts_for = Vec::from_iter(examples.iter().map(widest));

    let mut splits = Vec::new();
    for feature in 0..examples.first()?.features.len() {
        let mut by_value: FxHashMap<u64, Tally> = FxHashMap::default();
        for (example, &option) in examples.iter().zip(&counts_for) {
            let tally = by_value.entry(example.features[feature].to_bits()).or_insert_with(|| Tally::new(options));
            tally.counts[option] += 1.0;
            tally.good = tally.good & example.good;
        }
        let mut by_value = Vec::from_iter(by_value.into_iter().map(|(bits, tally)| (f64::from_bits(bits), tally)));
        by_value.sort_by(|a, b| a.0.total_cmp(&b.0));
        let running = |so_far: &mut Tally, (_, tally): &(f64, Tally)| {
            so_far.take_in(tally);
            Some(so_far.entropy())
        };
        let below = by_value.iter().scan(Tally::new(options), running);
        let above = Vec::from_iter(by_value[1..].iter().rev().scan(Tally::new(options), running));
        let entropies = below.zip(above.iter().rev()).map(|(below, above)| below + above);
        splits.extend(entropies.zip(&by_value).map(|(entropy, (value, _))| (entropy, feature, *value)));
    }
    splits.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, feature, at_most)| (feature, at_most))
}
