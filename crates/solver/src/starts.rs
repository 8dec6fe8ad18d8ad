//! The long run of a chain that is as likely to start in each of several states.

use crate::classes::{ClosedClass, check_start, closed_classes_from};
use crate::columns::Columns;
use crate::error::SolveError;
use crate::long_run::{Solution, long_run_of_columns};
use crate::options::Options;
use crate::scalar::Scalar;
use crate::sum::accurate_sum;

/// The long run from `starts`, which are distinct, and at least one.
///
/// # Errors
/// As for [`long_run`](crate::long_run()).
pub fn long_run_from(columns: &Columns<f64>, starts: &[usize], options: &Options) -> Result<Solution, SolveError> {
    starts.iter().try_for_each(|&start| check_start(columns, start))?;
    let mut solution =
        through_one_start(columns, starts, |columns, start| long_run_of_columns(columns, start, options))?;
    solution.distribution.truncate(columns.states());
    Ok(solution)
}

/// The same, and the closed classes that can be reached, each with the chance of ending in it.
///
/// # Errors
/// As for [`long_run`](crate::long_run()).
pub fn long_run_with_classes(
    columns: &Columns<f64>,
    starts: &[usize],
    options: &Options,
) -> Result<(Solution, Vec<(ClosedClass, f64)>), SolveError> {
    let (solution, classes) = rayon::join(
        || long_run_from(columns, starts, options),
        || closed_classes_from(columns, starts.iter().copied()),
    );
    let solution = solution?;
    let is_alone = classes.len() == 1;
    let with_chance = |class: ClosedClass| {
        let shares = class.states.iter().map(|&state| solution.distribution[state]);
        let chance = if is_alone { 1.0 } else { accurate_sum(shares) };
        (class, chance)
    };
    let classes = classes.into_iter().map(with_chance).collect();
    Ok((solution, classes))
}

/// Calls `solve` with a chain and one start that have the long run of `starts`. For several, that is one more state,
/// the last, which leads evenly to them. It is never returned to, so its share is 0. But it takes a step, so this does
/// not serve for a figure that counts those.
pub fn through_one_start<S: Scalar, T>(
    columns: &Columns<S>,
    starts: &[usize],
    solve: impl FnOnce(&Columns<S>, usize) -> T,
) -> T {
    if let [start] = starts {
        return solve(columns, *start);
    }
    let chance = S::one() / &starts.iter().fold(S::zero(), |count, _| count + S::one());
    solve(&columns.with_state(starts.iter().map(|&start| (start as u32, chance.clone()))), columns.states())
}
