//! The metric of each row. Where there are many estimates, all are *rough* at first, and only those that may be among
//! the best are made again, *fine*.
//!
//! A fine estimate has new random numbers and replaces the rough one, so a row that was picked for being lucky does not
//! keep its luck. Beside a wide margin no row need be fine.

use std::sync::atomic::{AtomicU64, Ordering};

use itertools::Itertools;
use procchain_model::Model;
use procchain_model::internal::{Explain, Remedy, error, margins_of};
use serde::{Deserialize, Serialize};

use super::rows::orders;
use super::shortlist::Shortlist;
use crate::common::error::Error;
use crate::common::options::{Aim, Options};
use crate::common::parallel;
use crate::compare::sweep::sweep;
use crate::compare::versus::CLEAR_LEAD;
use crate::results::figure::{Metric, Owner};

/// Up to this many rows are all fine from the start.
const FEW_ROWS: usize = 30;

/// Of more, so many of the best are fine.
const BEST_ROWS: usize = 10;

/// A variant of the seed that no row or share has.
const SEEDS_FOR_ORDERS: usize = 1 << 30;

/// The default precision of a row, and into how many shares the work of one question is cut for it.
#[derive(Clone, Copy, PartialEq)]
struct Grade {
    precision: f64,
    shares: usize,
}

/// An error of 0.0075% of a gain or a stat, which is under 0.01% of the base for a worth of up to a third of that.
const FINE: Grade = Grade { precision: 0.75e-5, shares: 2 };
const ROUGH: Grade = Grade { precision: 5e-5, shares: 20 };

/// About a thousand fights, which leave a trinket an error of about 0.1% of the base.
const BESIDE_A_MARGIN: Grade = Grade { shares: 64, ..ROUGH };

/// The least margin of a wearer that hides such an error. A trinket is worth a twentieth of the base or more, and this
/// share of that is twice the error.
const WIDE_MARGIN: f64 = 0.04;

/// The metric with some candidates on. It can be sent from one of the page's workers to another.
#[derive(Clone, Deserialize, Serialize)]
pub struct Score {
    /// The indices of those candidates, in the order of their labels.
    pub(super) row: Vec<usize>,
    /// The one to wear first, if that is better than another order.
    pub(super) first: Option<usize>,
    pub(super) value: f64,
    /// `None` if it is exact.
    pub(super) error: Option<f64>,
    pub(super) warnings: Vec<String>,
    #[serde(skip)]
    pub(super) remedies: Vec<Remedy>,
    #[serde(skip)]
    is_final: bool,
}

impl Score {
    /// Its candidates in the order in which they were named.
    pub(super) fn as_named(&self) -> Vec<usize> {
        self.row.iter().copied().sorted().collect()
    }
}

impl Shortlist {
    /// How much better `a` is than `b`.
    fn lead(&self, a: &Score, b: &Score) -> f64 {
        // Adding 0 makes -0 sort as 0.
        (if self.lowest { b.value - a.value } else { a.value - b.value }) + 0.0
    }

    /// Whether `a` is better than `b` by more than rounding and noise.
    pub(super) fn beats(&self, a: &Score, b: &Score) -> bool {
        self.beats_by(0.0, a, b)
    }

    /// Whether it is so by more than those and a `margin`, which adds to the noise as an independent error does.
    pub(super) fn beats_by(&self, margin: f64, a: &Score, b: &Score) -> bool {
        let noise = a.error.unwrap_or(0.0).hypot(b.error.unwrap_or(0.0));
        self.lead(a, b) > margin.hypot(CLEAR_LEAD * noise) + 1e-12 * a.value.abs().max(b.value.abs())
    }

    /// Puts the best first.
    pub(super) fn sort(&self, scores: &mut [Score]) {
        scores.sort_by(|a, b| self.lead(b, a).total_cmp(&0.0).then_with(|| a.as_named().cmp(&b.as_named())));
    }
}

pub(super) struct Scorer<'a> {
    wearer: &'a Model,
    shortlist: &'a Shortlist,
    metric: &'a Metric,
    options: &'a Options,
    /// The grade of the best rows.
    fine: Grade,
    /// How many have been begun, and so the first variant of the seed that is unused.
    begun: usize,
}

impl<'a> Scorer<'a> {
    pub fn new(wearer: &'a Model, shortlist: &'a Shortlist, metric: &'a Metric, options: &'a Options) -> Self {
        let fine = if margins_of(wearer).wearer >= WIDE_MARGIN { BESIDE_A_MARGIN } else { FINE };
        Self { wearer, shortlist, metric, options, fine, begun: 0 }
    }

    /// The base, where there are so many `rows` beside it.
    pub fn base(&mut self, rows: usize) -> Result<Score, Error> {
        // Its error is in every worth, so it is not held to the little work of a row.
        let grade = if self.fine == BESIDE_A_MARGIN { ROUGH } else { FINE };
        Ok(self.try_all(&[Vec::new()], grade, rows)?.remove(0))
    }

