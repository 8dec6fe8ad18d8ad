//! Which method to run on a chain, and which to fall back on if it fails.

use super::cost::{condensing_is_cheap, factors_fit, has_countdowns, is_narrow};
use super::problem::{Irreducible, Solved};
use super::{condense, iterate, lu, power};
use crate::error::SolveError;
use crate::options::{Method, Options};

pub(crate) fn solve(chain: &Irreducible<f64>, options: &Options) -> Result<Solved, SolveError> {
    if chain.states() == 1 {
        let method = if options.method == Method::Auto { Method::Condense } else { options.method };
        return Ok(Solved { distribution: vec![1.0], method, error_estimate: 0.0, iterations: 0 });
    }
    match options.method {
        Method::Lu
            if options.is_hurried
                && !lu::has_few_late_states(chain)
                && (has_countdowns(chain) || !factors_fit(chain, options.patience())) =>
        {
            Err(SolveError::TooMuchWork { method: Method::Lu, feedback_states: chain.class.feedback.len() })
        }
        Method::Lu => lu::solve(chain, options),
        Method::Power => power::solve(chain, options),
        Method::Condense => condense::solve(chain, options),
        Method::Auto if condensing_is_cheap(chain) => condense::solve(chain, options),
        Method::Auto | Method::Iterate if options.max_iterations.is_some() => iterate::solve(chain, options),
        Method::Auto if !has_countdowns(chain) && is_narrow(chain) => lu::solve(chain, options)
            .or_else(|_| condense::solve(chain, &Options { is_hurried: true, ..options.clone() }))
            .or_else(|_| {
                iterate::solve(chain, options).or_else(|failure| condense::solve(chain, options).map_err(|_| failure))
            }),
        Method::Auto | Method::Iterate => {
            iterate::solve(chain, options).or_else(|failure| directly(chain, options).ok_or(failure))
        }
    }
}

/// Whether [`solve`] keeps to the methods that sweep, which never look at a state outside the class. It relies on
/// both that and [`directly`] choosing `lu` only for a chain without countdowns.
pub(crate) fn only_sweeps(chain: &Irreducible<f64>, options: &Options) -> bool {
    matches!(options.method, Method::Auto | Method::Iterate | Method::Condense) && has_countdowns(chain)
}

/// The answer of whichever direct method is affordable, the likelier to be so first.
fn directly(chain: &Irreducible<f64>, options: &Options) -> Option<Solved> {
    let by_lu = || {
        (!has_countdowns(chain) && factors_fit(chain, options.patience()))
            .then(|| lu::solve(chain, options).ok())
            .flatten()
    };
    let by_condensing = || condense::solve(chain, options).ok();
    if condensing_is_cheap(chain) { by_condensing().or_else(by_lu) } else { by_lu().or_else(by_condensing) }
}

/// Solves a restart chain, of which only the ratios among the first `classes` states matter. Their shares are tiny
/// if the chain lingers before it ends, so this is left to methods that keep relative accuracy wherever they can.
pub(crate) fn solve_weights(chain: &Irreducible<f64>, classes: usize, options: &Options) -> Result<Solved, SolveError> {
    if !condensing_is_cheap(chain)
        && let Ok(mut solved) = iterate::solve(chain, options)
    {
        solved.error_estimate *= 2.0 / solved.distribution[..classes].iter().sum::<f64>();
        if solved.error_estimate <= options.accepted() / 2.0 {
            return Ok(solved);
        }
    }
    condense::solve_first(chain, classes, options)
}
