//! How to solve.

use std::fmt;

use crate::budget::Budget;
use crate::progress::Progress;

/// A numeric method for the stationary distribution of a closed class.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[non_exhaustive]
pub enum Method {
    /// Whichever of [`Condense`](Self::Condense), [`Iterate`](Self::Iterate) and [`Lu`](Self::Lu) should cost least.
    #[default]
    Auto,
    /// Sparse LU factorisation with one state pinned, then iterative refinement.
    Lu,
    /// Power iteration, `P^k·b`.
    Power,
    /// The stochastic complement on the feedback states. Even tiny probabilities keep their relative accuracy.
    Condense,
    /// GMRES or BiCGSTAB on the sweep. Falls back to a direct method where it cannot vouch for its answer.
    Iterate,
}

impl Method {
    /// The name in lower case, as the command line spells it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Lu => "lu",
            Self::Power => "power",
            Self::Condense => "condense",
            Self::Iterate => "iterate",
        }
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// Settings for [`long_run`](crate::long_run()). Start from the default and assign the fields you need.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// The method to use.
    pub method: Method,
    /// The largest L1 error to accept. Without one, methods aim for 1e-13 and accept 1e-10.
    pub tolerance: Option<f64>,
    /// The most steps for `Power`, or sweeps for `Iterate`, with no fallback after them. Without one, the limit
    /// depends on the size of the chain.
    pub max_iterations: Option<u64>,
    /// Where to report how far the work has come.
    pub progress: Progress,
    /// What each method may cost. Not part of the stable API.
    #[doc(hidden)]
    pub budget: Budget,
}

impl Options {
    /// The error at which an iteration stops by choice: what rounding leaves over a few hundred thousand states.
    pub(crate) fn aim(&self) -> f64 {
        self.tolerance.unwrap_or(1e-13)
    }

    /// The error past which there is no answer. It leaves the nine digits that are promised a digit to spare.
    pub(crate) fn accepted(&self) -> f64 {
        self.tolerance.unwrap_or(1e-10)
    }
}
