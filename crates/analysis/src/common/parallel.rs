//! Independent jobs on all cores.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::error::Error;
use super::options::Options;

/// `work` on each index below `count`, on several cores only if there are several.
pub(crate) fn each_index<R: Send>(count: usize, work: impl Fn(usize) -> R + Sync) -> Vec<R> {
    if count > 1 { (0..count).into_par_iter().map(&work).collect() } else { (0..count).map(work).collect() }
}

/// `work` on each item, likewise. The first error in order is returned, and later items are then not begun.
pub(crate) fn each<T: Sync, R: Send>(
    items: &[T],
    work: impl Fn(&T) -> Result<R, Error> + Send + Sync,
) -> Result<Vec<R>, Error> {
    let first_error = AtomicUsize::new(usize::MAX);
    let unless_too_late = |index: usize| {
        let result = (index < first_error.load(Ordering::Relaxed)).then(|| work(&items[index]))?;
        Some(result.inspect_err(|_| _ = first_error.fetch_min(index, Ordering::Relaxed)))
    };
    each_index(items.len(), unless_too_late).into_iter().flatten().collect()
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

#[cfg(test)]
mod tests {
    use procchain_model::internal::error;

    use super::*;

    #[test]
    fn no_item_is_begun_after_an_earlier_one_has_failed() {
        let begun = AtomicUsize::new(0);
        let work = |&item: &usize| {
            begun.fetch_add(1, Ordering::Relaxed);
            if item == 0 { Ok(()) } else { Err(error(format!("item {item}")).into()) }
        };
        let one_core = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
        let fault = one_core.install(|| each(&[0, 1, 2, 3], work)).unwrap_err();
        assert_eq!((fault.diagnostic().message(), begun.into_inner()), ("item 1", 2));
    }
}
