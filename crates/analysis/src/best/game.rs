//! A solved process, with the names of its states and actions.

use std::fmt;

use indexmap::IndexMap;
use procchain_builder::internal::ChoiceProcess;
use procchain_exchange::BareProcess;
use procchain_model::internal::{Explain, Setting, error};
use procchain_model::remedy;
use procchain_solver::internal::value_of_play;
use procchain_solver::{DecisionProcess, Direction, Objective, Play, best_play};
use serde::Serialize;

use crate::common::error::Error;
use crate::common::options::Options;
use crate::results::figure::Unit;

/// What the states and actions are those of.
pub(super) enum Board {
    Model(Box<ChoiceProcess>),
    Bare(Box<BareProcess>),
}

impl Board {
    fn process(&self) -> &DecisionProcess {
        match self {
            Self::Model(found) => &found.process,
            Self::Bare(bare) => &bare.process,
        }
    }
}

/// A metric as the solver takes it.
pub(super) struct Stakes {
    pub objective: Objective,
    /// What to add to a value short of the goal.
    pub offset: f64,
    pub path: String,
    pub label: String,
    pub unit: Unit,
}

/// The best play from every position.
pub struct Game {
    /// The metric's path.
    pub path: String,
    /// The metric in words.
    pub label: String,
    /// That of its values.
    pub unit: Unit,
    /// Whether the lowest is best.
    pub is_lowest: bool,
    pub(super) board: Board,
    pub(super) play: Play,
    offset: f64,
    is_goal: Vec<bool>,
}

impl fmt::Debug for Game {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Game").field("path", &self.path).finish_non_exhaustive()
    }
}

/// Where a player stands.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Position {
    /// The number of the state.
    pub state: usize,
    /// The steps taken, if there is a limit on those; and else 0.
    pub step: usize,
}

/// One action that is allowed, and what it is worth.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Move {
    /// The label of the option that it takes for each choice.
    pub options: IndexMap<String, String>,
    /// The metric if it is taken, with the best play from then on. For a mean, `None` if the goal is then not sure.
    pub value: Option<f64>,
    /// Whether a best play may take it. One that ties but gets no nearer, such as waiting for free, is not best.
    pub best: bool,
    /// Its number in the process. Not part of the stable API.
    #[doc(hidden)]
    #[serde(skip)]
    pub action: usize,
}

impl Game {
    /// Refuses a mean that has no best value from the start.
    pub(super) fn solve(board: Board, stakes: Stakes, direction: Direction, options: &Options) -> Result<Self, Error> {
        let Stakes { objective, offset, path, label, unit } = stakes;
        let play = best_play(board.process(), objective, direction, &options.solver)?;
        let mut is_goal = vec![false; play.process().states()];
        play.objective().goals().iter().for_each(|&goal| is_goal[goal] = true);
        let game = Self { path, label, unit, is_lowest: direction == Direction::Lowest, board, play, offset, is_goal };
        let value = game.value(game.start());
        if value.is_finite() {
            return Ok(game);
        }
        Err(Error::NoAnswer(if (value < 0.0) == game.is_lowest { game.unlimited() } else { never_sure() }))
    }

    fn unlimited(&self) -> procchain_model::Diagnostic {
        let report = error(format!(
            "a play can make `{}` {} without limit, by going round a cycle before it reaches the goal",
            self.path,
            if self.is_lowest { "lower" } else { "higher" }
        ));
        let report =
            if self.is_lowest { report } else { report.help(remedy!["for a cost or a wait, add ", Setting::Lowest]) };
        match self.board {
            Board::Model(_) => {
                report.help("if the game has no such cycle, forbid it with `allowed`, or give it its price")
            }
            Board::Bare(_) => report,
        }
    }

    /// The position before the first step.
    pub fn start(&self) -> Position {
        let state = match &self.board {
            Board::Model(found) => found.start,
            Board::Bare(bare) => bare.start,
        };
        Position { state, step: 0 }
    }

    /// The limit on steps, if there is one.
    pub fn steps(&self) -> Option<usize> {
        self.play.objective().steps()
    }

    /// Whether the metric is of the long run, to which no single step matters.
    pub fn is_long_run(&self) -> bool {
        matches!(self.play.objective(), Objective::Average { .. })
    }

    /// Whether the metric is a total or an average over a fight.
    pub fn is_of_fight(&self) -> bool {
        matches!(self.play.objective(), Objective::TotalOver { .. })
    }

    /// Whether the metric is the highest chance of a goal, and that is 0 there.
    pub fn is_out_of_reach(&self, position: Position) -> bool {
        let is_chance = matches!(self.play.objective(), Objective::Chance { .. } | Objective::ChanceWithin { .. });
        is_chance && !self.is_lowest && self.value(position) == 0.0
    }

