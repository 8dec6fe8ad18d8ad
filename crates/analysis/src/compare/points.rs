//! Metrics at many points, each of which gives some params their values.

use std::sync::atomic::{AtomicU64, Ordering};

use procchain_model::Model;

use super::row::Row;
use crate::common::error::Error;
use crate::common::frame::{Frame, Horizon};
use crate::common::options::Options;
use crate::common::parallel::each_estimate;
use crate::planner::{Attempt, Query, Response, each_point};
use crate::results::figure::Metric;

/// What is asked at each point.
pub(super) struct Points<'a> {
    pub model: &'a Model,
    pub frame: &'a Frame,
    /// Which of a point's values is the length of the fight, if one is.
    pub length_axis: Option<usize>,
    /// Each metric, with its path as it was typed.
    pub columns: Vec<(String, Metric)>,
    pub queries: Vec<Query>,
}

/// A point after its exact work. Most are done by then, and keep only their row.
enum Stage {
    Done(Box<Row>),
    NeedsEstimate(Vec<Attempt<Response>>),
}

/// The model and the horizon at the point with these `values`.
pub(super) fn model_at(
    model: &Model,
    frame: &Frame,
    length_axis: Option<usize>,
    mut values: Vec<(&str, f64)>,
) -> Result<(Model, Horizon), Error> {
    let horizon = length_axis.map_or(frame.horizon(), |axis| Horizon::Fight(values.remove(axis).1));
    Ok((model.with_values(&values)?, horizon))
}

impl Points<'_> {
    /// All exact work is done first, on all cores, since only then is it known how many estimates must share the
    /// budget. Points of the same `variant` share their random numbers.
    pub fn rows<'v>(
        &self,
        points: usize,
        values_at: impl Fn(usize) -> Vec<(&'v str, f64)> + Sync,
        variant: impl Fn(usize) -> usize + Sync,
        options: &Options,
    ) -> Vec<Row> {
        let Self { columns, queries, .. } = self;
        let at = |point: usize| model_at(self.model, self.frame, self.length_axis, values_at(point));
        let quiet = options.quiet();
        let done = AtomicU64::new(0);
        let row = |point: usize, responses: Result<Vec<Response>, Error>| {
            options.progress().report("points", done.fetch_add(1, Ordering::Relaxed) + 1, Some(points as u64));
            Row::new(&values_at(point), columns, queries, responses)
        };
        let finish = |point: usize, attempts: Vec<Attempt<Response>>, options: &Options| {
            let (model, horizon) = at(point)?;
            queries
                .iter()
                .zip(attempts)
                .map(|(query, attempt)| query.over(horizon).finish(&model, attempt, options))
                .collect()
        };
        let attempt = |point: usize, options: &Options| {
            let attempts = at(point).and_then(|(model, horizon)| {
                queries.iter().map(|query| query.over(horizon).attempt(&model, options)).collect::<Result<Vec<_>, _>>()
            });
            match attempts {
                Ok(attempts) if attempts.iter().any(Attempt::needs_estimate) => Stage::NeedsEstimate(attempts),
                attempts => Stage::Done(
                    row(point, attempts.map(|all| all.into_iter().filter_map(Attempt::exact).collect())).into(),
                ),
            }
        };
        let stages = each_point(points, |point| Some(at(point).ok()?.0), &quiet, attempt);

        let estimates = stages.iter().filter(|stage| matches!(stage, Stage::NeedsEstimate(_))).count();
        let shared = quiet.clone().shared_among(estimates.max(2));
        let complete = |(point, stage)| match stage {
            Stage::Done(row) => *row,
            Stage::NeedsEstimate(attempts) => row(point, finish(point, attempts, &shared.reseeded(variant(point)))),
        };
        each_estimate(stages.into_iter().enumerate().collect(), options, complete)
    }
}
