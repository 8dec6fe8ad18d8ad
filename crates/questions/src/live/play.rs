//! The view that advises as the user plays.
//!
//! The form's `taps` are the *history*: a *mark* for each state that the user has come to since the start. The best
//! play is found once and kept, so a tap only looks it up.

use std::cell::RefCell;

use procchain_analysis::internal::{Game, Position, Quantity};
use procchain_analysis::{Error, Model};
use procchain_builder::internal::ChoiceProcess;
use procchain_model::internal::{count, counted, error, rules_of, with_starts};
use procchain_render::report::html;
use procchain_render::report::play::Turn;
use serde_json::{Value, json};

use super::asked::Asked;
use super::controls::Controls;
use super::shown::Shown;
use super::single::{aim, entries, fight_length};
use super::work::{Form, field};
use crate::answer::Answer;
use crate::ask::best::Question;
use crate::bare::Subject;
use crate::framing::{FrameFlags, GoalFlags, GoalStates};
use crate::numbers::Fights;

/// The most states. They take about the memory of the largest chain that the other views allow.
const MAX_STATES: usize = 2_000_000;

struct Solved {
    /// All of the work that the play depends on.
    question: Value,
    game: Game,
    /// The answer from the start, as the command line gives it.
    text: String,
    json: String,
}

thread_local! {
    static LATEST: RefCell<Option<Solved>> = const { RefCell::new(None) };
}

pub(super) fn obstacle(model: &Model) -> Option<String> {
    let reason = "Only a model with `choices` has anything to decide. Star Force and the ability stone are two.";
    rules_of(model).choices.is_empty().then(|| reason.to_owned())
}

/// The limit that the metric to play for needs, if it needs one.
pub(super) fn limit_field(controls: &Controls) -> Option<&'static str> {
    match controls.aimed_at()?.quantity {
        Quantity::GoalWithin => Some("within"),
        Quantity::GoalWithinBudget => Some("budget"),
        _ => None,
    }
}

pub(super) fn show(asked: &Asked) -> Result<Shown, Error> {
    let form = &asked.controls.form;
    let question = json!([asked.work.item, Form { taps: String::new(), ..form.clone() }]);
    // An older play is dropped first, as there may be no room for two.
    let kept = LATEST.take().filter(|solved| solved.question == question);
    let solved = kept.map_or_else(|| solve(asked, question), Ok)?;
    let turn = turn(&solved.game, &form.taps)?;
    let shown = Shown {
        json: Some(solved.json.clone()),
        ..Shown::last(turn + &html::folded("The whole play, from the start", &html::code(&solved.text)))
    };
    LATEST.set(Some(solved));
    Ok(shown)
}

fn solve(asked: &Asked, question: Value) -> Result<Solved, Error> {
    let form = &asked.controls.form;
    let starts = field("start", &form.stand, |text| entries(text, |entry| Ok(entry.trim().to_owned())))?;
    let subject = Subject::Model(Box::new(with_starts(asked.model, &starts.unwrap_or_default())?));
    let mut options = asked.options.clone();
    options.builder.max_states = MAX_STATES;
    let lowest = form.seek == "lowest";
    let asking =
        Question { metric: form.aim.clone(), lowest, framing: framing(asked.controls)?, states: GoalStates::default() };
    let answer = asking.answer(&subject, &options)?;
    let (text, json) = (answer.to_text(), format!("{:#}\n", answer.to_json()));
    Ok(Solved { question, game: answer.best.game, text, json })
}

/// From the fields that are on show, and no others.
fn framing(controls: &Controls) -> Result<FrameFlags, Error> {
    let mut form = controls.form.clone();
    if !controls.aimed_at().is_some_and(|metric| metric.is_of_goal()) {
        let length = (form.over == "fight").then(|| fight_length(&form)).transpose()?;
        return Ok(FrameFlags { length: length.map(Fights::Of), aim: GoalFlags::default() });
    }
    for (name, text) in [("within", &mut form.within), ("budget", &mut form.budget)] {
        if limit_field(controls) != Some(name) {
            text.clear();
        }
    }
    Ok(FrameFlags { length: None, aim: aim(&form)? })
}

/// Where the history leads, as far as it can be followed.
fn turn(game: &Game, history: &str) -> Result<String, Error> {
    let process = game.of_model().ok_or_else(|| error("only a model can be played"))?;
    let marks = Vec::from_iter(history.split_whitespace());
    let (mut position, mut taken) = (game.start(), 0);
    while let Some(next) = marks.get(taken).and_then(|mark| step_to(game, process, position, mark)) {
        (position, taken) = (next, taken + 1);
    }
    let lost = (taken < marks.len()).then(|| {
        format!(
            "{} cannot happen in this model, so this is from before that",
            counted(count(marks.len() - taken), "later tap")
        )
    });
    let history_to = &|next| [&marks[..taken], &[mark(process, next).as_str()]].concat().join(" ");
    let undone = marks[..taken.saturating_sub(1)].join(" ");
    Ok(html::warnings(lost) + &Turn { game, process, position, taken, undone, history_to }.to_html())
}

fn step_to(game: &Game, process: &ChoiceProcess, from: Position, wanted: &str) -> Option<Position> {
    let mut outcomes = game.moves(from).into_iter().flat_map(|taken| game.after(from, taken.action));
    outcomes.find(|&(next, _)| mark(process, next) == wanted).map(|(next, _)| next)
}

/// The 32-bit FNV-1a hash of a state's words. Unlike its number, that stays when a price is changed. Links hold marks,
/// so this never changes.
fn mark(process: &ChoiceProcess, position: Position) -> String {
    let words =
        if position.state == ChoiceProcess::GOAL { "the goal".to_owned() } else { process.label(position.state) };
    let hash = words.bytes().fold(0x811c_9dc5_u32, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193));
    format!("{hash:08x}")
}
