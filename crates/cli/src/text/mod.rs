//! Output for people.

mod bins;
pub mod comparison;
mod numbers;
mod summary;
mod table;

pub use bins::{Bins, bar, sparkline};
pub use numbers::{Unit, decimals, measured, number, odds, percent, rounded};
pub use summary::{distribution, estimate_line, heading, method_line, results, results_with_errors, settings, states};
pub use table::Table;

/// A user's text with nothing in it that could end a line or drive a terminal.
pub fn one_line(text: &str) -> String {
    text.replace(|character: char| character.is_control() || ['\u{2028}', '\u{2029}'].contains(&character), " ")
}
