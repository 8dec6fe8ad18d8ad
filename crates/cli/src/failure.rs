//! How a command ends without an answer, and what goes to standard error.

use std::io::Write;
use std::process::ExitCode;

use procchain_analysis::Error;
use procchain_model::Diagnostic;
use procchain_model::internal::{Explain, error, in_terms};
use procchain_questions::answer::{Answer, advice};

use crate::flags::Flags;

pub type Outcome<T = ()> = Result<T, Failure>;

#[derive(Debug)]
pub enum Failure {
    /// Bad input, or a limit passed.
    Refused(Diagnostic),
    /// No trustworthy answer.
    NoAnswer(Diagnostic),
    /// Flags that cannot be read.
    Usage(clap::Error),
    /// The reader has all it wants, as `head` does.
    PipeClosed,
}

impl Failure {
    pub fn report(self) -> ExitCode {
        let (diagnostic, status) = match self {
            Self::Refused(diagnostic) => (diagnostic, 2),
            Self::NoAnswer(diagnostic) => (diagnostic, 1),
            Self::Usage(fault) => fault.exit(),
            Self::PipeClosed => return ExitCode::SUCCESS,
        };
        show(&diagnostic);
        ExitCode::from(status)
    }
}

/// Prints to standard error, in colour only where that is wanted.
pub fn show(diagnostic: &Diagnostic) {
    // If standard error is closed, there is nowhere left to say so.
    let _ = writeln!(anstream::stderr(), "{}", in_terms(diagnostic, &Flags).to_ansi());
}

pub fn warn(message: impl Into<String>) {
    show(&error(message).warning());
}

/// Prints the remedies of `answer` to standard error.
pub fn advise(answer: &dyn Answer) {
    advice(answer, &Flags).into_iter().for_each(help);
}

pub fn help(line: String) {
    let _ = writeln!(anstream::stderr(), "help: {line}");
}

impl From<clap::Error> for Failure {
    fn from(fault: clap::Error) -> Self {
        Self::Usage(fault)
    }
}

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Refused(diagnostic)
    }
}

impl From<Error> for Failure {
    fn from(fault: Error) -> Self {
        match fault {
            Error::NoAnswer(diagnostic) => Self::NoAnswer(diagnostic),
            other => Self::Refused(other.diagnostic().clone()),
        }
    }
}
