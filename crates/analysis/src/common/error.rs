//! Why a question has no answer.

use procchain_builder::BuildError;
use procchain_model::internal::{Explain, Remedy, Setting, error, suggest};
use procchain_model::{Diagnostic, remedy};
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
            Self::TooLarge(report) if is_method_named => Self::TooLarge(report.help(remedy![
                "for an estimate with standard errors, give ",
                Setting::Estimate,
                " in place of ",
                Setting::Method
            ])),
            Self::TooLarge(report) => {
                Self::TooLarge(report.help(remedy!["for an estimate with standard errors, add ", Setting::Estimate]))
            }
            other => other,
        }
    }

    /// The same kind of error with one more note.
    pub(crate) fn note(self, note: impl Into<String>) -> Self {
        self.amended(|report| report.note(note))
    }

    /// The same kind of error with one more remedy.
    pub(crate) fn help(self, remedy: impl Into<Remedy>) -> Self {
        self.amended(|report| report.help(remedy))
    }

    fn amended(self, amend: impl FnOnce(Diagnostic) -> Diagnostic) -> Self {
        match self {
            Self::Invalid(report) => Self::Invalid(amend(report)),
            Self::TooLarge(report) => Self::TooLarge(amend(report)),
            Self::NoAnswer(report) => Self::NoAnswer(amend(report)),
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
            Fault::OutOfTime => Self::NoAnswer(
                error("the time ran out before even a rough estimate").help(remedy!["raise ", Setting::TimeLimit]),
            ),
        }
    }
}

impl From<SolveError> for Error {
    fn from(fault: SolveError) -> Self {
        let report = error(fault.to_string());
        match fault {
            SolveError::NoSuchStart { .. } => {
                Self::Invalid(report.help(remedy!["give a state of the chain for ", Setting::Start]))
            }
            SolveError::NoSuchGoal { .. } => Self::Invalid(report.help("give a state of the chain as the goal")),
            SolveError::UnfitObjective { .. } => {
                Self::Invalid(report.help("check that each amount is a finite number"))
            }
            SolveError::HorizonTooLong { .. } => Self::TooLarge(
                report
                    .help(remedy!["give a shorter ", Setting::Length])
                    .help(remedy!["or give fewer steps for ", Setting::Within])
                    .help("a question with no limit on time needs far less"),
            ),
            SolveError::TooManyCycles { .. } => Self::TooLarge(
                report.help("ask for a nearer goal, or lower a cap or a duration, so that fewer states lie on cycles"),
            ),
            SolveError::Unproved { .. } => Self::NoAnswer(report.help("choose a nearer goal")),
            SolveError::PeriodTooLong { .. } => Self::TooLarge(report.help("start within one of them")),
            SolveError::TooManySteps { .. } => Self::TooLarge(report.help("ask for fewer: `steps_to` looks past them")),
            SolveError::TooMuchWork { .. } => Self::TooLarge(report.help(remedy![
                "use ",
                Setting::Method.to("auto"),
                " or ",
                Setting::Method.to("iterate")
            ])),
            SolveError::NotConverged { .. } => Self::NoAnswer(
                report.help(remedy!["raise ", Setting::MaxIterations, " or ", Setting::Tolerance]).help(remedy![
                    "use ",
                    Setting::Method.to("auto"),
                    " with no limit on iterations"
                ]),
            ),
            // Any direct method that is affordable has been tried by then.
            SolveError::Inaccurate { method: Method::Condense | Method::Iterate, .. } => {
                Self::NoAnswer(report.help(remedy!["raise ", Setting::Tolerance]))
            }
            SolveError::OutOfRange { .. } => Self::NoAnswer(report.help("choose a nearer goal")),
            SolveError::FailedCheck { method: Method::Condense, .. } => {
                Self::NoAnswer(report.help(remedy!["raise ", Setting::Tolerance]))
            }
            _ => Self::NoAnswer(
                report
                    .help(remedy!["try ", Setting::Method.to("condense"), ", which never subtracts"])
                    .help(remedy!["raise ", Setting::Tolerance]),
            ),
        }
    }
}

/// Where `name` is among `known`, which are the model's things of the kind `what`.
pub(crate) fn position_of<'a>(what: &str, name: &str, known: impl Iterator<Item = &'a str>) -> Result<usize, Error> {
    let known: Vec<&str> = known.collect();
    let unknown = || error(format!("there is no {what} `{name}`")).help(suggest(name, &known, &format!("{what}s")));
    Ok(known.iter().position(|&other| other == name).ok_or_else(unknown)?)
}
