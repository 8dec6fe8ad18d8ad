//! One turn of a best play, for a player who follows it in the game.
//!
//! Each *outcome* of a move is a button. Its `data-taps` is the whole history that pressing it would make.

use procchain_analysis::Move;
use procchain_analysis::internal::{Game, Position, Unit};
use procchain_builder::internal::ChoiceProcess;
use procchain_model::internal::{count, counted, short};

use super::html::{self, Accuracy, Card};
use crate::svg::escape;
use crate::text::{best, grouped, rough_percent};

/// The most moves, and the most outcomes of each, that a phone has room for.
const MAX_MOVES: usize = 16;
const MAX_OUTCOMES: usize = 32;

pub struct Turn<'a> {
    pub game: &'a Game,
    pub process: &'a ChoiceProcess,
    pub position: Position,
    /// The number of steps that have been tapped, and the history without the last.
    pub taken: usize,
    pub undone: String,
    /// The history after a step to a position.
    pub history_to: &'a dyn Fn(Position) -> String,
}

impl Turn<'_> {
    pub fn to_html(&self) -> String {
        let mut moves = self.game.moves(self.position);
        let heading = html::verdict(&self.advice(&moves)) + &html::paragraph(&self.standing());
        let left_out = (moves.len() > MAX_MOVES).then(|| {
            moves.sort_by_key(|taken| !taken.best);
            html::aside(&format!("{} more moves are not shown.", count(moves.len() - MAX_MOVES)))
        });
        let shown: String = moves.iter().take(MAX_MOVES).map(|taken| self.of_move(taken, moves.len() > 1)).collect();
        let back = match self.taken {
            0 => String::new(),
            _ => format!("<p>{} {}</p>\n", button(&self.undone, "Undo", ""), button("", "Back to the start", "")),
        };
        let prompt = (!moves.is_empty()).then(|| html::aside("Make a move in the game, then tap what happened."));
        [heading, prompt.unwrap_or_default(), shown, left_out.unwrap_or_default(), back, self.value()].concat()
    }

    fn advice(&self, moves: &[Move]) -> String {
        let best = Vec::from_iter(moves.iter().filter(|taken| taken.best).take(MAX_MOVES).map(best::options));
        match () {
            () if self.game.is_goal(self.position) => "The goal is reached.".to_owned(),
            () if self.process.has_ended(self.position.state) => "The budget is spent.".to_owned(),
            () if moves.is_empty() => "No steps are left.".to_owned(),
            () if self.game.is_out_of_reach(self.position) => "No play can reach the goal from here.".to_owned(),
            () if best.is_empty() => "No play is sure to reach the goal from here.".to_owned(),
            () if moves.len() == 1 => "There is nothing to decide here: go on.".to_owned(),
            () if moves.iter().all(|taken| taken.best) => "Every move is as good here.".to_owned(),
            () => format!("Best move: {}", best.join(", or ")),
        }
    }

    fn standing(&self) -> String {
        let left = self.game.steps().map(|steps| format!(", with {} left", count(steps - self.position.step)));
        let steps = counted(count(self.taken), "step") + &left.unwrap_or_default();
        if self.process.has_ended(self.position.state) {
            return format!("After {steps}.");
        }
        let facts = self.process.facts(self.position.state);
        let facts = Vec::from_iter(facts.iter().map(|(name, value)| format!("{name} {}", short(*value))));
        format!("After {steps}: {}.", facts.join(", "))
    }

    fn value(&self) -> String {
        let value = self.game.value(self.position);
        let detail = match () {
            () if self.game.is_long_run() => "in the long run, with the best play",
            () if self.game.is_of_fight() => "the part still to come, on average with the best play",
            () if self.game.unit == Unit::Share => "from here, with the best play",
            () => "from here, on average with the best play",
        };
        let card = || Card {
            name: self.game.label.clone(),
            value: best::value(self.game, value),
            accuracy: Accuracy::Unstated,
            detail: detail.to_owned(),
        };
        html::cards((value.is_finite() && !self.game.is_over(self.position)).then(card))
    }

    fn of_move(&self, taken: &Move, has_rivals: bool) -> String {
        let mut outcomes = Vec::from_iter(self.game.after(self.position, taken.action));
        outcomes.sort_by(|a, b| b.1.total_cmp(&a.1));
        let left_out = outcomes.drain(MAX_OUTCOMES.min(outcomes.len())..).count();
        let left_out = (left_out > 0).then(|| html::aside(&format!("{} rarer ones are not shown.", count(left_out))));
        // In the order of their stacks, a failure and a success keep their sides from move to move and turn to turn.
        let stacks = |next: &Position| match self.process.has_ended(next.state) {
            true => vec![u64::MAX],
            false => Vec::from_iter(self.process.facts(next.state).iter().map(|fact| fact.1 as u64)),
        };
        outcomes.sort_by_cached_key(|(next, _)| stacks(next));
        let outcomes = Vec::from_iter(outcomes.into_iter().map(|(next, chance)| (self.change(next), next, chance)));
        let press = |(change, next, chance): &(String, Position, f64)| {
            // What no rule can read, such as the memory of a roll, may be all that tells two apart.
            let is_ambiguous = outcomes.iter().filter(|other| other.0 == *change).count() > 1;
            let text = if is_ambiguous { self.process.label(next.state) } else { change.clone() };
            button(&(self.history_to)(*next), &text, &rough_percent(*chance))
        };
        let verdict = has_rivals.then(|| best::verdict(self.game, taken, self.game.value(self.position)));
        format!(
            "<section class=\"move{}\">\n<h2>{} <small>{}</small></h2>\n{}{}</section>\n",
            if taken.best { " best" } else { "" },
            escape(&best::options(taken)),
            escape(&grouped(&verdict.unwrap_or_default())),
            outcomes.iter().map(press).collect::<String>(),
            left_out.unwrap_or_default()
        )
    }

    /// What is different at the `next` position.
    fn change(&self, next: Position) -> String {
        if self.process.has_ended(next.state) {
            return if self.game.is_goal(next) { "the goal is reached" } else { "the budget is spent" }.to_owned();
        }
        let pairs = self.process.facts(self.position.state).into_iter().zip(self.process.facts(next.state));
        let changes = pairs.filter(|(now, then)| now.1 != then.1);
        let changes = changes.map(|((name, now), (_, then))| format!("{name} {} → {}", short(now), short(then)));
        let label = self.process.label(next.state);
        match Vec::from_iter(changes).join("\n") {
            changes if !changes.is_empty() => changes,
            _ if label == self.process.label(self.position.state) => "no change".to_owned(),
            // Only what no rule can read has changed, such as a count of misses.
            _ => label,
        }
    }
}

fn button(history: &str, text: &str, note: &str) -> String {
    let note = if note.is_empty() { String::new() } else { format!(" <small>{}</small>", escape(note)) };
    format!("<button type=\"button\" data-taps=\"{}\">{}{note}</button>\n", escape(history), escape(text))
}
