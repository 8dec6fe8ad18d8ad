//! The questions about a chain with no model behind it.

use dashu_ratio::RBig;
use indexmap::IndexMap;
use procchain_exchange::BareChain;
use procchain_model::internal::{Explain, Setting, count, error};
use procchain_model::remedy;
use procchain_solver::internal::{
    Columns, Extent, accurate_sum, check_start, closed_classes_from, columns_of, from_each_start, long_run_from,
    long_run_with_classes, passage_from, through_one_start, unreached_classes,
};
use procchain_solver::{ClosedClass, Method};
use serde::Serialize;
use web_time::Instant;

use crate::common::error::Error;
use crate::common::options::Options;
use crate::common::plan::Task;
use crate::exact::after;
use crate::exact::long_run::in_fractions;
use crate::exact::mixing::{Class, Mixing, of_matrix};
use crate::exact::until::summarise;
use crate::results::averages::SolverReport;
use crate::results::until::{GainTotal, Until};

/// The L1 distance within which two methods agree.
const TOLERANCE: f64 = 1e-9;

/// The most shares in the distributions of several classes. Each has one for every state, so they grow as a square.
const MAX_CLASS_SHARES: usize = 5_000_000;

/// The long run of a bare chain.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct ChainResults {
    /// The method and its accuracy.
    pub solver: SolverReport,
    /// The figures.
    #[serde(flatten)]
    pub shares: Shares,
    /// The closed classes that the start can reach.
    pub classes: Vec<Class>,
    /// How many it cannot. With any, another start has another answer.
    pub unreached_classes: usize,
}

/// Averages over the steps of a bare chain. `T` is a float, or the text of a fraction.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Shares<T = f64> {
    /// The share of time in each state.
    pub distribution: Vec<T>,
    /// The share of time in the states of each label.
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub labels: IndexMap<String, T>,
    /// Each reward for each step.
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub rewards: IndexMap<String, T>,
}

/// The long run from its start.
pub(crate) fn solve_chain(chain: &BareChain, options: &Options) -> Result<ChainResults, Error> {
    check(chain)?;
    let starts = starts_of(chain)?;
    let (solution, classes) = long_run_with_classes(columns_of(&chain.matrix), &starts, &options.solver)?;
    Task::new(options.plan.as_ref(), "long run", None).solved_by(&solution.choices);
    Ok(ChainResults {
        solver: SolverReport::of(&solution),
        classes: classes.into_iter().map(Class::of).collect(),
        unreached_classes: if solution.distribution.contains(&0.0) {
            unreached_classes(columns_of(&chain.matrix), &starts)
        } else {
            0
        },
        shares: shares(chain, solution.distribution),
    })
}

/// Its starts, each of which is a state.
fn starts_of(chain: &BareChain) -> Result<Vec<usize>, Error> {
    let starts = chain.starts();
    starts.iter().try_for_each(|&start| check_start(columns_of(&chain.matrix), start))?;
    Ok(starts)
}

fn check(chain: &BareChain) -> Result<(), Error> {
    let states = chain.matrix.states();
    if chain.labels.values().flatten().any(|&state| state >= states)
        || chain.rewards.values().any(|amounts| amounts.len() != states)
    {
        return Err(error("the labels or rewards of this chain do not fit its states")
            .help("give each reward an amount for every state")
            .into());
    }
    Ok(())
}

fn shares(chain: &BareChain, distribution: Vec<f64>) -> Shares {
    let of_label = |states: &[usize]| accurate_sum(states.iter().map(|&state| distribution[state])).min(1.0);
    Shares {
        labels: chain.labels.iter().map(|(name, states)| (name.clone(), of_label(states))).collect(),
        rewards: chain.rewards.iter().map(|(name, amounts)| (name.clone(), weighted(amounts, &distribution))).collect(),
        distribution,
    }
}

fn weighted(amounts: &[f64], weights: &[f64]) -> f64 {
    accurate_sum(amounts.iter().zip(weights).map(|(amount, weight)| amount * weight))
}

