//! The subcommands. Most are [questions](question), which share one way of running. Each of the others has a file.

mod check;
mod matrix;
mod models;
mod question;
mod rank;
mod report;
mod versus;

use clap::{Args, Command, FromArgMatches, Subcommand};
use clap_complete::Shell;
use procchain_questions::ask;

use crate::common::Common;
use crate::failure::Outcome;
use crate::flags::Flags;

const EXAMPLES: &str = "\
Examples:
  procchain models                      list the built-in models
  procchain solve three-stacks          solve one
  procchain models simple > mine.ron    start your own

Exit status: 0 done, 1 no trustworthy answer, 2 bad input or a limit passed.";

#[derive(Subcommand)]
enum Other {
    Rank(rank::Rank),
    Versus(versus::Versus),
    Matrix(matrix::Matrix),
    Report(report::Report),
    Check(check::Check),
    Models(models::Models),
    Items(models::Items),
    Completions(Completions),
}

fn program() -> Command {
    let questions = Command::new("procchain").subcommands(ask::COMMANDS.iter().map(question::declare));
    Other::augment_subcommands(questions)
        .about("Exact uptime, stacks and luck of random procs in games")
        .after_help(EXAMPLES)
        .version(env!("CARGO_PKG_VERSION"))
        .max_term_width(100)
        .subcommand_required(true)
        .arg_required_else_help(true)
}

/// Runs the subcommand that the process was given.
pub fn run() -> Outcome {
    let mut program = program();
    let matches = program.get_matches_mut();
    if let Some((name, own)) = matches.subcommand() {
        program.find_subcommand(name).into_iter().for_each(Flags::are_those_of);
        if let Some(command) = ask::command(name) {
            return question::run(command, own);
        }
    }
    match Other::from_arg_matches(&matches)? {
        Other::Rank(command) => command.run(),
        Other::Versus(command) => command.run(),
        Other::Matrix(command) => command.run(),
        Other::Report(command) => command.run(),
        Other::Check(command) => command.run(),
        Other::Models(command) => command.run(),
        Other::Items(command) => command.run(),
        Other::Completions(command) => command.run(),
    }
}

/// Print a script that completes procchain's commands in your shell
#[derive(Args)]
#[command(after_help = "Example:\n  procchain completions bash > procchain.bash")]
pub struct Completions {
    /// The shell to write for
    shell: Shell,

    #[command(flatten)]
    common: Common,
}

impl Completions {
    fn run(self) -> Outcome {
        // The generator panics if its writer fails, so it gets one that cannot.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut program(), "procchain", &mut script);
        self.common.print(&String::from_utf8_lossy(&script))
    }
}
