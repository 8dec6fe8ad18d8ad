//! One fight from the pull: the distribution over states, carried forward a tick at a time.

mod counts;
mod spreads;
mod uptime;
mod variance;

use procchain_builder::internal::PartChain;
use procchain_model::internal::{Explain, Referral, Rules, Setting, Totals, count, error, rules_of, short, snap_ticks};
use procchain_model::{Model, remedy};
use procchain_solver::internal::{Depth, accurate_sum};

use crate::common::error::Error;
use crate::common::options::Options;
use crate::common::parallel::each;
use crate::parts::{Assembly, Needs, SolvedPart, Weights, build_chains, size_of};
use crate::results::averages::{Results, SolverReport};
use crate::results::details::Details;
use crate::results::from_totals::averages;
pub(crate) use counts::{Counter, MAX_COUNTING, last_share};
use uptime::BuffHistory;

/// The longest fight, in ticks.
const MAX_TICKS: f64 = 1e7;

/// Transitions times ticks: about a minute of work.
const MAX_OPERATIONS: f64 = 1e10;

/// From this many transitions on, a step is worth sharing between cores.
const SHARED_TRANSITIONS: usize = 50_000;

/// The averages over the first `length` seconds from the pull, which need not be whole ticks, with these `details`.
pub(crate) fn fight(model: &Model, length: f64, details: Details, options: &Options) -> Result<Results, Error> {
    let rules = rules_of(model);
    let ticks = length_in_ticks(length, rules)?;
    let instants = ticks.ceil() as usize;
    let needs = Needs::new(rules);
    let chains: Vec<_> = build_chains(model, &needs, options)?.into_iter().map(PartChain::for_stepping).collect();
    let assembly = Assembly { needs: &needs, solved_parts: chains.iter().map(SolvedPart::of_chain).collect() };
    let size = size_of(rules, chains.iter().map(|chain| [chain.columns.states(), chain.columns.transitions()]));
    if size.transitions as f64 * ticks > MAX_OPERATIONS * options.solver.patience() {
        return Err(too_long(&format!("{} ticks of {} transitions", count(instants), count(size.transitions))));
    }
    let mut histories: Vec<_> = (0..rules.buffs.len())
        .filter(|_| details.history)
        .filter_map(|buff| Some(BuffHistory::new(&chains, assembly.serving_buff(buff)?, buff)))
        .collect();
    let procs: Vec<usize> = (0..rules.procs.len()).filter(|_| details.counts && !options.skips_counts).collect();
    let mut carry = || carry_forward(&assembly, &chains, ticks, &mut histories, options);
    let count_all = || each(&procs, |&proc| count_distribution(model, proc, ticks, options));
    let (carried, counts) = if procs.is_empty() { (carry(), Ok(Vec::new())) } else { rayon::join(carry, count_all) };
    let (totals, drift) = carried?;
    let counts = counts?;

    let mut averages = averages(&totals, rules, &ticks, |figure| figure);
    averages.add_gain_totals(length);
    for (buff, history) in averages.buffs.values_mut().zip(histories) {
        buff.uptime_sd = Some(history.time_up.sd() / ticks);
        buff.mean_stacks_by_tick = Some(history.mean_stacks);
    }
    averages.procs.values_mut().zip(counts).for_each(|(proc, counts)| proc.count_distribution = Some(counts));

    let solver = SolverReport {
        residual: Some(drift),
        error_estimate: Some(drift + f64::EPSILON * ticks.sqrt()),
        ..SolverReport::named("steps")
    };
    let mut results = Results { length: Some(length), ..Results::new(model, size, solver, averages) };
    if details.spreads && !options.skips_spreads {
        spreads::add(&mut results, model, ticks, options);
    }
    Ok(results)
}

fn count_distribution(model: &Model, proc: usize, ticks: f64, options: &Options) -> Result<Vec<f64>, Error> {
    let counter = Counter::of_proc(model, proc, ticks, false, options)?;
    let total = counter.total();
    let operations = MAX_COUNTING * options.solver.patience();
    let found = total.distribution(Depth::Likely, usize::MAX, operations, options.progress());
    found.map(|found| found.chances).ok_or_else(|| {
        let states = count(total.moves.states());
        let name = &rules_of(model).procs[proc].name;
        too_long(&format!(
            "{} ticks and {states} states, each with every likely count of `{name}`",
            count(total.instants)
        ))
        .help(remedy![Setting::NoCounts, " leaves out the distribution of counts, which is most of the work"])
    })
}

