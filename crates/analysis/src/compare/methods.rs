//! Every method on one model, side by side.

use std::time::Duration;

use indexmap::IndexMap;
use procchain_model::Model;
use procchain_model::internal::{cause_of, error, rules_of};
use procchain_solver::Method;
use web_time::Instant;

use crate::algebra::closed_form::{Approximation, approximations, closed_form};
use crate::common::error::Error;
use crate::common::frame::Horizon;
use crate::common::options::Options;
use crate::exact::formula::long_run_by_formula;
use crate::exact::long_run::Partial;
use crate::planner;
use crate::results::averages::{Averages, Results};
use crate::results::details::Details;
use crate::sampled::estimate;
use crate::sampled::simulate::{Simulation, simulate};

/// How far exact methods may differ, relative to a figure or to 1.
const TOLERANCE: f64 = 1e-9;

/// Standard errors by which a simulation may differ. Many figures are compared, so a false alarm must be rare.
const STANDARD_ERRORS: f64 = 6.0;

/// Operations to allow power iteration on a large chain: a second or two.
const POWER_OPERATIONS: usize = 500_000_000;

/// The answers of all the methods that apply.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Comparison {
    /// By name: `closed_form`, `formula`, `lu`, `power`, `condense`, `iterate`, `simulation` and `estimate`.
    pub methods: IndexMap<&'static str, Answer>,
    /// By name: `poisson`, `bad_luck` for the 1.1307 formula, and `cooldown`.
    pub approximations: IndexMap<&'static str, Approximation>,
    /// The methods and approximations that gave no answer, with the reason.
    pub left_out: IndexMap<&'static str, String>,
    /// The default method's answer, which differences are measured from.
    pub reference: Averages,
    /// Its standard errors, if it is an estimate.
    pub reference_errors: Option<Averages>,
    /// Whether every method agrees with it.
    pub agree: bool,
}

/// One method's answer.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Answer {
    /// Its figures.
    pub averages: Averages,
    /// For the simulation and the estimate, the standard error of each figure.
    pub standard_errors: Option<Averages>,
    /// Its largest difference from the reference: relative for figures above 1, else absolute.
    pub difference: f64,
    /// Whether that is within 1e-9, or for those two within six standard errors.
    pub agrees: bool,
    /// How long it took, building included.
    pub time: Duration,
}

/// Runs each method that applies, and tests it against the default one.
pub(crate) fn compare(model: &Model, options: &Options) -> Result<Comparison, Error> {
    let started = Instant::now();
    let results = planner::averages(model, Horizon::LongRun, Details::NONE, &options.clone().shared_among(2))?;
    let mut comparison = Comparison {
        methods: IndexMap::new(),
        approximations: IndexMap::new(),
        left_out: IndexMap::new(),
        reference: results.averages.clone(),
        reference_errors: results.standard_errors.clone(),
        agree: true,
    };
    let time_of_reference = started.elapsed();
    let has_chain = |results: &Results| results.chain.states > 0 && results.estimate.is_none();
    comparison.add("closed_form", || closed_form(model).map(Box::new).map(MethodOutput::Exact));
    comparison.add("formula", || long_run_by_formula(model, options).map(Box::new).map(MethodOutput::Exact));
    for method in [Method::Lu, Method::Power, Method::Condense, Method::Iterate] {
        let mut options = options.clone();
        options.solver.method = method;
        options.plan = None;
        if method == Method::Power && results.chain.states > 400 {
            options.solver.max_iterations.get_or_insert((POWER_OPERATIONS / results.chain.transitions).max(1) as u64);
        }
        comparison.add(method.name(), || {
            let solved = has_chain(&results).then(|| planner::exact_long_run(model, &options)).transpose()?;
            Ok(MethodOutput::Exact(
                solved
                    .filter(has_chain)
                    .ok_or_else(|| error("the chain would be too large, or has no end"))?
                    .averages
                    .into(),
            ))
        });
    }
    comparison.add("simulation", || {
        simulate(model, options.estimates.seed, None, options).map(Box::new).map(MethodOutput::Simulated)
    });
    let is_estimated = results.estimate.is_some();
    comparison.add("estimate", || {
        let forced = || estimate::long_run(model, Partial::constants(model)?, &options.clone().shared_among(8));
        if is_estimated { Ok(results) } else { forced() }.map(Box::new).map(MethodOutput::Estimated)
    });
    comparison
        .methods
        .get_mut("estimate")
        .filter(|_| is_estimated)
        .into_iter()
        .for_each(|answer| answer.time = time_of_reference);

    for (name, approximation) in approximations(rules_of(model)) {
        match approximation {
            Ok(approximation) => drop(comparison.approximations.insert(name, approximation)),
            Err(reason) => drop(comparison.left_out.insert(name, reason.to_owned())),
        }
    }
    Ok(comparison)
}

/// What one method gave.
enum MethodOutput {
    Exact(Box<Averages>),
    Simulated(Box<Simulation>),
    Estimated(Box<Results>),
}

impl Comparison {
    fn add(&mut self, name: &'static str, method: impl FnOnce() -> Result<MethodOutput, Error>) {
        let started = Instant::now();
        let found = match method() {
            Ok(found) => found,
            Err(error) => return drop(self.left_out.insert(name, cause_of(error.diagnostic()).to_owned())),
        };
        let time = started.elapsed();
        let (averages, standard_errors, is_covered, doubts) = match found {
            MethodOutput::Exact(averages) => (*averages, None, None, Vec::new()),
            MethodOutput::Simulated(run) => {
                let is_covered = run.covers_estimate(&self.reference, self.reference_errors.as_ref(), STANDARD_ERRORS);
                (run.results.averages, Some(run.standard_errors), Some(is_covered), run.warnings)
            }
            MethodOutput::Estimated(results) => (
                results.averages,
                results.standard_errors,
                None,
                results.estimate.map(|estimate| estimate.warnings).unwrap_or_default(),
            ),
        };
        let expected = self.reference.time_averages();
        let found = averages.time_averages();
        let errors = standard_errors
            .as_ref()
            .or(self.reference_errors.as_ref())
            .map_or_else(|| vec![0.0; found.len()], Averages::time_averages);
        let apart = |index: usize| (found[index] - expected[index]).abs();
        let scale = |index: usize| expected[index].abs().max(1.0);
        let difference = (0..found.len()).map(|index| apart(index) / scale(index)).fold(0.0, f64::max);
        let agrees = is_covered.unwrap_or_else(|| {
            (0..found.len()).all(|index| apart(index) <= TOLERANCE * scale(index) + STANDARD_ERRORS * errors[index])
        });
        if let Some(doubt) = doubts.into_iter().next().filter(|_| !agrees) {
            return drop(self.left_out.insert(name, doubt));
        }
        self.agree &= agrees;
        self.methods.insert(name, Answer { averages, standard_errors, difference, agrees, time });
    }
}
