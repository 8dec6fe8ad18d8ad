//! The rows in order.

use indexmap::IndexMap;
use itertools::Itertools;
use procchain_model::Model;
use procchain_model::internal::{Remedy, error, margins_of};

use super::fitting::{Caveat, Fitting, LeftOut};
use super::rows::rows;
use super::scores::{Score, Scorer};
use super::shortlist::Shortlist;
use crate::common::error::Error;
use crate::common::options::Options;
use crate::results::figure::Metric;

/// What each choice from a [`Shortlist`] is worth to one wearer.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Ranking {
    /// The metric with no candidate.
    pub base: f64,
    /// Its standard error, if it is an estimate.
    pub base_error: Option<f64>,
    /// The best first.
    pub rows: Vec<Placing>,
    /// The rows, from 0, that margins and errors cannot tell from the best, which is among them.
    pub contenders: Vec<usize>,
    /// The candidates that do not fit.
    pub left_out: Vec<LeftOut>,
    /// What to bear in mind, such as a reason to doubt a standard error.
    pub warnings: Vec<String>,
    /// What the rows are ranked by. Not part of the stable API.
    #[doc(hidden)]
    pub metric: Metric,
    /// What would mend the warnings. Not part of the stable API.
    #[doc(hidden)]
    pub remedies: Vec<Remedy>,
}

/// One row of a [`Ranking`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Placing {
    /// The indices of the candidates that it wears, in order.
    pub candidates: Vec<usize>,
    /// The item level of each, if it has one.
    pub levels: Vec<Option<f64>>,
    /// Where it matters which of those goes first, as when two buttons lock each other out: the better one to.
    pub first: Option<usize>,
    /// The metric.
    pub value: f64,
    /// That less the base.
    pub worth: f64,
    /// The standard error of the worth, if that is an estimate.
    pub standard_error: Option<f64>,
    /// How far the worth may lie from the game's: its size, times the `margin` of the wearer and those of the
    /// candidates together.
    pub margin: f64,
    /// The first and the last place, from 1, of the rows that it cannot be told from, within rounding or three standard
    /// errors. Both are its own unless it is tied.
    pub places: [usize; 2],
    /// What a reader must know of it.
    pub caveats: Vec<Caveat>,
}

impl Placing {
    /// Whether it cannot be told from some other row.
    pub fn is_tied(&self) -> bool {
        self.places[0] != self.places[1]
    }
}

/// One of several equal shares of some work, for workers that have no memory in common.
#[derive(Debug, Clone, Copy)]
pub struct Share {
    /// From 0.
    pub index: usize,
    /// How many there are.
    pub count: usize,
}

impl Share {
    /// All of it.
    pub const WHOLE: Self = Self { index: 0, count: 1 };

    /// Its part of `all`. They are dealt out in turn, since neighbours tend to be equally hard.
    pub fn of<T>(self, all: impl IntoIterator<Item = T>) -> impl Iterator<Item = T> {
        all.into_iter().skip(self.index).step_by(self.count.max(1))
    }
}

pub(crate) fn rank(wearer: &Model, shortlist: &Shortlist, options: &Options) -> Result<Ranking, Error> {
    rank_from(wearer, shortlist, try_share(wearer, shortlist, Share::WHOLE, options)?)
}

/// The scores of one `share` of the rows. The first share has the base too.
///
/// # Errors
/// As [`Analysis::rank`](crate::Analysis::rank).
pub fn try_share(wearer: &Model, shortlist: &Shortlist, share: Share, options: &Options) -> Result<Vec<Score>, Error> {
    shortlist.check()?;
    let Fitting { metric, fitting, .. } = Fitting::new(wearer, shortlist)?;
    let rows = rows(shortlist, &fitting)?;
    // A share reseeds each of its own scores by a lower variant than this.
    let options = options.reseeded(share.index << 14);
    let mut scores = Scorer::new(wearer, shortlist, &metric, &options);
    let base = (share.index == 0).then(|| scores.base(rows.len())).transpose()?;
    Ok(base.into_iter().chain(scores.rows(&Vec::from_iter(share.of(rows)))?).collect())
}

