//! The long run of a model, in floats or in fractions.

use dashu_ratio::RBig;
use num_integer::Integer;
use procchain_builder::internal::MeanRewards;
use procchain_model::Model;
use procchain_model::internal::{Explain, Number, Totals, count, error, error_at, exact_rules, rules_of};
use procchain_solver::internal::{Budget, exact_long_run, long_run_of_columns, periods};

use crate::averages::averages;
use crate::parts::{Parts, Weights, each};
use crate::{Averages, ChainSize, Error, Options, Results, SolverReport};

/// The most states in one part for an answer in fractions.
const MAX_EXACT_STATES: usize = 20_000;

/// Operations for an answer in fractions: some ten seconds.
const EXACT_OPERATIONS: u64 = 15_000_000_000;

/// The longest common rhythm of independent parts, in ticks.
const MAX_SHARED_PERIOD: u64 = 1_000_000;

/// The long run: the limit of the time average from the pull.
///
/// Parts of the model that do not affect each other are solved as separate chains.
///
/// # Errors
/// If a value is out of range in a state that can be reached, a chain is too large, or the solver cannot vouch for its
/// answer.
pub fn solve(model: &Model, options: &Options) -> Result<Results, Error> {
    let rules = rules_of(model);
    let mut parts = Parts::build(model, rules, options)?;
    let periods_counted = count_shared_periods(&mut parts, options)?;
    let solved = each(&parts.chains, |chain| {
        let mut solution = long_run_of_columns(&chain.columns, 0, &options.solver)?;
        let mean = chain.rewards.mean(&std::mem::take(&mut solution.distribution));
        Ok((mean, (chain.columns.states(), solution)))
    })?;
    let (means, solutions): (Vec<_>, Vec<_>) = solved.into_iter().unzip();

    let solver = SolverReport {
        method: solutions.iter().max_by_key(|(states, _)| states).map_or("", |(_, solution)| solution.method.name()),
        residual: solutions.iter().map(|(_, solution)| solution.residual).reduce(f64::max),
        error_estimate: solutions.iter().map(|(_, solution)| solution.error_estimate).reduce(f64::max),
    };
    let averages = averages(&totals(&parts, &means, &periods_counted)?, rules, &1.0, |figure| figure);
    Ok(Results::new(model, parts.size(), solver, averages))
}

/// The long run as fractions in lowest terms, such as `"40951/100000"`, from the decimal text of the model.
///
/// ```
/// # use procchain_analysis::{Model, Options, solve_exactly};
/// let darkmoon_card = Model::parse(
///     r#"(tick: 1.5,
///         buffs: [(name: "greatness", duration: 15)],
///         procs: [(name: "card", roll: Chance("35%"), cooldown: 45, on_proc: [Apply("greatness")])])"#,
/// )?;
/// assert_eq!(solve_exactly(&darkmoon_card, &Options::default())?.buffs["greatness"].uptime, "70/223");
/// # Ok::<(), procchain_analysis::Error>(())
/// ```
///
/// # Errors
/// As [`solve`]; and if a value is irrational, a part has more than 20,000 states, or the fractions grow so long that
/// they would take more than some ten seconds.
pub fn solve_exactly(model: &Model, options: &Options) -> Result<Averages<String>, Error> {
    let rules = exact_rules(model)?;
    let mut options = options.clone();
    options.builder.max_states = options.builder.max_states.min(MAX_EXACT_STATES);
    let too_large = |what: String| {
        let report = error(format!("this model is too large for exact fractions: {what}"));
        Error::TooLarge(report.help("use a coarser `tick` or shorter decimals, or solve in floating point"))
    };
    let limit = |fault| match fault {
        Error::TooLarge(_) => too_large(format!("it passes the limit of {} states", count(options.builder.max_states))),
        other => other,
    };
    let mut parts = Parts::build(model, &rules, &options).map_err(limit)?;
    let periods_counted = count_shared_periods(&mut parts, &options).map_err(limit)?;
    let means = each(&parts.chains, |chain| {
        let distribution = exact_long_run(&chain.columns, 0, &mut Budget::new(EXACT_OPERATIONS))
            .ok_or_else(|| too_large("its numbers grow so long that the work passes the limit".to_owned()))?;
        Ok(chain.rewards.mean_exactly(&distribution))
    })?;
    Ok(averages(&totals(&parts, &means, &periods_counted)?, &rules, &RBig::ONE, |fraction| fraction.to_string()))
}

