//! The long run of any chain: its closed classes, each solved and then weighted.

use dashu_ratio::RBig;

use crate::ages;
use crate::budget::{Budget, Meter};
use crate::classes::{self, Class, Reachable};
use crate::columns::Columns;
use crate::error::SolveError;
use crate::matrix::StochasticMatrix;
use crate::methods::{self, Attempts, Choice, Irreducible};
use crate::options::{Method, Options};
use crate::progress::Progress;
use crate::scalar::Scalar;
use crate::sum::{l1_distance, normalise};

/// A long-run distribution that has passed its checks.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Solution {
    /// The share of time in each state.
    pub distribution: Vec<f64>,
    /// The method that solved the largest class. Never [`Method::Auto`].
    pub method: Method,
    /// `‖P·x − x‖₁`.
    pub residual: f64,
    /// An estimate of the L1 distance from the true distribution.
    pub error_estimate: f64,
    /// Steps of `Power` or sweeps of `Iterate`; 0 for the direct methods.
    pub iterations: u64,
    /// How many closed classes can be reached from the start.
    pub closed_classes: usize,
    /// The methods that were considered for the largest class. Not part of the stable API.
    #[doc(hidden)]
    pub choices: Vec<Choice>,
    /// The work of all that were tried, in about nanoseconds. Not part of the stable API.
    #[doc(hidden)]
    pub work: f64,
}

/// The limit of the time average of the distribution from `start`. Right for periodic and reducible chains too.
///
/// # Errors
/// If the method does not reach the tolerance, or its answer is not a finite, stationary probability vector.
pub fn long_run(matrix: &StochasticMatrix, start: usize, options: &Options) -> Result<Solution, SolveError> {
    long_run_of_columns(&matrix.0, start, options)
}

/// [`long_run()`] on columns that are stochastic by construction.
pub fn long_run_of_columns(columns: &Columns<f64>, start: usize, options: &Options) -> Result<Solution, SolveError> {
    long_run_with_ages(columns, start, &[], options)
}

/// As [`long_run_of_columns`], with a hint. The `ages` are none, or one for each state: a small number that most
/// transitions raise and few reset. Only speed depends on them.
pub fn long_run_with_ages(
    columns: &Columns<f64>,
    start: usize,
    ages: &[u32],
    options: &Options,
) -> Result<Solution, SolveError> {
    classes::check_start(columns, start)?;
    let reachable = if ages.is_empty() { classes::survey(columns, start) } else { ages::survey(columns, start, ages) };
    let closed_classes = reachable.closed.len();
    let mut method = if options.method == Method::Auto { Method::Condense } else { options.method };
    let mut largest = 0;
    let mut iterations = 0;
    let mut class_error = f64::EPSILON;
    let mut weight_error = 0.0;
    let mut choices = Vec::new();
    let mut work = 0.0;

    let only_sweeps = |chain: &Irreducible<f64>| methods::only_sweeps(chain, options);
    let mut distribution = combine(columns, start, reachable, only_sweeps, |chain, role| {
        let mut attempts = Attempts::default();
        let solved = match role {
            Role::Class => attempts.solve(chain, options)?,
            Role::Weights { classes } => attempts.solve_weights(chain, classes, options)?,
        };
        work += attempts.work;
        iterations += solved.iterations;
        match role {
            Role::Class => class_error = class_error.max(solved.error_estimate),
            Role::Weights { .. } => weight_error = solved.error_estimate,
        }
        if role == Role::Class && chain.states() > largest {
            largest = chain.states();
            method = solved.method;
            choices = attempts.choices;
        }
        Ok(solved.distribution)
    })?;

    let error_estimate = class_error + weight_error;
    let tolerance = options.accepted();
    if error_estimate > tolerance {
        return Err(SolveError::Inaccurate { method, error_estimate, tolerance });
    }
    let residual =
        check(columns, &mut distribution, tolerance).map_err(|fault| SolveError::FailedCheck { method, fault })?;
    // A residual r proves an error of at least r / 2.
    let error_estimate = error_estimate.max(residual / 2.0);
    Ok(Solution { distribution, method, residual, error_estimate, iterations, closed_classes, choices, work })
}

/// The long run in fractions, or `None` if that takes more than `budget`.
pub fn exact_long_run(columns: &Columns<RBig>, start: usize, budget: Budget) -> Option<Vec<RBig>> {
    let meter = &mut Meter::new(budget);
    let solve = |chain: &Irreducible<RBig>, _| methods::condense::stationary(chain, meter, &Progress::default());
    combine(columns, start, classes::survey(columns, start), |_| false, solve).ok()
}