/// The ranking that the `scores` of all the shares come to.
///
/// # Errors
/// If the base is not among them.
pub fn rank_from(wearer: &Model, shortlist: &Shortlist, scores: Vec<Score>) -> Result<Ranking, Error> {
    let Fitting { metric, left_out, traits, mut warnings, .. } = Fitting::new(wearer, shortlist)?;
    let (mut bases, mut sorted): (Vec<_>, Vec<_>) = scores.into_iter().partition(|score| score.row.is_empty());
    let base = bases.pop().ok_or_else(|| error("a ranking needs its base"))?;
    shortlist.sort(&mut sorted);

    let placing = |(place, score): (usize, &Score)| {
        let is_level = |other: &Score| !shortlist.beats(score, other) && !shortlist.beats(other, score);
        let first = sorted.iter().position(is_level).unwrap_or(place);
        let last = sorted.iter().rposition(is_level).unwrap_or(place);
        let candidates = score.as_named();
        let traits = || candidates.iter().map(|&candidate| &traits[candidate]);
        let worth = score.value - base.value;
        Placing {
            levels: traits().map(|own| own.level).collect(),
            first: score.first,
            value: score.value,
            worth,
            margin: worth.abs() * traits().fold(margins_of(wearer).wearer, |sum, own| sum + own.margin),
            standard_error: [score.error, base.error].into_iter().flatten().reduce(f64::hypot),
            places: [first + 1, last + 1],
            caveats: traits().flat_map(|own| own.caveats.clone()).unique().collect(),
            candidates,
        }
    };
    let rows = Vec::from_iter(sorted.iter().enumerate().map(placing));
    let all = || [&base].into_iter().chain(&sorted);
    warnings.extend(gathered_warnings(all(), shortlist));
    Ok(Ranking {
        base: base.value,
        base_error: base.error,
        contenders: contenders(shortlist, &sorted, &rows),
        rows,
        left_out,
        warnings,
        remedies: all().flat_map(|score| score.remedies.clone()).collect(),
        metric,
    })
}

/// The places of the `rows` that may be the best in the game. `scores` are theirs, in the same order.
///
/// Two margins add as independent errors do. But a model errs alike on all versions of one item, so a row is out if one
/// above it has the same items, and either beats it or has each at as high a level.
fn contenders(shortlist: &Shortlist, scores: &[Score], rows: &[Placing]) -> Vec<usize> {
    let is_near_the_best =
        |place: usize| !shortlist.beats_by(rows[0].margin.hypot(rows[place].margin), &scores[0], &scores[place]);
    let has_levels_of = |row: &Placing, other: &Placing| {
        let items = || row.candidates.iter().zip(&row.levels);
        let mut theirs = other.candidates.iter().zip(&other.levels);
        theirs.all(|(&item, level)| {
            items().any(|(&own, own_level)| shortlist.is_same_item(own, item) && own_level >= level)
        })
    };
    let is_lesser_version = |place: usize| {
        let mut alike = (0..place).filter(|&above| shortlist.have_same_items(&scores[above].row, &scores[place].row));
        alike.any(|above| shortlist.beats(&scores[above], &scores[place]) || has_levels_of(&rows[above], &rows[place]))
    };
    (0..rows.len()).filter(|&place| is_near_the_best(place) && !is_lesser_version(place)).collect()
}

/// Each warning once, with the first row that has it and how many others do.
fn gathered_warnings<'a>(scores: impl Iterator<Item = &'a Score>, shortlist: &Shortlist) -> Vec<String> {
    let mut rows_of: IndexMap<&String, Vec<&[usize]>> = IndexMap::new();
    for score in scores {
        score.warnings.iter().for_each(|warning| rows_of.entry(warning).or_default().push(&score.row));
    }
    let in_words = |(warning, rows): (&String, Vec<&[usize]>)| match rows.len() - 1 {
        0 => format!("with {}, {warning}", shortlist.in_words(rows[0])),
        others => format!("with {}, and in {others} more of the rows, {warning}", shortlist.in_words(rows[0])),
    };
    rows_of.into_iter().map(in_words).collect()
}
