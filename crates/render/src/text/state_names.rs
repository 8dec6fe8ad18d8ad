//! What the states of a bare chain are called.

use procchain_model::internal::{count, one_line};

/// States to name in a sentence, before the rest are counted.
const NAMED: usize = 4;

/// The name of each state, or none if they have only their numbers.
#[derive(Clone, Copy)]
pub struct StateNames<'a>(pub &'a [String]);

impl StateNames<'_> {
    pub const NONE: Self = Self(&[]);

    /// The name of `state`, or else its number.
    pub fn of(self, state: usize) -> String {
        self.0.get(state).map_or_else(|| state.to_string(), |name| one_line(name))
    }

    /// Such as "state 3", "states dry and wet", or "states 0, 1, 2, 3 and 96 more".
    pub fn in_words(self, states: &[usize]) -> String {
        let joined = |states: &[usize]| Vec::from_iter(states.iter().map(|&state| self.of(state))).join(", ");
        match states {
            [] => "no state".to_owned(),
            [state] => format!("state {}", self.of(*state)),
            [first @ .., last] if first.len() <= NAMED => format!("states {} and {}", joined(first), self.of(*last)),
            _ => format!("states {} and {} more", joined(&states[..NAMED]), count(states.len() - NAMED)),
        }
    }

    /// A start that is as likely in each of `starts`.
    pub fn start_in_words(self, starts: &[usize]) -> String {
        format!("{}{}", if starts.len() > 1 { "an even start in " } else { "" }, self.in_words(starts))
    }
}
