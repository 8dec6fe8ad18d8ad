//! The `procchain` command: arguments in; tables, JSON, plots and pages out.

mod commands;
mod common;
mod extension;
mod failure;
mod flags;
mod output;
mod prism_files;
mod progress;

use std::process::ExitCode;

fn main() -> ExitCode {
    match commands::run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => failure.report(),
    }
}