/// Returns the residual of a sound answer.
fn check(columns: &Columns<f64>, distribution: &mut [f64], tolerance: f64) -> Result<f64, &'static str> {
    if !distribution.iter().all(|share| share.is_finite() && *share >= 0.0) {
        return Err("a probability is negative or not finite");
    }
    if (normalise(distribution) - 1.0).abs() > 1e-9 {
        return Err("the probabilities do not sum to 1");
    }
    let mut next = vec![0.0; distribution.len()];
    columns.step(distribution, &mut next);
    let residual = l1_distance(distribution, &next);
    // The second term allows for rounding in the product itself.
    if residual <= 2.0 * tolerance + 1e-12 { Ok(residual) } else { Err("it is not stationary") }
}

/// Why an irreducible chain is being solved.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Class,
    /// For the chance of ending in each class: see [`restart_chain`].
    Weights {
        classes: usize,
    },
}

/// Solves each closed class by `stationary`, and weights them. Where that `only_sweeps`, a class that is nearly the
/// whole chain is solved in place, which saves a copy.
fn combine<S: Scalar, E>(
    columns: &Columns<S>,
    start: usize,
    reachable: Reachable,
    only_sweeps: impl Fn(&Irreducible<S>) -> bool,
    mut stationary: impl FnMut(&Irreducible<S>, Role) -> Result<Vec<S>, E>,
) -> Result<Vec<S>, E> {
    let is_solved_in_place = |class: &Class| {
        let others = columns.states() - class.order.len();
        let are_few = others <= columns.states() / 8;
        others == 0 || (are_few && class.is_well_ordered && only_sweeps(&Irreducible { columns, class }))
    };
    let weights = match &reachable.closed[..] {
        [class] if is_solved_in_place(class) => {
            return stationary(&Irreducible { columns, class }, Role::Class);
        }
        [_] => vec![S::one()],
        closed => {
            let restart = restart_chain(columns, start, &reachable);
            let class = &classes::of_irreducible(&restart);
            let mut visits =
                stationary(&Irreducible { columns: &restart, class }, Role::Weights { classes: closed.len() })?;
            visits.truncate(closed.len());
            methods::condense::scale_to_one(&mut visits);
            visits
        }
    };

    let mut distribution = vec![S::zero(); columns.states()];
    let mut position = vec![0; columns.states()];
    for (class, weight) in reachable.closed.iter().zip(weights) {
        let shares = if class.order.len() == 1 {
            vec![S::one()]
        } else {
            let columns = extract(columns, class, &mut position);
            let class = &if class.is_well_ordered {
                let feedback = class.feedback.iter().map(|&state| position[state as usize]).collect();
                Class { order: (0..class.order.len() as u32).collect(), feedback, is_well_ordered: true }
            } else {
                classes::of_irreducible(&columns)
            };
            stationary(&Irreducible { columns: &columns, class }, Role::Class)?
        };
        for (&state, share) in class.order.iter().zip(shares) {
            distribution[state as usize] = share * &weight;
        }
    }
    Ok(distribution)
}

/// A class as a chain of its own, numbered in sweep order.
fn extract<S: Scalar>(columns: &Columns<S>, class: &Class, position: &mut [u32]) -> Columns<S> {
    for (index, &state) in class.order.iter().enumerate() {
        position[state as usize] = index as u32;
    }
    columns.select(class.order.iter().map(|&state| state as usize), position)
}

/// The transient states, after one state for each closed class that leads back to the start.
///
/// This chain is irreducible and passes one class on each round, so its stationary distribution on those first states
/// is proportional to the chance of ending in each.
fn restart_chain<S: Scalar>(columns: &Columns<S>, start: usize, reachable: &Reachable) -> Columns<S> {
    let mut position = vec![0; columns.states()];
    for (index, class) in reachable.closed.iter().enumerate() {
        class.order.iter().for_each(|&state| position[state as usize] = index as u32);
    }
    for (index, &state) in reachable.transient.iter().enumerate() {
        position[state as usize] = (reachable.closed.len() + index) as u32;
    }
    let restarts = reachable.closed.iter().map(|_| vec![(position[start], S::one())]);
    let transients = reachable.transient.iter().map(|&state| {
        let mut moves: Vec<_> = columns.moves(state as usize).map(|(to, p)| (position[to], p.clone())).collect();
        moves.sort_by_key(|&(target, _)| std::cmp::Reverse(target));
        moves.dedup_by(|later, kept| {
            let same = later.0 == kept.0;
            if same {
                kept.1 += &later.1;
            }
            same
        });
        moves
    });
    Columns::collect(restarts.chain(transients))
}
