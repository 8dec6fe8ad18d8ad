//! Every method on one model, side by side.

use std::time::{Duration, Instant};

use indexmap::IndexMap;
use procchain_model::Model;
use procchain_model::internal::{error, rules_of};

use crate::closed_form::approximations;
use crate::{Approximation, Averages, Error, Method, Options, Results, Simulation, closed_form, simulate, solve};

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
    /// By name: `closed_form`, `lu`, `power`, `condense`, `iterate` and `simulation`.
    pub methods: IndexMap<&'static str, Answer>,
    /// By name: `poisson`, and `bad_luck` for the 1.1307 formula.
    pub approximations: IndexMap<&'static str, Approximation>,
    /// The methods and approximations that gave no answer, with the reason.
    pub left_out: IndexMap<&'static str, String>,
    /// The default method's answer, which differences are measured from.
    pub reference: Averages,
    /// Whether every method agrees with it.
    pub agree: bool,
}

/// One method's answer.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Answer {
    /// Its figures.
    pub averages: Averages,
    /// For the simulation, the standard error of each figure.
    pub standard_errors: Option<Averages>,
    /// Its largest difference from the reference: relative for figures above 1, else absolute.
    pub difference: f64,
    /// Whether that is within 1e-9, or for the simulation within six standard errors.
    pub agrees: bool,
    /// How long it took, building included.
    pub time: Duration,
}

/// Solves the model by the closed form, each numeric method and a simulation, and adds the usual approximations.
///
/// # Errors
/// As [`solve`]. A single method that does not apply or does not converge is left out instead.
pub fn compare(model: &Model, options: &Options) -> Result<Comparison, Error> {
    let results = solve(model, options)?;
    let mut comparison = Comparison {
        methods: IndexMap::new(),
        approximations: IndexMap::new(),
        left_out: IndexMap::new(),
        reference: results.averages.clone(),
        agree: true,
    };
    comparison.add("closed_form", || Ok((closed_form(model)?, None)));
    for method in [Method::Lu, Method::Power, Method::Condense, Method::Iterate] {
        let mut options = options.clone();
        options.solver.method = method;
        if method == Method::Power && results.chain.states > 400 {
            options.solver.max_iterations.get_or_insert((POWER_OPERATIONS / results.chain.transitions).max(1) as u64);
        }
        comparison.add(method.name(), || {
            let has_chain = |results: &Results| results.chain.states > 0;
            let solved =
                Some(&results).filter(|results| has_chain(results)).map(|_| solve(model, &options)).transpose()?;
            let solved =
                solved.filter(has_chain).ok_or_else(|| error("the chain would be too large, or has no end"))?;
            Ok((solved.averages, None))
        });
    }
    comparison
        .add("simulation", || simulate(model, 0, None, options).map(|run| (run.results.averages.clone(), Some(run))));

    for (name, approximation) in approximations(rules_of(model)) {
        match approximation {
            Ok(approximation) => drop(comparison.approximations.insert(name, approximation)),
            Err(reason) => drop(comparison.left_out.insert(name, reason.to_owned())),
        }
    }
    Ok(comparison)
}

impl Comparison {
    fn add(&mut self, name: &'static str, method: impl FnOnce() -> Result<(Averages, Option<Simulation>), Error>) {
        let started = Instant::now();
        let (averages, simulation) = match method() {
            Ok(answer) => answer,
            Err(error) => return drop(self.left_out.insert(name, error.diagnostic().message().to_owned())),
        };
        let time = started.elapsed();
        let (expected, found) = (self.reference.figures(), averages.figures());
        let scaled = |index: usize| (found[index] - expected[index]).abs() / expected[index].abs().max(1.0);
        let difference = (0..found.len()).map(scaled).fold(0.0, f64::max);
        let agrees = match &simulation {
            None => difference <= TOLERANCE,
            Some(simulation) => simulation.covers(&self.reference, STANDARD_ERRORS),
        };
        if let Some(doubt) = simulation.as_ref().and_then(|simulation| simulation.warnings.first()).filter(|_| !agrees)
        {
            return drop(self.left_out.insert(name, doubt.clone()));
        }
        self.agree &= agrees;
        let standard_errors = simulation.map(|simulation| simulation.standard_errors);
        self.methods.insert(name, Answer { averages, standard_errors, difference, agrees, time });
    }
}
