//! The `procchain` command: arguments in; tables, JSON, plots and pages out.

mod commands;
mod common;
mod extension;
mod failure;
mod flags;
mod interrupt;
mod output;
mod prism_files;
mod progress;

use std::process::ExitCode;

/// It reuses freed memory and asks for large pages. The system's allocator spends a third of a large solve on page
/// faults.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    match commands::run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => failure.report(),
    }
}
