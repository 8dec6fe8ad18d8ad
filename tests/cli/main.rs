//! End-to-end tests of the binary, in one executable so that they link once.

mod after;
mod all_classes;
mod amounts;
mod best;
mod broken;
mod cases;
mod commands;
mod derived;
mod documents;
mod estimates;
mod exchange;
mod explain;
mod files;
mod formulas;
mod items;
mod labels;
mod limits;
mod manners;
mod published;
mod quantiles;
mod questions;
mod rank;
mod rates;
mod sheets;
mod slips;
mod specs;
mod starts;
mod tables;
mod weights;
mod worth;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;

struct Run {
    status: Option<i32>,
    stdout: String,
    stderr: String,
}

fn command(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_procchain"));
    command.args(arguments).env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR").env("PROCCHAIN_QUIET", "1");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

fn finish(command: &mut Command, input: impl AsRef<[u8]>) -> Run {
    let mut child = command.spawn().unwrap();
    // The binary may refuse before it has read everything.
    let _ = child.stdin.take().unwrap().write_all(input.as_ref());
    let output = child.wait_with_output().unwrap();
    let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Run { status: output.status.code(), stdout, stderr }
}

/// `line` is split at spaces.
fn run(line: &str) -> Run {
    piped(line, "")
}

fn piped(line: &str, input: impl AsRef<[u8]>) -> Run {
    finish(&mut command(&line.split(' ').collect::<Vec<_>>()), input)
}

fn run_in(folder: &Path, line: &str) -> Run {
    finish(command(&line.split(' ').collect::<Vec<_>>()).current_dir(folder), "")
}

impl Run {
    #[track_caller]
    fn text(self) -> String {
        assert_eq!(self.status, Some(0), "{}", self.stderr);
        self.stdout
    }

    #[track_caller]
    fn json(self) -> Value {
        serde_json::from_str(&self.text()).unwrap()
    }

    /// Asserts an exit with `status`, no answer, and `words` in the message.
    #[track_caller]
    fn fails(self, status: i32, words: &str) {
        assert_eq!((self.status, self.stdout.as_str()), (Some(status), ""), "{}", self.stderr);
        assert!(self.stderr.contains(words), "{}", self.stderr);
    }
}

#[track_caller]
fn json(line: &str) -> Value {
    run(&format!("{line} --format json")).json()
}

#[track_caller]
fn assert_near(found: &Value, expected: f64, tolerance: f64) {
    assert!(
        found.as_f64().is_some_and(|found| (found - expected).abs() <= tolerance),
        "found {found}, expected {expected}"
    );
}

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The files of a folder of the project, which is never empty.
fn files(folder: &str) -> Vec<PathBuf> {
    let mut files: Vec<_> =
        std::fs::read_dir(root().join(folder)).unwrap().map(|entry| entry.unwrap().path()).collect();
    files.sort();
    assert!(!files.is_empty());
    files
}
