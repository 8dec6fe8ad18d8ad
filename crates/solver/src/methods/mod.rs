//! The stationary distribution of an irreducible chain, by each method, and the choice among them.

mod bicgstab;
pub(crate) mod condense;
mod cost;
mod gmres;
mod gth;
mod iterate;
mod junctions;
mod lu;
mod power;
pub(crate) mod squaring;
mod sweep;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::classes::Class;
use crate::columns::Columns;
use crate::{Method, Options, SolveError};
use cost::{condensing_is_cheap, factors_fit, has_countdowns, is_narrow};

/// A chain of at least two states that is one closed class.
pub(crate) struct Irreducible<'a, S> {
    pub columns: &'a Columns<S>,
    pub class: &'a Class,
}

impl<S> Irreducible<'_, S> {
    pub fn states(&self) -> usize {
        self.columns.states()
    }
}

/// A method's answer, before it is checked.
pub(crate) struct Solved {
    pub distribution: Vec<f64>,
    pub method: Method,
    pub error_estimate: f64,
    pub iterations: u64,
}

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

/// Numbers in `[0, 1)`, the same on every run, for vectors that must have a part in every mode of a chain.
pub(crate) fn arbitrary_numbers() -> impl Iterator<Item = f64> {
    let mut generator = Xoshiro256PlusPlus::seed_from_u64(1);
    std::iter::repeat_with(move || generator.random())
}
