//! How fast `P^k·b` forgets its start `b`.

use indexmap::IndexMap;
use num_integer::Integer;
use procchain_builder::Chain;
use procchain_model::internal::{Explain, Referral, count, error, error_at, rules_of};
use procchain_model::{Model, remedy};
use procchain_solver::internal::{
    accurate_sum, closed_classes_from, columns_of, decay, long_run_from, second_eigenvalue,
};
use procchain_solver::{Solution, StochasticMatrix};
use serde::Serialize;

use crate::common::error::Error;
use crate::common::options::Options;

const THRESHOLDS: [(&str, f64); 3] = [("0.25", 0.25), ("0.01", 0.01), ("1e-06", 1e-6)];

/// Operations for what was not asked for by name, some ten seconds; and for what was, a minute or two.
const OPERATIONS: f64 = 5e9;
const MAX_OPERATIONS: f64 = 5e10;

const MAX_STEPS: usize = 10_000_000;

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
    of_matrix(chain.matrix(), &[chain.start()], steps, options)
}

/// The long run from an even start in the distinct states `starts`, and the closed classes with the chance of each.
pub(crate) fn long_run_with_classes(
    matrix: &StochasticMatrix,
    starts: &[usize],
    options: &Options,
) -> Result<(Solution, Vec<Class>), Error> {
    let columns = columns_of(matrix);
    let (solution, found) = rayon::join(
        || long_run_from(columns, starts, &options.solver),
        || closed_classes_from(columns, starts.iter().copied()),
    );
    let solution = solution?;
    let chance = |states: &[usize]| {
        if found.len() == 1 { 1.0 } else { accurate_sum(states.iter().map(|&state| solution.distribution[state])) }
    };
    let classes = found
        .iter()
        .map(|class| Class { states: class.states.len(), period: class.period, chance: chance(&class.states) })
        .collect();
    Ok((solution, classes))
}

pub(crate) fn of_matrix(
    matrix: &StochasticMatrix,
    starts: &[usize],
    steps: Option<usize>,
    options: &Options,
) -> Result<Mixing, Error> {
    let columns = columns_of(matrix);
    let (Solution { distribution, .. }, classes) = long_run_with_classes(matrix, starts, options)?;
    let most = MAX_STEPS.min((MAX_OPERATIONS / columns.step_cost()) as usize);
    let operations = OPERATIONS * options.solver.patience();
    let too_many = |what: &str, help: &str| {
        Error::TooLarge(error(format!("{what} past the limit of {} steps for this chain", count(most))).help(help))
    };
    let period = classes
        .iter()
        .try_fold(1, |period: usize, class| Some(period.lcm(&class.period)).filter(|&period| period <= most));
    let period = period.ok_or_else(|| too_many("the classes' common period is", "start within one of them"))?;
    if steps.is_some_and(|steps| steps > most) {
        return Err(too_many("the steps asked for are", "ask for fewer: `steps_to` looks past them"));
    }
    let (found, eigenvalue) = rayon::join(
        || {
            decay(
                columns,
                (starts, period, &distribution),
                (steps, &THRESHOLDS.map(|(_, distance)| distance)),
                operations,
                options.progress(),
            )
        },
        || {
            if classes.len() > 1 || period > 1 {
                Ok(1.0)
            } else {
                second_eigenvalue(columns, starts, &distribution, operations / 2.0)
            }
        },
    );
    let reasons = [
        found.is_cut_short.then(|| {
            format!("the distances end after {} steps, at the limit on work", count(found.distances.len() - 1))
        }),
        found.steps_to.contains(&None).then(|| "the smaller distances are past the limit on work".to_owned()),
        eigenvalue.err().map(|reason| format!("there is no second eigenvalue to give: {reason}")),
    ];
    Ok(Mixing {
        distance: found.distances,
        steps_to: THRESHOLDS.iter().map(|(key, _)| *key).zip(found.steps_to).collect(),
        classes,
        second_eigenvalue: eigenvalue.ok(),
        reason: reasons.into_iter().flatten().reduce(|first, second| format!("{first}; {second}")),
    })
}
