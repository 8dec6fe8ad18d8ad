//! The metric at the points of a fit, each found once.

use indexmap::{IndexMap, IndexSet};
use procchain_model::internal::{Explain, Setting, error};
use procchain_model::remedy;

use super::grid::Range;
use crate::common::error::Error;
use crate::common::options::Options;
use crate::compare::axis::at_point;
use crate::compare::points::Points;
use crate::compare::row::Row;

/// The metric at one point.
#[derive(Clone)]
pub(super) struct Sample {
    pub point: Vec<f64>,
    pub value: f64,
    /// Its standard error, which is 0 if it is exact.
    pub error: f64,
}

pub(super) struct Sampler<'a> {
    points: Points<'a>,
    pub ranges: &'a [Range],
    options: &'a Options,
    taken: IndexMap<Vec<u64>, Sample>,
    pub warnings: IndexSet<String>,
}

fn key(point: &[f64]) -> Vec<u64> {
    point.iter().map(|value| value.to_bits()).collect()
}

impl<'a> Sampler<'a> {
    /// `points` asks for one metric.
    pub fn new(points: Points<'a>, ranges: &'a [Range], options: &'a Options) -> Self {
        Self { points, ranges, options, taken: IndexMap::new(), warnings: IndexSet::new() }
    }

    /// Every sample so far.
    pub fn all(&self) -> Vec<Sample> {
        self.taken.values().cloned().collect()
    }

    pub fn is_estimated(&self) -> bool {
        self.taken.values().any(|sample| sample.error > 0.0)
    }

    pub fn at(&mut self, points: &[Vec<f64>]) -> Result<Vec<Sample>, Error> {
        let new: IndexMap<_, _> =
            points.iter().map(|point| (key(point), point)).filter(|(key, _)| !self.taken.contains_key(key)).collect();
        let named = |index: usize| {
            Vec::from_iter(self.ranges.iter().map(|range| range.name.as_str()).zip(new[index].iter().copied()))
        };
        // With random numbers of its own at each point, noise cannot pass for a trend.
        let earlier = self.taken.len();
        let rows = self.points.rows(new.len(), named, |index| earlier + index, self.options);
        for (index, mut row) in rows.into_iter().enumerate() {
            let figure = row.figures().next().flatten().ok_or_else(|| no_value(&row, &named(index)))?;
            let sample = Sample { point: new[index].clone(), value: figure.value, error: figure.error.unwrap_or(0.0) };
            self.taken.insert(key(new[index]), sample);
            self.warnings.extend(std::mem::take(&mut row.warnings));
        }
        Ok(points.iter().map(|point| self.taken[&key(point)].clone()).collect())
    }
}

fn no_value(row: &Row, point: &[(&str, f64)]) -> Error {
    let missing = || {
        let report = error(format!("the metric has no value {}", at_point(point)));
        let report = row.warnings.iter().fold(report, |report, warning| report.note(warning));
        Error::NoAnswer(row.remedies.iter().cloned().fold(report, Explain::help))
    };
    let fault = row.error.clone().unwrap_or_else(missing);
    fault.help(remedy!["a fit needs a value all through the range of ", Setting::Vary])
}
