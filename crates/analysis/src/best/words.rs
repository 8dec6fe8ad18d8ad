//! Decision trees as expressions for a `rule`, and in a player's words.

use procchain_builder::internal::Reading;
use procchain_model::internal::{Choice, Rules, short};
use serde::Serialize;

use super::rules::Trees;
use super::tree::Tree;

/// The most lines of advice that a player can keep in mind.
const MAX_HABITS: usize = 12;

/// What to do about one choice, in the states that the best play reaches.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Advice {
    /// Where to take other options than the usual one.
    pub habits: Vec<Habit>,
    /// The option to take anywhere else, if it is allowed.
    pub otherwise: String,
}

/// An option, and where to take it.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Habit {
    /// Its label.
    pub option: String,
    /// Such as "star 17 to 19".
    pub at: String,
}

/// Something that a tree tests.
#[derive(Clone, Copy)]
enum Feature<'a> {
    Stacks(&'a str),
    Left(&'a str),
    ReadyIn(&'a str),
    Choice(&'a Choice),
}

impl Feature<'_> {
    /// The tests for `at_most` so much, and for more. A timer is never compared with a value above its own, since a
    /// cooldown may have been rounded up.
    fn tests(self, at_most: f64) -> [String; 2] {
        let of_timer = |timer: String| [format!("{timer} <= {at_most}"), format!("{timer} > {at_most}")];
        let of_count = |name: &str| {
            let comparison = if at_most == 0.0 { "==" } else { "<=" };
            [format!("{name} {comparison} {at_most}"), format!("{name} >= {}", at_most + 1.0)]
        };
        match self {
            Self::Stacks(name) => of_count(name),
            Self::Choice(choice) => of_count(&choice.name),
            Self::Left(buff) => of_timer(format!("left({buff})")),
            Self::ReadyIn(proc) => of_timer(format!("ready_in({proc})")),
        }
    }

    fn in_words(self, [least, most]: [f64; 2]) -> String {
        let range = if least == most { short(least) } else { format!("{} to {}", short(least), short(most)) };
        match self {
            Self::Stacks(name) => format!("{name} {range}"),
            Self::Left(buff) => format!("{range} s left on {buff}"),
            Self::ReadyIn(proc) if most == 0.0 => format!("{proc} ready"),
            Self::ReadyIn(proc) => format!("{proc} ready in {range} s"),
            Self::Choice(choice) => {
                format!("{} {}", choice.name, choice.options[least as usize..=most as usize].join(" or "))
            }
        }
    }
}

/// The trees of one model.
pub(super) struct Wording<'a> {
    features: Vec<Feature<'a>>,
}

impl<'a> Wording<'a> {
    pub fn new(rules: &'a Rules<f64>, trees: &Trees) -> Self {
        let of_reading = |reading: &Reading| match *reading {
            Reading::Stacks(buff) => Feature::Stacks(&rules.buffs[buff].name),
            Reading::Left(buff) => Feature::Left(&rules.buffs[buff].name),
            Reading::ReadyIn(proc) => Feature::ReadyIn(&rules.procs[proc].name),
        };
        Self {
            features: trees.readings.iter().map(of_reading).chain(rules.choices.iter().map(Feature::Choice)).collect(),
        }
    }

    /// An expression whose value is the option of `tree`.
    pub fn rule(&self, tree: &Tree) -> String {
        self.written(tree).0
    }

    /// That, and whether it is joined by `||`, and so needs brackets beside `&&`.
    fn written(&self, tree: &Tree) -> (String, bool) {
        let (feature, at_most, sides) = match tree {
            Tree::Leaf(leaf) => return (leaf.option.to_string(), false),
            Tree::Split { feature, at_most, sides } => (*feature, *at_most, sides),
        };
        let [is_below, is_above] = self.features[feature].tests(at_most);
        let [below, above] = sides.each_ref().map(|side| self.written(side));
        let is_condition = tree.leaves().iter().all(|(leaf, _)| leaf.option <= 1);
        let both = |test: &str, (rest, is_either): &(String, bool)| match () {
            () if *is_either => format!("{test} && ({rest})"),
            // At least and at most one number.
            () if [test.replace(">=", "<="), test.replace("<=", ">=")].contains(rest) => test.replace(['<', '>'], "="),
            () => format!("{test} && {rest}"),
        };
        match (below.0.as_str(), above.0.as_str()) {
            ("0", "1") => (is_above, false),
            ("1", "0") => (is_below, false),
            ("0", _) if is_condition => (both(&is_above, &above), false),
            (_, "0") if is_condition => (both(&is_below, &below), false),
            ("1", rest) if is_condition => (format!("{is_below} || {rest}"), true),
            (rest, "1") if is_condition => (format!("{is_above} || {rest}"), true),
            (below, above) => (format!("if({is_below}, {below}, {above})"), false),
        }
    }

    /// `None` if that would be long.
    pub fn advice(&self, choice: &Choice, tree: &Tree) -> Option<Advice> {
        let leaves = tree.leaves().into_iter();
        let mut regions = Vec::from_iter(leaves.map(|(leaf, tested)| {
            (leaf.option, Vec::from_iter(tested.into_iter().map(|feature| (feature, leaf.ranges[feature]))))
        }));
        // Neighbours along one feature make one range.
        regions.dedup_by(|later, kept| match (&later.1[..], &mut kept.1[..]) {
            ([(feature, [_, most])], [(same, [_, end])]) if later.0 == kept.0 && feature == same => {
                *end = *most;
                true
            }
            _ => false,
        });
        let regions_of = |option: usize| regions.iter().filter(|region| region.0 == option).count();
        let usual = (0..choice.options.len()).rev().max_by_key(|&option| regions_of(option))?;
        let habit = |(option, ranges): &(usize, Vec<(usize, [f64; 2])>)| Habit {
            option: choice.options[*option].clone(),
            at: Vec::from_iter(ranges.iter().map(|&(feature, range)| self.features[feature].in_words(range)))
                .join(", "),
        };
        let habits = Vec::from_iter(regions.iter().filter(|region| region.0 != usual).map(habit));
        (habits.len() <= MAX_HABITS).then(|| Advice { habits, otherwise: choice.options[usual].clone() })
    }
}
