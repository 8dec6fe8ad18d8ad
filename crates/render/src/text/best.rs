//! The best play: what to do and what that gains, then what it comes to, and last the rules to paste.

use procchain_analysis::internal::{Game, Position, Unit};
use procchain_analysis::{Advice, Best, Move, Outcome};
use procchain_model::internal::{count, counted, one_line};

use super::numbers::{SAME, measured, rough, rough_percent};
use super::table::Table;
use super::until::{self, Wording};
use super::{bare, summary};

/// The most decisions to give one by one, where no advice sums them up. More would push the value off the screen.
const MAX_SPELLED_OUT: usize = 12;

/// `value` of the metric of `game`.
pub fn value(game: &Game, value: f64) -> String {
    measured(value, None, game.unit)
}

/// How far `other` is from the `best` value; `None` if they are the same.
pub fn shortfall(game: &Game, best: f64, other: f64) -> Option<String> {
    let apart = (best - other).abs();
    (apart > SAME * best.abs().max(other.abs())).then(|| match game.unit {
        Unit::Share => format!("{} points", rough(100.0 * apart)),
        unit => measured(apart, None, unit),
    })
}

/// Such as "guard: yes, boosters: two".
pub fn options(taken: &Move) -> String {
    listed(&taken.options)
}

fn listed<'a>(options: impl IntoIterator<Item = (&'a String, &'a String)>) -> String {
    one_line(&Vec::from_iter(options.into_iter().map(|(choice, option)| format!("{choice}: {option}"))).join(", "))
}

/// What to say beside a move, at a position that has this `value`.
pub fn verdict(game: &Game, taken: &Move, value: f64) -> String {
    match taken.value.map(|own| shortfall(game, value, own)) {
        _ if taken.best => "best".to_owned(),
        None => "may never reach the goal".to_owned(),
        Some(Some(shortfall)) => format!("worse by {shortfall}"),
        Some(None) if game.is_long_run() => "worse as a habit, though once changes no long run".to_owned(),
        Some(None) => "about as good once, but not as a habit".to_owned(),
    }
}

/// The lines of advice about one `choice`.
pub fn habits(choice: &str, advice: &Advice) -> Vec<String> {
    let habits = advice.habits.iter().map(|habit| format!("{choice}: {} at {}", habit.option, habit.at));
    let elsewhere = if advice.habits.is_empty() { "wherever it is allowed" } else { "anywhere else" };
    habits.chain([format!("{choice}: {} {elsewhere}", advice.otherwise)]).map(|line| one_line(&line)).collect()
}

/// The best value, and how it compares with that of the model's own rules.
pub fn worth(best: &Best) -> String {
    let Best { game, value: found, .. } = best;
    let extreme = if best.lowest { "lowest" } else { "highest" };
    let mut text =
        format!("The {extreme} that any play can give is {} ({}).", value(game, *found), one_line(&game.label));
    if let Some(own) = best.rule_value {
        text += &match shortfall(game, *found, own) {
            None => "\nThe model's own rule is as good.".to_owned(),
            Some(apart) => {
                let share = (game.unit != Unit::Share && own != 0.0)
                    .then(|| format!(", or {}", rough_percent(((found - own) / own).abs())));
                let verb = if best.lowest { "saves" } else { "gains" };
                format!(
                    "\nThe model's own rule gives {}, so this play {verb} {apart}{}.",
                    value(game, own),
                    share.unwrap_or_default()
                )
            }
        };
    }
    text
}

/// `over` says what the metric is about, such as "until level == 4". `wording` is that of the goal.
pub fn sections(best: &Best, over: &str, wording: &Wording) -> Vec<String> {
    let (game, over) = (&best.game, &one_line(over));
    if game.is_goal(game.start()) {
        return vec![format!("There is nothing to decide {over}: that is so from the start.\n")];
    }
    if game.is_out_of_reach(game.start()) {
        return vec![format!("There is no best play {over}: the chance is 0 whatever you do.\n")];
    }
    let mut sections = vec![what_to_do(best, over) + "\n"];
    sections.push(worth(best) + "\n");
    sections.extend(best.first_moves.as_deref().filter(|moves| moves.len() > 1).map(|moves| first_moves(best, moves)));
    match &best.answer {
        Some(Outcome::Until(way)) => {
            sections.push(format!("Under this play\n{}", until::verdict(way, wording)));
            sections.extend(until::tables(way, wording).iter().map(Table::to_string));
            sections.extend(way.estimate.iter().flat_map(|_| until::remarks(way)));
        }
        Some(Outcome::Averages(results)) => {
            sections.push(format!("Under this play\n{}", summary::figures(results, None).join("\n")))
        }
        Some(Outcome::Shares(results)) => sections.push(format!(
            "Under this play\n{}",
            bare::marks(&results.shares, None, bare::OF_THE_LONG_RUN)
                .iter()
                .map(Table::to_string)
                .collect::<Vec<_>>()
                .join("\n")
        )),
        _ => {}
    }
    sections.extend(best.rules.as_ref().map(|rules| {
        let lines = rules.iter().map(|(choice, rule)| format!("  {choice}   rule: \"{rule}\"\n"));
        format!("To follow this play, paste into each Choice\n{}", lines.collect::<String>())
    }));
    let notes = best.reasons.iter().map(|reason| format!("Note: {reason}.\n"));
    sections.push(notes.chain([proof(best)]).collect());
    sections
}

fn what_to_do(best: &Best, over: &str) -> String {
    let heading = format!("The best play {over}");
    if let Some(advice) = &best.advice {
        let lines = advice.iter().flat_map(|(choice, advice)| habits(choice, advice));
        let reach = "That is for where this play can lead from this start, and may not hold elsewhere.";
        return format!("{heading}\n{}{reach}", lines.map(|line| format!("  {line}\n")).collect::<String>());
    }
    if let Some(decisions) = best.game.decisions(MAX_SPELLED_OUT).filter(|decisions| !decisions.is_empty()) {
        let line = |(position, action)| format!("\n  {}", decision(&best.game, position, action));
        return heading + &decisions.into_iter().map(line).collect::<String>();
    }
    let first = best.first_moves.iter().flatten().find(|first| first.best);
    let first = first.map(|first| format!("\n  begin with {}", options(first))).unwrap_or_default();
    format!("{heading}{first}\nNo few words describe the whole of it. As CSV, it is listed state by state.")
}

/// Such as "guard: yes when you stand at level 3, with 2 steps left".
fn decision(game: &Game, position: Position, action: usize) -> String {
    let place = game.of_model().map_or_else(
        || format!("in state {}", position.state),
        |found| format!("when you stand at {}", found.label(position.state)),
    );
    let left = game.steps().map(|steps| format!(", with {} left", counted(count(steps - position.step), "step")));
    format!("{} {place}{}", listed(&game.options(position.state, action)), left.unwrap_or_default())
}

fn first_moves(best: &Best, moves: &[Move]) -> String {
    let mut table = Table::new(["first move", "with best play after it", ""]).with_text_in([2]);
    for taken in moves {
        let own = taken.value.map_or_else(|| "-".to_owned(), |own| value(&best.game, own));
        table.row([options(taken), own, verdict(&best.game, taken, best.value)]);
    }
    table.to_string()
}

fn proof(best: &Best) -> String {
    let bound = match best.error_bound {
        // All that the rounding of a value of 0 leaves.
        ..1e-300 => "none is better, but for rounding".to_owned(),
        bound => format!("none is better by more than {bound:.0e}"),
    };
    format!("Proved over all plays, on {}: {bound}.\n", counted(count(best.process.states), "state"))
}
