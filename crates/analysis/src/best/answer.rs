//! The shape of an answer about the best play.

use indexmap::IndexMap;
use serde::Serialize;

use super::game::{Game, Move};
use super::words::Advice;
use crate::bare::ChainResults;
use crate::results::averages::{ChainSize, Results};
use crate::results::until::Until;

/// The play that makes a metric highest or lowest.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct Best {
    /// The path of the metric.
    pub metric: String,
    /// Whether the lowest is best.
    pub lowest: bool,
    /// The metric under the best play.
    pub value: f64,
    /// A proved bound, up to rounding, on how much better any play could be.
    pub error_bound: f64,
    /// The metric under the model's own rules. A mean has none unless those are sure to reach the goal.
    pub rule_value: Option<f64>,
    /// Each action that is allowed at the start, in the order of the lists. The long run has none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub first_moves: Option<Vec<Move>>,
    /// For each choice, an expression for its `rule`. Together they earn the `value` from this start.
    pub rules: Option<IndexMap<String, String>>,
    /// The same in words, for each choice, if that is short.
    pub advice: Option<IndexMap<String, Advice>>,
    /// The rest of the question's figures under this play, as far as they are within reach.
    pub answer: Option<Outcome>,
    /// Why some of these are missing.
    pub reasons: Vec<String>,
    /// The states that some play can reach, and the transitions of all their actions.
    pub process: ChainSize,
    /// The whole play. Not part of the stable API.
    #[doc(hidden)]
    #[serde(skip)]
    pub game: Game,
}

/// What a play comes to.
#[derive(Debug, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Outcome {
    /// The way to the goal.
    Until(Box<Until>),
    /// A fight, or the long run.
    Averages(Box<Results>),
    /// The long run of a bare process.
    Shares(Box<ChainResults>),
}

impl Best {
    /// With all that the `game` alone tells.
    pub(super) fn of(game: Game) -> Self {
        let (start, process) = (game.start(), game.play.process());
        Self {
            metric: game.path.clone(),
            lowest: game.is_lowest,
            value: game.value(start),
            error_bound: game.play.error_bound(start.state),
            rule_value: None,
            first_moves: (!game.is_long_run()).then(|| game.moves(start)),
            rules: None,
            advice: None,
            answer: None,
            reasons: Vec::new(),
            process: ChainSize { states: process.states(), transitions: process.transitions(), parts: 1 },
            game,
        }
    }
}
