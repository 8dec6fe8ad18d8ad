//! Which candidates are worn together, and in what order.
//!
//! Nothing here depends on the order in which the candidates were named. So a row has one worth, to the last digit of an
//! estimate, however the question was put.

use itertools::Itertools;
use procchain_model::Model;
use procchain_model::internal::{Explain, Setting, count, error, rules_of, worn_items};
use procchain_model::remedy;

use super::shortlist::Shortlist;
use crate::common::error::Error;

/// Each takes an estimate or a chain, so more would run for many minutes.
const MAX_ROWS: usize = 5000;

/// All the orders of four items that compete, which is more buttons than a character has.
const MAX_ORDERS: usize = 24;

/// Each way to wear as many of the `fitting` candidates as a row takes, with no two versions of one item.
pub(super) fn rows(shortlist: &Shortlist, fitting: &[usize]) -> Result<Vec<Vec<usize>>, Error> {
    let by_label = fitting.iter().copied().sorted_by_key(|&index| &shortlist.candidates[index].label);
    let items = shortlist.versions_together(by_label);
    let choices = items.iter().combinations(shortlist.take);
    let rows = choices.flat_map(|items| items.into_iter().cloned().multi_cartesian_product());
    let rows = Vec::from_iter(rows.take(MAX_ROWS + 1));
    if rows.len() > MAX_ROWS {
        let (take, items) = (shortlist.take, fitting.len());
        let report =
            error(format!("the ways to wear {take} of {items} items are past the limit of {}", count(MAX_ROWS)));
        return Err(Error::TooLarge(report.help(remedy!["name fewer items, or lower ", Setting::Take])));
    }
    Ok(rows)
}

/// The orders of `row` that may differ in worth, with its own first. `dressed` wears it in that one.
pub(super) fn orders(row: &[usize], dressed: &Model) -> Vec<Vec<usize>> {
    let all_worn = worn_items(dressed);
    let worn = &all_worn[all_worn.len() - row.len()..];
    let competes = |&place: &usize| {
        let mut others = (0..row.len()).filter(|&other| other != place);
        others.any(|other| rules_of(dressed).order_matters(worn[place].members, worn[other].members))
    };
    let places = Vec::from_iter((0..row.len()).filter(competes));
    let reordered = |sources: Vec<&usize>| {
        let mut order = row.to_vec();
        places.iter().zip(sources).for_each(|(&place, &source)| order[place] = row[source]);
        order
    };
    places.iter().permutations(places.len()).take(MAX_ORDERS).map(reordered).collect()
}