    pub fn rows(&mut self, rows: &[Vec<usize>]) -> Result<Vec<Score>, Error> {
        let is_all_fine =
            rows.len() <= FEW_ROWS || self.fine == BESIDE_A_MARGIN || self.options.estimates.precision.is_some();
        let mut scores = self.try_all(rows, if is_all_fine { self.fine } else { ROUGH }, rows.len())?;
        loop {
            self.shortlist.sort(&mut scores);
            let unsure = self.may_be_best(&scores);
            if unsure.is_empty() {
                return Ok(scores);
            }
            let again = Vec::from_iter(unsure.iter().map(|&index| scores[index].row.clone()));
            for (index, score) in unsure.into_iter().zip(self.try_all(&again, self.fine, rows.len())?) {
                scores[index] = score;
            }
        }
    }

    /// The places of the rough ones among `sorted` that are among the best; or if there are none, of those that the
    /// last of the best does not beat. There can be any number of those, so only the nearest are taken.
    fn may_be_best(&self, sorted: &[Score]) -> Vec<usize> {
        let rough = || (0..sorted.len().min(FEW_ROWS)).filter(|&place| !sorted[place].is_final);
        match Vec::from_iter(rough().filter(|&place| place < BEST_ROWS)) {
            best if best.is_empty() => {
                rough().filter(|&place| !self.shortlist.beats(&sorted[BEST_ROWS - 1], &sorted[place])).collect()
            }
            best => best,
        }
    }

    /// `all_rows` share the time limit, if a precision is asked for.
    fn try_all(&mut self, rows: &[Vec<usize>], grade: Grade, all_rows: usize) -> Result<Vec<Score>, Error> {
        let has_precision = self.options.estimates.precision.is_some();
        let mut options = self.options.quiet().shared_among(if has_precision { all_rows } else { grade.shares });
        options.estimates.aim = Some(Aim { owner: self.metric.owner.clone(), precision: grade.precision });
        // Versions of the same items get the same random numbers, which keeps an upgrade above what it upgrades.
        let alike = (self.begun..).zip(rows.chunk_by(|a, b| self.shortlist.have_same_items(a, b)));
        let numbered = Vec::from_iter(alike.flat_map(|(number, rows)| rows.iter().map(move |row| (number, row))));
        self.begun += rows.len();
        let done = AtomicU64::new(0);
        let attempt = |&(number, row): &(usize, &Vec<usize>)| {
            let score = self.try_each_order(row, &options.reseeded(number));
            self.options.progress().report("rows", done.fetch_add(1, Ordering::Relaxed) + 1, Some(rows.len() as u64));
            let score = score.map_err(|fault| fault.note(format!("with {}", self.shortlist.in_words(row))))?;
            Ok(Score { is_final: score.error.is_none() || grade == self.fine, ..score })
        };
        // One estimate takes all the cores, and keeps its own clock.
        if self.options.allows_estimate(self.wearer) {
            numbered.iter().map(attempt).collect()
        } else {
            parallel::each(&numbered, attempt)
        }
    }

    /// The score of `row` in its best order.
    fn try_each_order(&self, row: &[usize], options: &Options) -> Result<Score, Error> {
        let dressed = self.shortlist.dress(self.wearer, row)?;
        let orders = orders(row, &dressed);
        if orders.len() == 1 {
            return self.try_on(row, &dressed, options);
        }
        let in_order = |order: &[usize], options: &Options| {
            self.try_on(order, &self.shortlist.dress(self.wearer, order)?, options)
        };
        // The best of several estimates would be too good, so the order is chosen with other random numbers.
        let for_choosing = options.reseeded(SEEDS_FOR_ORDERS);
        let mut scores: Vec<Score> = orders.iter().map(|order| in_order(order, &for_choosing)).try_collect()?;
        self.shortlist.sort(&mut scores);
        let (best, worst) = (&scores[0], &scores[scores.len() - 1]);
        let first = best.row.iter().zip(&worst.row).find(|(a, b)| a != b).map(|(&first, _)| first);
        let first = first.filter(|_| self.shortlist.beats(best, worst));
        let found = if best.error.is_some() { in_order(&best.row, options)? } else { best.clone() };
        Ok(Score { row: row.to_vec(), first, ..found })
    }

    /// `model` is the wearer with `row` on.
    fn try_on(&self, row: &[usize], model: &Model, options: &Options) -> Result<Score, Error> {
        let nothing = Score {
            row: row.to_vec(),
            first: None,
            value: 0.0,
            error: None,
            warnings: Vec::new(),
            remedies: Vec::new(),
            is_final: true,
        };
        if self.metric.quantity.owner() == Owner::Gain && !model.gain_names().any(|gain| gain == self.metric.owner) {
            return Ok(nothing);
        }
        let found = sweep(model, &[], &[&self.metric.to_string()], &self.shortlist.frame, options)?.remove(0);
        let figure = found.figures().next().flatten();
        found.error.map_or(Ok(()), Err)?;
        let Some(figure) = figure else {
            let report = found.warnings.iter().fold(error(format!("`{}` has no value", self.metric)), Explain::note);
            return Err(Error::NoAnswer(found.remedies.into_iter().fold(report, Explain::help)));
        };
        Ok(Score {
            value: figure.value,
            error: figure.error.filter(|&error| error > 0.0),
            warnings: found.warnings,
            remedies: found.remedies,
            ..nothing
        })
    }
}
