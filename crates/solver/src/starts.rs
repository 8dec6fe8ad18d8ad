//! The long run of a chain that is as likely to start in each of several states.

use crate::classes::check_start;
use crate::columns::Columns;
use crate::error::SolveError;
use crate::long_run::{Solution, long_run_of_columns};
use crate::options::Options;
use crate::scalar::Scalar;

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