/// Builds the model's chains, which checks every value in every state that can be reached. They are solved only if a
/// stat spans several, to learn which of their states occur together.
///
/// # Errors
/// If a value is out of range in such a state, or a chain is too large.
pub fn check(model: &Model, options: &Options) -> Result<ChainSize, Error> {
    let parts = Parts::build(model, rules_of(model), options)?;
    let mut totals = Totals::new(parts.rules);
    for (index, chain) in parts.chains.iter().enumerate() {
        parts.add_time(&mut totals, index, &vec![0.0; chain.rewards.timelines.len()], &1.0)?;
    }
    if parts.spanned_chains().next().is_some() {
        solve(model, options)?;
    }
    Ok(parts.size())
}

/// Makes each chain count instants modulo the part of its period that it shares with a chain that a stat multiplies it
/// by, and returns that number for each. Given the count, the chains are independent in the long run too.
fn count_shared_periods<S: Number>(parts: &mut Parts<S>, options: &Options) -> Result<Vec<u64>, Error> {
    let spanned: Vec<Vec<usize>> = parts.spanned_chains().collect();
    let mut class_periods = vec![None; parts.chains.len()];
    for &chain in spanned.iter().flatten() {
        class_periods[chain].get_or_insert_with(|| {
            let mut periods = periods(&parts.chains[chain].columns, 0);
            periods.sort_unstable();
            periods.dedup();
            periods
        });
    }
    let periods_of = |chain: usize| class_periods[chain].iter().flatten();
    let mut periods_counted = vec![1; parts.chains.len()];
    for chains in &spanned {
        for (index, &chain) in chains.iter().enumerate() {
            let others = chains
                .iter()
                .enumerate()
                .filter(|&(other, _)| other != index)
                .flat_map(|(_, &other)| periods_of(other));
            let shared = others.flat_map(|theirs| periods_of(chain).map(move |own| own.gcd(theirs) as u64));
            periods_counted[chain] =
                common_period(shared.chain([periods_counted[chain]])).ok_or_else(|| period_too_long(parts))?;
        }
    }
    for (chain, &counted) in periods_counted.iter().enumerate().filter(|(_, counted)| **counted > 1) {
        parts.rebuild(chain, counted, options)?;
    }
    Ok(periods_counted)
}

fn common_period(mut periods: impl Iterator<Item = u64>) -> Option<u64> {
    periods.try_fold(1, |common: u64, period| Some(common.lcm(&period)).filter(|&common| common <= MAX_SHARED_PERIOD))
}

fn period_too_long<S: Number>(parts: &Parts<S>) -> Error {
    let message =
        format!("a stat multiplies buffs whose common rhythm is past the limit of {} ticks", count(MAX_SHARED_PERIOD));
    Error::TooLarge(error_at(&parts.rules.tick.expr.span, message).help("round each `every` to a coarser `tick`"))
}

/// The totals of one average tick.
fn totals<S: Number>(parts: &Parts<S>, means: &[MeanRewards<S>], periods_counted: &[u64]) -> Result<Totals<S>, Error> {
    let mut totals = Totals::new(parts.rules);
    let mut by_phase: Vec<Vec<Weights<S>>> = Vec::new();
    for (chain, (mean, &counted)) in means.iter().zip(periods_counted).enumerate() {
        parts.add_events(&mut totals, chain, mean);
        parts.add_time(&mut totals, chain, &mean.timelines, &S::one())?;
        let mut phases = vec![Weights::new(); counted as usize];
        for (index, (timeline, weight)) in parts.chains[chain].rewards.timelines.iter().zip(&mean.timelines).enumerate()
        {
            phases[timeline.phase as usize].push((index, weight.clone() * &S::whole(counted)));
        }
        by_phase.push(phases);
    }
    for mut term in parts.spanning()? {
        let period = common_period(term.chains.iter().map(|&chain| periods_counted[chain]))
            .ok_or_else(|| period_too_long(parts))?;
        for phase in 0..period {
            let integral =
                term.integral(|chain| &by_phase[chain][(phase % periods_counted[chain]) as usize], &S::one())?;
            totals.stats[term.stat] += &(integral / &S::whole(period));
        }
    }
    parts.check_stats(&totals)?;
    Ok(totals)
}
