//! The `procchain` command: arguments in; tables, JSON, plots and pages out.

mod commands;
mod common;
mod extension;
mod failure;
mod output;
mod prism_files;
mod progress;

use std::process::ExitCode;

use clap::Parser;

fn main() -> ExitCode {
    match commands::Cli::parse().run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => failure.report(),
    }
}
