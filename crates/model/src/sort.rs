//! A stable sort whose code is shared by every list. The usual one is compiled afresh for each use, which adds about a
//! kilobyte to the playground's download each time.

use std::cmp::Ordering;

/// For lists whose sorting is no large part of the work.
pub trait IndirectSort<T> {
    /// As [`slice::sort_by`], but it sorts the items' indices, and then moves each item once.
    fn sort_indirectly(&mut self, compare: impl Fn(&T, &T) -> Ordering);
}

impl<T> IndirectSort<T> for [T] {
    fn sort_indirectly(&mut self, compare: impl Fn(&T, &T) -> Ordering) {
        let swaps = swaps_that_sort(self.len(), &|a, b| compare(&self[a], &self[b]));
        swaps.into_iter().for_each(|(a, b)| self.swap(a, b));
    }
}

fn swaps_that_sort(length: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<(usize, usize)> {
    // The index of the item that belongs in each place.
    let mut sources = Vec::from_iter(0..length);
    sources.sort_by(|&a, &b| compare(a, b));
    let mut swaps = Vec::new();
    for first in 0..length {
        // The item from `first` is handed along its cycle, and each place that it leaves has the right one.
        let mut place = first;
        loop {
            let source = std::mem::replace(&mut sources[place], place);
            if source == first {
                break;
            }
            swaps.push((place, source));
            place = source;
        }
    }
    swaps
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_short_list_is_sorted_as_by_the_usual_stable_sort() {
        for length in 0..7 {
            for digits in 0..4_usize.pow(length) {
                let mut list = Vec::from_iter((0..length).map(|place| (digits / 4_usize.pow(place) % 4, place)));
                let mut expected = list.clone();
                expected.sort_by_key(|item| item.0);
                list.sort_indirectly(|a, b| a.0.cmp(&b.0));
                assert_eq!(list, expected);
            }
        }
    }
}
