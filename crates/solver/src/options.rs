//! How to solve.

use std::fmt;

use crate::progress::Progress;

/// The share of a limit on work within which to foresee that it will be passed.
const TRIAL: f64 = 0.05;

/// How many times its limit work may take, once it has been foreseen to fit.
const GRACE: f64 = 4.0;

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
    /// Whether to give up after about a second of work instead of a minute or two. Not part of the stable API.
    #[doc(hidden)]
    pub is_hurried: bool,
}

impl Options {
    /// The share of each usual limit on work to allow. Not part of the stable API.
    #[doc(hidden)]
    pub fn patience(&self) -> f64 {
        if self.is_hurried { 0.04 } else { 1.0 }
    }

    /// Whether work that has `spent` so many operations, and is `foreseen` to take so many in all, may go on within its
    /// `usual` limit. Not part of the stable API.
    ///
    /// It is refused in its first seconds or hardly at all, since a late refusal is the worst of both.
    #[doc(hidden)]
    pub fn may_go_on(&self, spent: f64, foreseen: f64, usual: f64) -> bool {
        if self.is_hurried || spent < TRIAL * usual {
            foreseen <= usual * self.patience()
        } else {
            spent <= GRACE * usual
        }
    }

    /// The error at which an iteration stops by choice.
    pub(crate) fn aim(&self) -> f64 {
        self.tolerance.unwrap_or(1e-13)
    }

    /// The error past which there is no answer.
    pub(crate) fn accepted(&self) -> f64 {
        self.tolerance.unwrap_or(1e-10)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn work_is_refused_early_or_hardly_at_all() {
        let may_go_on = |spent, foreseen| Options::default().may_go_on(spent, foreseen, 100.0);
        assert_eq!([may_go_on(1.0, 99.0), may_go_on(1.0, 101.0)], [true, false]);
        assert_eq!([may_go_on(50.0, 300.0), may_go_on(401.0, 500.0)], [true, false]);
    }
}
