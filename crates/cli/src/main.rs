//! The `procchain` command: arguments in; tables, JSON, plots and pages out.

mod commands;
mod common;
mod estimating;
mod failure;
mod input;
mod output;
mod progress;
mod read;
mod report;
mod svg;
mod text;
mod write;

use std::process::ExitCode;

use clap::Parser;

fn main() -> ExitCode {
    match commands::Cli::parse().run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => failure.report(),
    }
}