    /// Whether the goal is met there.
    pub fn is_goal(&self, position: Position) -> bool {
        self.is_goal[position.state]
    }

    /// Whether the goal is met there, or the steps or a budget have run out.
    pub fn is_over(&self, position: Position) -> bool {
        let has_ended = matches!(&self.board, Board::Model(found) if found.has_ended(position.state));
        has_ended || self.is_goal(position) || Some(position.step) == self.steps()
    }

    /// The metric from there on. Of a total or an average over a fight, it is the part that is still to come.
    pub fn value(&self, position: Position) -> f64 {
        self.play.value(position.state, position.step) + if self.is_goal(position) { 0.0 } else { self.offset }
    }

    /// The metric from the start under the model's own rules, if it is of a model.
    pub(super) fn value_of_rules(&self, options: &Options) -> Result<Option<f64>, Error> {
        let Some(found) = self.of_model() else { return Ok(None) };
        let mut follow = found.rule_follower();
        let picks = |state| follow(state).map_err(Error::from);
        let value = value_of_play((&found.process, self.play.objective()), found.start, picks, &options.solver)?;
        if !value.is_finite() {
            return Err(Error::NoAnswer(error("they are not sure to reach the goal")));
        }
        Ok(Some(value + if self.is_goal(self.start()) { 0.0 } else { self.offset }))
    }

    /// The actions there, in the order of the lists; none if it is over.
    pub fn moves(&self, position: Position) -> Vec<Move> {
        if self.is_over(position) {
            return Vec::new();
        }
        let best = Vec::from_iter(self.play.best_actions(position.state, position.step));
        let describe = |action: usize| Move {
            options: self.options(position.state, action),
            value: Some(self.play.action_value(action, position.step) + self.offset).filter(|value| value.is_finite()),
            best: best.contains(&action),
            action,
        };
        self.play.process().actions_of(position.state).map(describe).collect()
    }

    /// The label of the option that an `action` of `state` takes for each choice.
    pub fn options(&self, state: usize, action: usize) -> IndexMap<String, String> {
        match &self.board {
            Board::Bare(bare) => IndexMap::from([("action".to_owned(), bare.action_label(state, action))]),
            Board::Model(found) => {
                let choices = found.rules().choices.iter().enumerate();
                choices
                    .map(|(index, choice)| (choice.name.clone(), choice.options[found.option(action, index)].clone()))
                    .collect()
            }
        }
    }

    /// Each position that `action` can lead to from `position`, with its chance.
    pub fn after(&self, position: Position, action: usize) -> impl Iterator<Item = (Position, f64)> {
        let step = self.steps().map_or(0, |_| position.step + 1);
        self.play.process().moves(action).map(move |(state, chance)| (Position { state, step }, chance))
    }

    /// The process of a model. A bare one has none.
    pub fn of_model(&self) -> Option<&ChoiceProcess> {
        if let Board::Model(found) = &self.board { Some(found) } else { None }
    }

    /// The first of the best actions.
    pub fn action(&self, position: Position) -> usize {
        self.play.action(position.state, position.step)
    }

    /// Each position that the best play can reach and in which there is something to decide, with its action. `None` if
    /// there are more than `most`.
    pub fn decisions(&self, most: usize) -> Option<Vec<(Position, usize)>> {
        let mut decisions = Vec::new();
        let is_whole = self.walk(|position| {
            let action = self.action(position);
            decisions.extend((self.play.process().actions_of(position.state).len() > 1).then_some((position, action)));
            (decisions.len() <= most).then_some(action)
        });
        is_whole.then_some(decisions)
    }

    /// Visits each position short of the end that a play can reach, nearest first. `pick` gives the play's action, or
    /// `None` to give up. Returns whether it came to the end.
    pub(super) fn walk(&self, mut pick: impl FnMut(Position) -> Option<usize>) -> bool {
        // For each state, one more than the latest step at which it has been found.
        let mut found_at = vec![0_u32; self.is_goal.len()];
        found_at[self.start().state] = 1;
        let mut waiting = std::collections::VecDeque::from([self.start()]);
        while let Some(position) = waiting.pop_front() {
            if self.is_over(position) {
                continue;
            }
            let Some(action) = pick(position) else { return false };
            let mut is_new = |next: &Position| {
                let stamp = next.step as u32 + 1;
                std::mem::replace(&mut found_at[next.state], stamp) != stamp
            };
            waiting.extend(self.after(position, action).map(|(next, _)| next).filter(&mut is_new));
        }
        true
    }
}

fn never_sure() -> procchain_model::Diagnostic {
    error("no play is sure to reach this goal, so it has no best mean")
        .help("ask for the metric `until.chance`, which is the best chance of reaching it")
}
