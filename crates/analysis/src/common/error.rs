//! Why a question has no answer.

use procchain_builder::BuildError;
use procchain_model::Diagnostic;
use procchain_model::internal::{Explain, error, suggest};
use procchain_simulator::internal::Fault;
use procchain_solver::{Method, SolveError};

/// Why a question has no answer. Each kind carries a report with the fix.
#[derive(Debug, Clone, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The model or the question is at fault, or they do not go together.
    #[error(transparent)]
    Invalid(#[from] Diagnostic),
    /// A stated limit would be passed.
    #[error(transparent)]
    TooLarge(Diagnostic),
    /// The question is sound, but there is no trustworthy answer: no convergence, or a target out of reach.
    #[error(transparent)]
    NoAnswer(Diagnostic),
}

impl Error {
    /// The report.
    pub fn diagnostic(&self) -> &Diagnostic {
        match self {
            Self::Invalid(diagnostic) | Self::TooLarge(diagnostic) | Self::NoAnswer(diagnostic) => diagnostic,
        }
    }

    /// A refusal for size, with how to get an estimate instead.
    pub(crate) fn offering_estimate(self, is_method_named: bool) -> Self {
        match self {
            Self::TooLarge(report) if is_method_named => Self::TooLarge(
                report.help("for an estimate with standard errors, give `--estimate` in place of `--method`"),
            ),
            Self::TooLarge(report) => {
                Self::TooLarge(report.help("for an estimate with standard errors, add `--estimate`"))
            }
            other => other,
        }
    }

    /// The same kind of error with one more note.
    pub(crate) fn note(self, note: impl Into<String>) -> Self {
        match self {
            Self::Invalid(diagnostic) => Self::Invalid(diagnostic.note(note)),
            Self::TooLarge(diagnostic) => Self::TooLarge(diagnostic.note(note)),
            Self::NoAnswer(diagnostic) => Self::NoAnswer(diagnostic.note(note)),
        }
    }
}

impl From<BuildError> for Error {
    fn from(fault: BuildError) -> Self {
        match fault {
            BuildError::TooLarge(diagnostic) => Self::TooLarge(diagnostic),
            other => Self::Invalid(other.diagnostic().clone()),
        }
    }
}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        match fault {
            Fault::Invalid(diagnostic) => Self::Invalid(diagnostic),
            Fault::OutOfTime => {
                Self::NoAnswer(error("the time ran out before even a rough estimate").help("raise `--time-limit`"))
            }
        }
    }
}

impl From<SolveError> for Error {
    fn from(fault: SolveError) -> Self {
        let report = error(fault.to_string());
        match fault {
            SolveError::NoSuchStart { .. } => Self::Invalid(report.help("give `--start` a state of the chain")),
            SolveError::TooMuchWork { .. } => Self::TooLarge(report.help("use `--method auto` or `--method iterate`")),
            SolveError::NotConverged { .. } => {
                Self::NoAnswer(report.help(
                    "raise `--max-iterations` or `--tolerance`, or use `--method auto` with no limit on iterations",
                ))
            }
            // Any direct method that is affordable has been tried by then.
            SolveError::Inaccurate { method: Method::Condense | Method::Iterate, .. } => {
                Self::NoAnswer(report.help("raise `--tolerance`"))
            }
            SolveError::OutOfRange { .. } => Self::NoAnswer(report.help("choose a nearer goal")),
            SolveError::FailedCheck { method: Method::Condense, .. } => {
                Self::NoAnswer(report.help("raise `--tolerance`"))
            }
            _ => Self::NoAnswer(report.help("try `--method condense`, which never subtracts, or raise `--tolerance`")),
        }
    }
}

/// Where `name` is among `known`, which are the model's things of the kind `what`.
pub(crate) fn position_of<'a>(what: &str, name: &str, known: impl Iterator<Item = &'a str>) -> Result<usize, Error> {
    let known: Vec<&str> = known.collect();
    let unknown = || error(format!("there is no {what} `{name}`")).help(suggest(name, &known, &format!("{what}s")));
    Ok(known.iter().position(|&other| other == name).ok_or_else(unknown)?)
}
