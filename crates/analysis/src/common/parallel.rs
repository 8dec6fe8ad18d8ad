//! Independent jobs on all cores.

use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use super::error::Error;
use super::options::Options;

/// `work` on each index below `count`, on several cores only if there are several.
pub(crate) fn each_index<R: Send>(count: usize, work: impl Fn(usize) -> R + Sync) -> Vec<R> {
    let slots = Vec::from_iter((0..count).map(|_| Mutex::new(None)));
    share_out(count, &|index| *slots[index].lock().unwrap_or_else(PoisonError::into_inner) = Some(work(index)));
    slots.into_iter().filter_map(|slot| slot.into_inner().unwrap_or_else(PoisonError::into_inner)).collect()
}

/// It is not generic, so that the playground's download has one copy of the scheduling.
fn share_out(count: usize, job: &(dyn Fn(usize) + Sync)) {
    if count > 1 { (0..count).into_par_iter().for_each(job) } else { (0..count).for_each(job) }
}

/// `work` on each item, likewise. The first error in order is returned.
pub(crate) fn each<T: Sync, R: Send>(
    items: &[T],
    work: impl Fn(&T) -> Result<R, Error> + Send + Sync,
) -> Result<Vec<R>, Error> {
    each_index(items.len(), |index| work(&items[index])).into_iter().collect()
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
