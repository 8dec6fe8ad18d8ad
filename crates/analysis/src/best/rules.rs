//! The best play as a decision tree for each choice, which reads only what a `rule` can.
//!
//! The trees are learnt from the states that one best play reaches. Where they break a tie another way, they may reach
//! other states, and go wrong there. So they are followed, each state that they meet is added, and they are learnt
//! again, until they take a best action wherever they go.

use indexmap::IndexMap;
use procchain_builder::internal::{ChoiceProcess, Reading};
use procchain_model::internal::Set;

use super::game::{Game, Position};
use super::tree::{Example, Tree};

/// No tree with more leaves can be written within the limit on a rule's length.
const MAX_LEAVES: usize = 200;

/// The most rounds of learning. Each adds states, and few games take more than three.
const MAX_ROUNDS: usize = 40;

/// How many more leaves a tree may have for also telling where an option is not allowed. Two make "17 to 19" of "always".
const LEAVES_FOR_PLAINNESS: usize = 2;

/// Why a play has no rules.
#[derive(Clone, Copy)]
pub(super) enum NoRules {
    /// It differs with the steps that are left.
    ReadsTime,
    /// It differs between states that no rule can tell apart.
    ReadsMore,
    TooLong,
}

/// One tree for each choice. Its features are the `readings`, and then the options of the earlier choices.
pub(super) struct Trees {
    pub readings: Vec<Reading>,
    pub trees: Vec<Tree>,
}

/// Whether a tree must itself keep to the options that are allowed. One that need not leaves that to the model, which
/// takes the first allowed option in place of any other.
#[derive(Clone, Copy, PartialEq)]
enum Manner {
    Plain,
    Short,
}

impl Trees {
    pub fn of(game: &Game, found: &ChoiceProcess) -> Result<Self, NoRules> {
        let short = Learner::new(game, found).learn(Manner::Short, &|_| MAX_LEAVES)?;
        let most = |choice: usize| short.trees[choice].leaves().len() + LEAVES_FOR_PLAINNESS;
        Ok(Learner::new(game, found).learn(Manner::Plain, &most).unwrap_or(short))
    }
}

struct Learner<'a> {
    game: &'a Game,
    found: &'a ChoiceProcess,
    /// Each state that has been met, with the actions that were best each time.
    met: IndexMap<usize, Vec<usize>, rustc_hash::FxBuildHasher>,
}

impl<'a> Learner<'a> {
    fn new(game: &'a Game, found: &'a ChoiceProcess) -> Self {
        Self { game, found, met: IndexMap::default() }
    }

    /// The tree of each choice has at `most` so many leaves.
    fn learn(mut self, manner: Manner, most: &dyn Fn(usize) -> usize) -> Result<Trees, NoRules> {
        let mut trees = Vec::new();
        for _ in 0..MAX_ROUNDS {
            if self.follow(&trees)? {
                return Ok(Trees { readings: self.found.readings(), trees });
            }
            trees.clear();
            for (index, choice) in self.found.rules().choices.iter().enumerate() {
                let examples = self.examples(&trees, manner)?;
                trees.push(Tree::learn(&examples, choice.options.len(), most(index)).ok_or(NoRules::TooLong)?);
            }
        }
        Err(NoRules::TooLong)
    }

    /// Follows the `trees` where they take a best action, and some best play elsewhere. Returns whether they always do.
    fn follow(&mut self, trees: &[Tree]) -> Result<bool, NoRules> {
        let game = self.game;
        let mut always_best = !trees.is_empty();
        let is_whole = game.walk(|Position { state, step }| {
            let best = Vec::from_iter(game.play.best_actions(state, step));
            let ruled = self.narrowed(state, trees).1.into_iter().find(|action| best.contains(action));
            always_best &= ruled.is_some();
            let good = self.met.entry(state).or_insert_with(|| best.clone());
            good.retain(|action| best.contains(action));
            good.first().map(|&first| ruled.unwrap_or(first))
        });
        if is_whole { Ok(always_best) } else { Err(NoRules::ReadsTime) }
    }

    /// The features of `state` once the `trees` have made the first choices, and the actions that are then left.
    fn narrowed(&self, state: usize, trees: &[Tree]) -> (Vec<f64>, Vec<usize>) {
        let mut features = Vec::new();
        self.found.read(state, |_, value| features.push(value));
        let mut actions = Vec::from_iter(self.found.process.actions_of(state));
        for (choice, tree) in trees.iter().enumerate() {
            let (named, option_of) = (tree.option(&features), |action| self.found.option(action, choice));
            let taken =
                if actions.iter().any(|&action| option_of(action) == named) { named } else { option_of(actions[0]) };
            actions.retain(|&action| option_of(action) == taken);
            features.push(taken as f64);
        }
        (features, actions)
    }

    /// Those for the choice after the `earlier` ones.
    fn examples(&self, earlier: &[Tree], manner: Manner) -> Result<Vec<Example>, NoRules> {
        let choice = earlier.len();
        let all = Set::from_iter(0..self.found.rules().choices[choice].options.len());
        let mut examples = Vec::new();
        for (&state, good) in &self.met {
            let (features, actions) = self.narrowed(state, earlier);
            let options = |only_good: bool| {
                let actions = actions.iter().filter(|action| !only_good || good.contains(action));
                Set::from_iter(actions.map(|&action| self.found.option(action, choice)))
            };
            let (good, free) = (options(true), if manner == Manner::Short { options(false) } else { all });
            examples.extend((good != free).then_some(Example { features, good }));
        }
        examples.sort_unstable_by(|a, b| a.features.partial_cmp(&b.features).expect("features are finite"));
        examples.dedup_by(|later, kept| {
            let is_alike = later.features == kept.features;
            kept.good = if is_alike { kept.good & later.good } else { kept.good };
            is_alike
        });
        if examples.iter().any(|example| example.good.is_empty()) { Err(NoRules::ReadsMore) } else { Ok(examples) }
    }
}
