//! One file for each question: its own flags, its call of the library, and its JSON.
//!
//! A question about one subject declares a [`Command`], and is listed in [`COMMANDS`]. The command line and Python then
//! offer it with no more code in Rust. The others have inputs or outputs of their own, which each front end handles.

pub mod after;
pub mod best;
pub mod check;
pub mod compare;
pub mod fight;
pub mod fit;
pub mod fitted_sheet;
pub mod formula;
pub mod from_each;
pub mod gaps;
pub mod matrix;
pub mod mixing;
pub mod rank;
pub mod rate;
pub mod report;
pub mod sensitivity;
pub mod simulate;
pub mod solve;
pub mod sweep;
pub mod until;
pub mod versus;

use crate::command::Command;

/// In the order of the help.
pub const COMMANDS: &[Command] = &[
    solve::COMMAND,
    fight::COMMAND,
    gaps::COMMAND,
    until::COMMAND,
    after::COMMAND,
    best::COMMAND,
    sweep::COMMAND,
    fit::COMMAND,
    sensitivity::COMMAND,
    formula::COMMAND,
    mixing::COMMAND,
    compare::COMMAND,
    simulate::COMMAND,
];

/// The one with this `name`, if any.
pub fn command(name: &str) -> Option<&'static Command> {
    COMMANDS.iter().find(|command| command.name == name)
}
