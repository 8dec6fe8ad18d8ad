//! Independent jobs on all cores.

use rayon::prelude::*;

use super::error::Error;

/// `work` on each item, on several cores only if there are several items. The first error in order is returned.
pub(crate) fn each<T: Sync, R: Send>(
    items: &[T],
    work: impl Fn(&T) -> Result<R, Error> + Send + Sync,
) -> Result<Vec<R>, Error> {
    let results: Vec<_> =
        if items.len() > 1 { items.par_iter().map(work).collect() } else { items.iter().map(work).collect() };
    results.into_iter().collect()
}