/// The long run in fractions.
pub(crate) fn solve_chain_exactly(chain: &BareChain) -> Result<Shares<String>, Error> {
    check(chain)?;
    let (columns, rewards) = fractions_of(chain)?;
    let distribution = in_fractions_from(columns, &starts_of(chain)?)?;
    let total = |terms: &mut dyn Iterator<Item = RBig>| terms.fold(RBig::ZERO, |sum, term| sum + term).to_string();
    let of_reward =
        |amounts: &Vec<RBig>| total(&mut amounts.iter().zip(&distribution).map(|(amount, share)| amount * share));
    Ok(Shares {
        labels: chain
            .labels
            .iter()
            .map(|(name, states)| (name.clone(), total(&mut states.iter().map(|&state| distribution[state].clone()))))
            .collect(),
        rewards: chain.rewards.keys().cloned().zip(rewards.iter().map(of_reward)).collect(),
        distribution: distribution.iter().map(RBig::to_string).collect(),
    })
}

fn fractions_of(chain: &BareChain) -> Result<&(Columns<RBig>, Vec<Vec<RBig>>), Error> {
    Ok(chain.fractions.as_ref().ok_or_else(|| error("this chain was not read with its fractions"))?)
}

fn in_fractions_from(columns: &Columns<RBig>, starts: &[usize]) -> Result<Vec<RBig>, Error> {
    let mut distribution = through_one_start(columns, starts, in_fractions)?;
    distribution.truncate(columns.states());
    Ok(distribution)
}

/// The long run from within one closed class. `T` is a float, or the text of a fraction.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct ClassShares<T = f64> {
    /// How many states it has.
    pub states: usize,
    /// The greatest common divisor of the lengths of its cycles.
    pub period: usize,
    /// The share of time in each state of the whole chain, which is 0 outside the class.
    pub distribution: Vec<T>,
}

/// The long run of each closed class. One solve gives them all: a start in each gives each an equal part of the time.
pub(crate) fn all_classes(chain: &BareChain, options: &Options) -> Result<Vec<ClassShares>, Error> {
    let columns = columns_of(&chain.matrix);
    let (classes, starts) = classes_with_starts(columns)?;
    let together = long_run_from(columns, &starts, &options.solver)?.distribution;
    let alone = |class: &ClosedClass| {
        let part = accurate_sum(class.states.iter().map(|&state| together[state]));
        ClassShares::of(class, vec![0.0; together.len()], |state| together[state] / part)
    };
    Ok(classes.iter().map(alone).collect())
}

/// The same in fractions.
pub(crate) fn all_classes_exactly(chain: &BareChain) -> Result<Vec<ClassShares<String>>, Error> {
    let (columns, _) = fractions_of(chain)?;
    let (classes, starts) = classes_with_starts(columns)?;
    let together = in_fractions_from(columns, &starts)?;
    let share = |state: usize| (&together[state] * RBig::from(classes.len())).to_string();
    Ok(classes.iter().map(|class| ClassShares::of(class, vec!["0".to_owned(); together.len()], share)).collect())
}

/// Every closed class, and a state of each.
fn classes_with_starts<S>(columns: &Columns<S>) -> Result<(Vec<ClosedClass>, Vec<usize>), Error> {
    let states = columns.states();
    let classes = closed_classes_from(columns, 0..states);
    let starts: Vec<usize> = classes.iter().map(|class| class.states[0]).collect();
    if let [first, second, ..] = starts[..]
        && classes.len().saturating_mul(states) > MAX_CLASS_SHARES
    {
        let report = error(format!(
            "{} closed classes, each with a share for all {} states, are past the limit of {} shares",
            count(classes.len()),
            count(states),
            count(MAX_CLASS_SHARES)
        ));
        return Err(Error::TooLarge(report.help(remedy![
            "ask for one class at a time: leave out ",
            Setting::AllClasses,
            ", and give one of its states for ",
            Setting::Start,
            format!(", such as {first} for the first class or {second} for the second")
        ])));
    }
    Ok((classes, starts))
}

impl<T> ClassShares<T> {
    /// Writes the `share` of each state of `class` over the `zeros`.
    fn of(class: &ClosedClass, mut zeros: Vec<T>, share: impl Fn(usize) -> T) -> Self {
        class.states.iter().for_each(|&state| zeros[state] = share(state));
        Self { states: class.states.len(), period: class.period, distribution: zeros }
    }
}

