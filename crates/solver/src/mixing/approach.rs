//! The approach of `P^k·b` to the long run: its distances, and the rate at which they fall.

use num_integer::Integer;

use super::decay::decay;
use super::eigenvalue::second_eigenvalue;
use crate::budget::price;
use crate::classes::{ClosedClass, check_start};
use crate::columns::Columns;
use crate::error::SolveError;
use crate::matrix::StochasticMatrix;
use crate::methods::Choice;
use crate::options::Options;
use crate::starts::long_run_with_classes;

/// The most distances that can be asked for, which take 80 MB; and the most transitions to follow for them, which take
/// a minute or two.
const MAX_STEPS: usize = 10_000_000;
const MAX_TRANSITIONS: f64 = 5e10;

/// The approach to the long run. A distance is in total variation: half the L1 distance.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Mixing {
    /// The distance after each number of steps, from 0. With a period d, it is that of the mean of d steps in a row.
    pub distances: Vec<f64>,
    /// Whether the limit on work ended that list.
    pub is_cut_short: bool,
    /// The first step at or under each threshold, forgiving 1e-12. `None` past the limit on work.
    pub steps_to: Vec<Option<f64>>,
    /// The modulus of the second eigenvalue, among the states that can be reached; or why the distances bear none out.
    pub second_eigenvalue: Result<f64, &'static str>,
    /// The closed classes that can be reached, each with the chance of ending in it.
    pub classes: Vec<(ClosedClass, f64)>,
    /// The methods that were considered for the long run. Not part of the stable API.
    #[doc(hidden)]
    pub choices: Vec<Choice>,
}

/// How fast the chain forgets `start`. The distances go up to `steps`, or else until they are under 1e-12.
///
/// ```
/// use procchain_solver::{Options, StochasticMatrix, mixing};
///
/// let moves = [(0, 0, 0.9), (0, 1, 0.1), (1, 0, 0.3), (1, 1, 0.7)];
/// let matrix = StochasticMatrix::from_transitions(2, moves)?;
/// let found = mixing(&matrix, 0, None, &[0.1], &Options::default())?;
/// // The distance is 0.25 at first, and each step leaves 1 − 0.1 − 0.3 of it.
/// assert!((found.second_eigenvalue? - 0.6).abs() < 1e-12);
/// assert_eq!(found.steps_to, [Some(2.0)]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// As for [`long_run`](crate::long_run()); and if `steps`, or the period, is too many to follow.
pub fn mixing(
    matrix: &StochasticMatrix,
    start: usize,
    steps: Option<usize>,
    thresholds: &[f64],
    options: &Options,
) -> Result<Mixing, SolveError> {
    check_start(&matrix.0, start)?;
    mixing_from(&matrix.0, &[start], steps, thresholds, options)
}

/// [`mixing()`] from an even start in `starts`, which must be distinct states, and at least one.
pub fn mixing_from(
    columns: &Columns<f64>,
    starts: &[usize],
    steps: Option<usize>,
    thresholds: &[f64],
    options: &Options,
) -> Result<Mixing, SolveError> {
    let (solution, classes) = long_run_with_classes(columns, starts, options)?;
    let long_run = &solution.distribution[..];
    let limit = MAX_STEPS.min((MAX_TRANSITIONS / columns.step_cost()) as usize);
    let common =
        |period: usize, (class, _): &(ClosedClass, f64)| Some(period.lcm(&class.period)).filter(|&lcm| lcm <= limit);
    let period = classes.iter().try_fold(1, common).ok_or(SolveError::PeriodTooLong { limit })?;
    if steps.is_some_and(|steps| steps > limit) {
        return Err(SolveError::TooManySteps { limit });
    }
    // Half of the budget is for the distances, and a quarter for the eigenvalue, whose steps each take twice the work.
    let operations = options.budget.work() / price::STEP / 2.0;
    let (found, second_eigenvalue) = rayon::join(
        || decay(columns, (starts, period, long_run), (steps, thresholds), operations, &options.progress),
        || {
            let never_forgets = classes.len() > 1 || period > 1;
            if never_forgets { Ok(1.0) } else { second_eigenvalue(columns, starts, long_run, operations / 2.0) }
        },
    );
    Ok(Mixing {
        distances: found.distances,
        is_cut_short: found.is_cut_short,
        steps_to: found.steps_to,
        second_eigenvalue,
        classes,
        choices: solution.choices,
    })
}
