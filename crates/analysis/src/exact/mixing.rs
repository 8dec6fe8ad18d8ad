//! How fast `P^k·b` forgets its start `b`.

use indexmap::IndexMap;
use procchain_builder::Chain;
use procchain_model::internal::{Explain, Referral, count, error_at, rules_of};
use procchain_model::{Model, remedy};
use procchain_solver::internal::{columns_of, mixing_from};
use procchain_solver::{ClosedClass, StochasticMatrix};
use serde::Serialize;

use crate::common::error::Error;
use crate::common::options::Options;
use crate::common::plan::Task;

const THRESHOLDS: [(&str, f64); 3] = [("0.25", 0.25), ("0.01", 0.01), ("1e-06", 1e-6)];

/// The approach to the long run. A distance is in total variation: half the L1 distance.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Mixing {
    /// The distance after each number of steps, from 0. With a period d, it is that of the mean of d steps in a row.
    pub distance: Vec<f64>,
    /// For `"0.25"`, `"0.01"` and `"1e-06"`: the first step at or under that distance. `None` past the limit on work.
    pub steps_to: IndexMap<&'static str, Option<f64>>,
    /// The closed classes that can be reached.
    pub classes: Vec<Class>,
    /// The modulus of the second eigenvalue, among the states that can be reached. `None` unless the distances bear it
    /// out.
    pub second_eigenvalue: Option<f64>,
    /// Why some figures are missing.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
}

/// A set of states that is never left.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Class {
    /// How many states it has.
    pub states: usize,
    /// The greatest common divisor of the lengths of its cycles.
    pub period: usize,
    /// The chance of ending in it.
    pub chance: f64,
}

impl Class {
    pub(crate) fn of((class, chance): (ClosedClass, f64)) -> Self {
        Self { states: class.states.len(), period: class.period, chance }
    }
}

/// The distances of the whole chain of `model`, up to `steps` or else until they are under 1e-12.
pub(crate) fn mixing(model: &Model, steps: Option<usize>, options: &Options) -> Result<Mixing, Error> {
    if model.has_triggers() {
        let report = error_at(
            rules_of(model).pace_span(),
            "mixing needs a model with a `tick`: with `triggers`, steps have no one length",
        );
        return Err(report.help(remedy![Referral::Fight, " shows the stacks settling over time"]).into());
    }
    let chain = Chain::of(model, &options.builder)?;
    let task = options.task("mixing", model);
    task.took("whole chain", "the distances are over the states of all the parts together");
    of_matrix(chain.matrix(), &[chain.start()], steps, (&task, options))
}

pub(crate) fn of_matrix(
    matrix: &StochasticMatrix,
    starts: &[usize],
    steps: Option<usize>,
    (task, options): (&Task, &Options),
) -> Result<Mixing, Error> {
    let thresholds = THRESHOLDS.map(|(_, distance)| distance);
    let found = mixing_from(columns_of(matrix), starts, steps, &thresholds, &options.solver)?;
    task.solved_by(&found.choices);
    let reasons = [
        found.is_cut_short.then(|| {
            format!("the distances end after {} steps, at the limit on work", count(found.distances.len() - 1))
        }),
        found.steps_to.contains(&None).then(|| "the smaller distances are past the limit on work".to_owned()),
        found.second_eigenvalue.err().map(|reason| format!("there is no second eigenvalue to give: {reason}")),
    ];
    Ok(Mixing {
        distance: found.distances,
        steps_to: THRESHOLDS.iter().map(|(key, _)| *key).zip(found.steps_to).collect(),
        classes: found.classes.into_iter().map(Class::of).collect(),
        second_eigenvalue: found.second_eigenvalue.ok(),
        reason: reasons.into_iter().flatten().reduce(|first, second| format!("{first}; {second}")),
    })
}