/// With triggers, in seconds.
pub(crate) fn length_in_ticks(length: f64, rules: &Rules<f64>) -> Result<f64, Error> {
    let ticks = snap_ticks(length / rules.unit());
    let unit = if rules.tick().is_some() { "tick" } else { "second" };
    if ticks.is_nan() || ticks <= 0.0 {
        return Err(error(format!(
            "a fight's length must be positive, and at least a billionth of a {unit}, but is {}",
            short(length)
        ))
        .help(remedy!["give ", Setting::Length, " in seconds, such as 300"])
        .into());
    }
    if ticks > MAX_TICKS {
        let message =
            format!("a fight of {} s is past the limit of {} {unit}s", short(length), count(MAX_TICKS as u64));
        return Err(Error::TooLarge(
            error(message).help("shorten it").help(remedy![Referral::LongRun, " gives the limit of a long fight"]),
        ));
    }
    Ok(ticks)
}

fn too_long(work: &str) -> Error {
    let report = error(format!("this fight is past the limit on work: it has {work}"));
    Error::TooLarge(
        report
            .help("shorten it or use a coarser `tick`")
            .help(remedy![Referral::LongRun, " gives the limit of a long fight"]),
    )
}

/// The totals, and how far rounding moved the last distributions from a sum of 1.
fn carry_forward(
    assembly: &Assembly<f64>,
    chains: &[PartChain<f64>],
    ticks: f64,
    histories: &mut [BuffHistory],
    options: &Options,
) -> Result<(Totals<f64>, f64), Error> {
    let mut totals = Totals::new(assembly.needs.rules);
    let mut spanning = assembly.spanning()?;
    let zeros = |length: fn(&PartChain<f64>) -> usize| -> Vec<Vec<f64>> {
        chains.iter().map(|chain| vec![0.0; length(chain)]).collect()
    };
    let mut current = zeros(|chain| chain.columns.states());
    let mut next = zeros(|chain| chain.columns.states());
    let mut whole_ticks = zeros(|chain| chain.rewards.timelines.len());
    current.iter_mut().for_each(|distribution| distribution[0] = 1.0);
    // The mean number of instants that follow each state, and the chance of each timeline now.
    let mut visits = zeros(|chain| chain.columns.states());
    let mut weights = whole_ticks.clone();

    let instants = ticks.ceil() as u64;
    let is_large = chains.iter().any(|chain| chain.columns.transitions() > SHARED_TRANSITIONS);
    for instant in 0..instants {
        if is_large || instant % 16 == 0 {
            options.progress().report("ticks", instant, Some(instants));
        }
        let share = (ticks - instant as f64).min(1.0);
        let mut step_chains = || {
            for (index, chain) in chains.iter().enumerate() {
                visits[index].iter_mut().zip(&current[index]).for_each(|(sum, chance)| *sum += chance);
                chain.columns.step(&current[index], &mut next[index]);
                std::mem::swap(&mut current[index], &mut next[index]);
                weights[index] = chain.rewards.timeline_weights(&current[index]);
            }
        };
        let mut step_histories = || histories.iter_mut().for_each(BuffHistory::step);
        if is_large {
            rayon::join(step_chains, step_histories);
        } else {
            step_chains();
            step_histories();
        }
        for index in 0..chains.len() {
            if share == 1.0 {
                whole_ticks[index].iter_mut().zip(&weights[index]).for_each(|(sum, weight)| *sum += weight);
            } else {
                assembly.add_time(&mut totals, index, &weights[index], &share)?;
            }
        }
        for history in histories.iter_mut() {
            history.record(&current[history.chain], &weights[history.chain], share);
        }
        if !spanning.is_empty() {
            let weights: Vec<Weights<f64>> =
                weights.iter().map(|weights| weights.iter().copied().enumerate().collect()).collect();
            for term in &mut spanning {
                let integral = term.integral(|chain| &weights[chain], &share)?;
                term.integrand.add_to(&mut totals, assembly.needs.rules, integral);
            }
        }
    }
    for (index, weights) in whole_ticks.iter().enumerate() {
        assembly.add_events(&mut totals, index, &chains[index].rewards.mean(&visits[index]));
        assembly.add_time(&mut totals, index, weights, &1.0)?;
    }
    assembly.check_overflow(&totals)?;
    Ok((
        totals,
        current.iter().map(|distribution| (accurate_sum(distribution.iter().copied()) - 1.0).abs()).fold(0.0, f64::max),
    ))
}