/// The way to the first of the states `goals`.
pub(crate) fn until_in_chain(
    chain: &BareChain,
    goals: &[usize],
    within: Option<u64>,
    options: &Options,
) -> Result<Until, Error> {
    check(chain)?;
    let mut passage =
        passage_from(columns_of(&chain.matrix), &starts_of(chain)?, goals, Extent::Whole, &options.solver)?;
    Task::new(options.plan.as_ref(), "until", None).solved_by(&passage.choices);
    let mut answer = Until { is_bare: true, ..summarise(&mut passage, within, options)? };
    if answer.steps.is_some() {
        let visits: Vec<f64> = passage
            .visits
            .iter()
            .zip(&passage.absorption)
            .map(|(visits, absorbed)| visits * (absorbed / passage.chance))
            .collect();
        let gain = |amounts: &[f64]| GainTotal { total: Some(weighted(amounts, &visits)), ..GainTotal::default() };
        answer.gains = chain.rewards.iter().map(|(name, amounts)| (name.clone(), gain(amounts))).collect();
    }
    Ok(answer)
}

/// The way to a goal from one start.
#[derive(Debug, Clone, Copy, Serialize)]
#[non_exhaustive]
pub struct FromStart {
    /// The chance of ever reaching it.
    pub chance: f64,
    /// The mean steps, given that it is reached. `None` if it never is, or with a chance under 1e-280.
    pub steps: Option<f64>,
}

/// The way to the first of the states `goals`, from each state.
pub(crate) fn until_from_each(chain: &BareChain, goals: &[usize], options: &Options) -> Result<Vec<FromStart>, Error> {
    let found = from_each_start(columns_of(&chain.matrix), goals, &options.solver)?;
    Task::new(options.plan.as_ref(), "until", None).took("backward solve", "one system has an unknown for every start");
    Ok(found.into_iter().map(|(chance, steps)| FromStart { chance, steps }).collect())
}

/// A bare chain after some steps.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct ChainAfter {
    /// How many.
    pub steps: u64,
    /// The method and its accuracy.
    pub solver: SolverReport,
    /// The chance of each state and of each label then, and the mean of each reward for the next step.
    #[serde(flatten)]
    pub shares: Shares,
}

pub(crate) fn after_in_chain(chain: &BareChain, steps: u64, options: &Options) -> Result<ChainAfter, Error> {
    check(chain)?;
    let task = Task::new(options.plan.as_ref(), "after", None);
    let (distribution, solver) =
        after::of_matrix(columns_of(&chain.matrix), &starts_of(chain)?, steps, (&task, options))?;
    Ok(ChainAfter { steps, solver, shares: shares(chain, distribution) })
}

/// How fast it forgets its start.
pub(crate) fn mixing_of_chain(chain: &BareChain, steps: Option<usize>, options: &Options) -> Result<Mixing, Error> {
    of_matrix(&chain.matrix, &starts_of(chain)?, steps, (&Task::new(options.plan.as_ref(), "mixing", None), options))
}

/// Every numeric method on one bare chain.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct ChainComparison {
    /// By name.
    pub methods: IndexMap<&'static str, ChainAnswer>,
    /// The methods that gave no answer, with the reason.
    pub left_out: IndexMap<&'static str, String>,
    /// Whether each is within 1e-9 of the default method's answer.
    pub agree: bool,
}

/// One method's answer.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct ChainAnswer {
    /// Its figures.
    #[serde(flatten)]
    pub shares: Shares,
    /// Its L1 distance from the default method's distribution.
    pub difference: f64,
    /// How long it took.
    pub elapsed_seconds: f64,
}

/// Solves it by each method that can within some seconds.
pub(crate) fn compare_chain(chain: &BareChain, options: &Options) -> Result<ChainComparison, Error> {
    let reference = solve_chain(chain, options)?.shares.distribution;
    let mut comparison = ChainComparison { methods: IndexMap::new(), left_out: IndexMap::new(), agree: true };
    let starts = starts_of(chain)?;
    for method in [Method::Lu, Method::Power, Method::Condense, Method::Iterate] {
        let mut options = options.clone().hurried().solver;
        let started = Instant::now();
        options.method = method;
        match long_run_from(columns_of(&chain.matrix), &starts, &options) {
            Err(fault) => drop(comparison.left_out.insert(method.name(), fault.to_string())),
            Ok(solution) => {
                let difference = solution.distribution.iter().zip(&reference).map(|(a, b)| (a - b).abs()).sum();
                let elapsed_seconds = started.elapsed().as_secs_f64();
                comparison.methods.insert(
                    method.name(),
                    ChainAnswer { shares: shares(chain, solution.distribution), difference, elapsed_seconds },
                );
                comparison.agree &= difference <= TOLERANCE;
            }
        }
    }
    Ok(comparison)
}
