//! The methods for one part, tried in order until one answers.

use crate::common::error::Error;
use crate::common::plan::Task;

/// Why a method gave no answer.
pub(super) enum Declined {
    /// It does not apply, or would not pay.
    Unsuited(String),
    Failed(Error),
}

impl From<&str> for Declined {
    fn from(reason: &str) -> Self {
        Self::Unsuited(reason.to_owned())
    }
}

impl From<Error> for Declined {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

/// The name of a method, and how to try it. With its answer it says why it is the one to take.
pub(super) type Candidate<'a, T> = (&'static str, &'a dyn Fn() -> Result<(T, String), Declined>);

/// The answer of the first of `candidates` that has one, or else the refusal of the last that was too large. One of
/// them must suit every part. A fault in the model ends the search, since no other method would mend it.
pub(super) fn first_of<T>(candidates: &[Candidate<T>], task: &Task) -> Result<T, Error> {
    let mut refusal = None;
    for (method, attempt) in candidates {
        match attempt() {
            Ok((answer, reason)) => {
                task.took(method, reason);
                return Ok(answer);
            }
            Err(Declined::Unsuited(reason)) => task.passed_over(method, reason),
            Err(Declined::Failed(error @ Error::TooLarge(_))) => {
                task.passed_over(method, error.diagnostic().message());
                refusal = Some(error);
            }
            Err(Declined::Failed(error)) => return Err(error),
        }
    }
    Err(refusal.expect("the whole chain suits every part"))
}
