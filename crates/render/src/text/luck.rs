//! How surprising a fight was, in words.

use procchain_analysis::internal::Unit;
use procchain_analysis::{Luck, Seen};
use procchain_model::internal::{number, short};

use super::numbers::{ALL_BUT_CERTAIN, measured, odds};

/// `expected` is the mean of what was seen, as text.
pub fn in_words(luck: &Luck, expected: &str) -> String {
    let (seen, sides) = match &luck.seen {
        Seen::Count { proc, count, .. } => (format!("{count} of {proc}"), ["That few or fewer", "That many or more"]),
        Seen::Uptime { buff, uptime, .. } => {
            (format!("{buff} up {}% of the time", number(100.0 * uptime)), ["That little or less", "That much or more"])
        }
        Seen::Total { gain, total, .. } => {
            (format!("{} {gain}", short(*total)), ["That little or less", "That much or more"])
        }
        _ => (String::new(), ["That or less", "That or more"]),
    };
    let (tail, kind) = if luck.at_most <= luck.at_least { (luck.at_most, "bad") } else { (luck.at_least, "good") };
    // An estimate cannot tell how far below its error a chance lies.
    let verdict = match tail.max(luck.standard_error.unwrap_or(0.0)) {
        _ if luck.impossible => {
            "That is impossible in this model: it or the game is not doing what you think.".to_owned()
        }
        _ if tail == 0.0 && luck.standard_error.is_some() => {
            "That never came up in the simulated fights: it is rare, and may be impossible.".to_owned()
        }
        0.05.. => "That is ordinary.".to_owned(),
        0.005.. => format!("That is {kind} luck, but it happens."),
        0.0001.. => format!("That is very {kind} luck. If it happens again, doubt the model."),
        _ => "Luck hardly explains that: the model or the game is not doing what you think.".to_owned(),
    };
    // A tail that rounds to 1 is known to be certain only at the end of the range, or where the other is impossible.
    let [is_most, is_least] = match luck.seen {
        Seen::Count { count, .. } => [false, count == 0],
        Seen::Uptime { uptime, .. } => [uptime == 1.0, uptime == 0.0],
        _ => [false; 2],
    };
    let [low, high] = [(luck.at_most, is_most), (luck.at_least, is_least)].map(|(chance, is_at_end)| {
        let is_certain = is_at_end || luck.impossible && tail == 0.0 && chance > 0.5;
        how_often(if is_certain { 1.0 } else { chance.min(ALL_BUT_CERTAIN) }, luck)
    });
    format!("You saw {seen} and expected {expected}.\n  {}: {low}.\n  {}: {high}.\n{verdict}\n", sides[0], sides[1])
}

fn how_often(chance: f64, luck: &Luck) -> String {
    let share = measured(chance, luck.standard_error, Unit::Share);
    match (chance, luck.below) {
        (_, Some(bound)) if chance < bound => format!("a chance of under {bound:e}"),
        _ if chance >= 0.5 || luck.standard_error.is_some_and(|error| chance < 3.0 * error) => {
            format!("{share} of fights")
        }
        (0.0, _) => "impossible".to_owned(),
        (1e-12.., _) => format!("{share} of fights, {}", odds(chance)),
        _ => format!("a chance of {chance:.2e}"),
    }
}
