//! One file for each command: its help, and where its question is read from and its answer goes.

mod check;
mod compare;
mod fight;
mod fit;
mod formula;
mod gaps;
mod matrix;
mod mixing;
mod models;
mod report;
mod sensitivity;
mod simulate;
mod solve;
mod sweep;
mod until;
mod versus;

use clap::{Args, CommandFactory, Parser};
use clap_complete::Shell;

use crate::common::Common;
use crate::failure::Outcome;

/// Exact uptime, stacks and luck of random procs in games
#[derive(Parser)]
#[command(name = "procchain", version, max_term_width = 100)]
#[command(after_help = "\
Examples:
  procchain models                      list the built-in models
  procchain solve three-stacks          solve one
  procchain models simple > mine.ron    start your own

Exit status: 0 done, 1 no trustworthy answer, 2 bad input or a limit passed.")]
pub enum Cli {
    Solve(solve::Solve),
    Fight(fight::Fight),
    Gaps(gaps::Gaps),
    Until(until::Until),
    Versus(versus::Versus),
    Sweep(sweep::Sweep),
    Fit(fit::Fit),
    Sensitivity(sensitivity::Sensitivity),
    Formula(formula::Formula),
    Matrix(matrix::Matrix),
    Mixing(mixing::Mixing),
    Compare(compare::Compare),
    Simulate(simulate::Simulate),
    Report(report::Report),
    Check(check::Check),
    Models(models::Models),
    Completions(Completions),
}

impl Cli {
    pub fn run(self) -> Outcome {
        match self {
            Self::Solve(command) => command.run(),
            Self::Fight(command) => command.run(),
            Self::Gaps(command) => command.run(),
            Self::Until(command) => command.run(),
            Self::Versus(command) => command.run(),
            Self::Mixing(command) => command.run(),
            Self::Sweep(command) => command.run(),
            Self::Fit(command) => command.run(),
            Self::Sensitivity(command) => command.run(),
            Self::Formula(command) => command.run(),
            Self::Matrix(command) => command.run(),
            Self::Compare(command) => command.run(),
            Self::Simulate(command) => command.run(),
            Self::Report(command) => command.run(),
            Self::Check(command) => command.run(),
            Self::Models(command) => command.run(),
            Self::Completions(command) => command.run(),
        }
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
        clap_complete::generate(self.shell, &mut Cli::command(), "procchain", &mut script);
        self.common.print(&String::from_utf8_lossy(&script))
    }
}
