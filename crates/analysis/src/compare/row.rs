//! The metrics at one point of a grid, and their mean over a range of fights.

use indexmap::{IndexMap, IndexSet};
use procchain_model::Model;
use procchain_model::internal::{Remedy, error};
use serde::{Deserialize, Serialize};

use super::axis::at_point;
use crate::common::error::Error;
use crate::common::frame::{Frame, Lengths};
use crate::common::options::Options;
use crate::planner::{Query, Response};
use crate::results::figure::{Figure, Metric};

/// One point of a grid.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Row {
    /// The value of each axis.
    pub params: IndexMap<String, f64>,
    /// The value of each metric; `None` where it has none, or the point failed.
    pub metrics: IndexMap<String, Option<f64>>,
    /// Why the point failed. It names the params.
    pub error: Option<Error>,
    /// If the point is an estimate, the standard error of each metric that has a value.
    pub standard_errors: Option<IndexMap<String, Option<f64>>>,
    /// Reasons to doubt those, and why any metric has no value.
    pub warnings: Vec<String>,
    /// What each of `metrics` is. Not part of the stable API.
    #[doc(hidden)]
    pub typed: Vec<Metric>,
    /// What would mend the warnings. Not part of the stable API.
    #[doc(hidden)]
    pub remedies: Vec<Remedy>,
}

impl Row {
    /// `columns` are each metric with its path as it was typed. There is a response to each of the `queries`.
    pub(super) fn new(
        point: &[(&str, f64)],
        columns: &[(String, Metric)],
        queries: &[Query],
        responses: Result<Vec<Response>, Error>,
    ) -> Self {
        let mut row = Self {
            params: point.iter().map(|&(name, value)| (name.to_owned(), value)).collect(),
            metrics: columns.iter().map(|(path, _)| (path.clone(), None)).collect(),
            error: None,
            standard_errors: None,
            warnings: Vec::new(),
            typed: columns.iter().map(|(_, metric)| metric.clone()).collect(),
            remedies: Vec::new(),
        };
        match responses {
            Ok(responses) => row.read(columns, queries, &responses),
            Err(error) if point.is_empty() => row.error = Some(error),
            Err(error) => row.error = Some(error.note(at_point(point))),
        }
        row
    }

    fn read(&mut self, columns: &[(String, Metric)], queries: &[Query], responses: &[Response]) {
        let mut errors = IndexMap::new();
        let mut warnings = IndexSet::new();
        for (path, metric) in columns {
            let Some((_, response)) = queries.iter().zip(responses).find(|(query, _)| query.answers(metric)) else {
                continue;
            };
            let figure = response.figure(metric);
            warnings.extend(response.warnings(metric));
            self.remedies.extend(response.remedies(metric));
            if figure.is_none() {
                warnings.insert(format!("`{path}` has no value at some points: {}", response.why_missing(metric)));
            }
            self.metrics[path] = figure.as_ref().map(|figure| figure.value);
            errors.insert(path.clone(), figure.map(|figure| figure.error.unwrap_or(0.0)));
        }
        self.standard_errors = responses.iter().any(Response::is_estimate).then_some(errors);
        self.warnings = warnings.into_iter().collect();
    }

    /// The figure of each metric, in order. Not part of the stable API.
    #[doc(hidden)]
    pub fn figures(&self) -> impl Iterator<Item = Option<Figure>> {
        self.metrics.iter().zip(&self.typed).map(|((path, &value), metric)| {
            let error = self.standard_errors.as_ref().and_then(|errors| errors[path]);
            Some(Figure { metric: metric.clone(), value: value?, error })
        })
    }
}

/// A row as it can be sent from one of the page's workers to another. Of an error it keeps only the message.
#[derive(Clone, Deserialize, Serialize)]
pub struct PortableRow {
    params: IndexMap<String, f64>,
    metrics: IndexMap<String, Option<f64>>,
    error: Option<String>,
    standard_errors: Option<IndexMap<String, Option<f64>>>,
    warnings: Vec<String>,
}

impl From<Row> for PortableRow {
    fn from(row: Row) -> Self {
        let Row { params, metrics, error, standard_errors, warnings, .. } = row;
        Self {
            params,
            metrics,
            error: error.map(|error| error.diagnostic().message().to_owned()),
            standard_errors,
            warnings,
        }
    }
}

impl PortableRow {
    /// The row again, which was about `model` within `frame`.
    ///
    /// # Errors
    /// If it was about another.
    pub fn into_row(self, model: &Model, frame: &Frame) -> Result<Row, Error> {
        let Self { params, metrics, error: message, standard_errors, warnings } = self;
        let typed = metrics.keys().map(|path| Metric::parse(model, frame, path)).collect::<Result<_, _>>()?;
        let error = message.map(|message| error(message).into());
        Ok(Row { params, metrics, error, standard_errors, warnings, typed, remedies: Vec::new() })
    }
}

/// Each point's mean over the rows that `rows_at` gives for each of `lengths`.
pub(super) fn mean_over(
    lengths: Lengths,
    options: &Options,
    rows_at: impl Fn(f64, &Options) -> Result<Vec<Row>, Error>,
) -> Result<Vec<Row>, Error> {
    let mut shared = options.quiet().shared_among(Lengths::COUNT);
    // The mean of 25 estimates has a fifth of their error, or a little more where they differ in size.
    shared.estimates.precision = options.estimates.precision.map(|precision| 4.0 * precision);
    let mut sums: Vec<Row> = Vec::new();
    for (index, length) in lengths.each().enumerate() {
        options.progress().report("lengths", index as u64, Some(Lengths::COUNT as u64));
        // Callers use the low variants for their own models.
        let rows = rows_at(length, &shared.reseeded((index + 1) << 20))?;
        if sums.is_empty() {
            sums = rows;
        } else {
            sums.iter_mut().zip(rows).for_each(|(sum, row)| sum.add(row));
        }
    }
    for sum in &mut sums {
        let errors = sum.standard_errors.iter_mut().flat_map(IndexMap::values_mut);
        sum.metrics.values_mut().chain(errors).flatten().for_each(|figure| *figure /= Lengths::COUNT as f64);
    }
    Ok(sums)
}

impl Row {
    /// Adds the figures of an independent `other`. One that either lacks has no value.
    fn add(&mut self, other: Self) {
        let is_estimate = self.standard_errors.is_some() || other.standard_errors.is_some();
        let sum = |(own, other): (Option<Figure>, Option<Figure>)| {
            let (own, other) = own.zip(other)?;
            Some((own.value + other.value, own.error.unwrap_or(0.0).hypot(other.error.unwrap_or(0.0))))
        };
        let sums = Vec::from_iter(self.figures().zip(other.figures()).map(sum));
        let column = |part: fn((f64, f64)) -> f64| -> IndexMap<String, Option<f64>> {
            other.metrics.keys().cloned().zip(sums.iter().map(|sum| sum.map(part))).collect()
        };
        self.metrics = column(|(value, _)| value);
        self.standard_errors = is_estimate.then(|| column(|(_, error)| error));
        self.error = self.error.take().or(other.error);
        self.warnings =
            IndexSet::<String>::from_iter(self.warnings.drain(..).chain(other.warnings)).into_iter().collect();
        self.remedies.extend(other.remedies);
    }
}
