//! Independent jobs on all cores.

use rayon::prelude::*;

use super::error::Error;
use super::options::Options;

/// `work` on each item, on several cores only if there are several items. The first error in order is returned.
pub(crate) fn each<T: Sync, R: Send>(
    items: &[T],
    work: impl Fn(&T) -> Result<R, Error> + Send + Sync,
) -> Result<Vec<R>, Error> {
    let results: Vec<_> =
        if items.len() > 1 { items.par_iter().map(work).collect() } else { items.iter().map(work).collect() };
    results.into_iter().collect()
}

/// `work` on each item, where that is an estimate. Each has all cores but leaves some idle between its rounds, so two go
/// at once; unless a precision is asked for, and each has its own share of the time limit.
pub(crate) fn each_estimate<T: Send, R: Send>(
    mut items: Vec<T>,
    options: &Options,
    work: impl Fn(T) -> R + Sync,
) -> Vec<R> {
    let in_turn = |items: Vec<T>| Vec::from_iter(items.into_iter().map(&work));
    if options.estimates.precision.is_some() || items.len() < 2 {
        return in_turn(items);
    }
    let later = items.split_off(items.len() / 2);
    let (earlier, later) = rayon::join(|| in_turn(items), || in_turn(later));
    earlier.into_iter().chain(later).collect()
}
