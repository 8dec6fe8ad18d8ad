//! One fight from the pull: the distribution over states, carried forward a tick at a time.

mod counts;
mod independent;
mod spreads;
mod transient;
mod uptime;
mod variance;

use procchain_builder::internal::PartChain;
use procchain_model::internal::{Explain, Referral, Rules, Setting, count, error, rules_of, short, snap_ticks};
use procchain_model::{Model, remedy};
use procchain_solver::internal::{Cost, Depth, price};

use crate::common::error::Error;
use crate::common::options::Options;
use crate::common::parallel::each;
use crate::parts::{Assembly, Needs, SolvedPart, size_of};
use crate::results::averages::{Results, SolverReport};
use crate::results::details::Details;
use crate::results::from_totals::averages;
pub(crate) use counts::{Counter, last_share};
pub(crate) use independent::IndependentStacks;
use transient::carry_forward;
use uptime::{chain_of_uptime, share_up};
use variance::sd_of_timelines;

/// The longest fight, in ticks. Each buff then has 80 MB of stacks over time.
const MAX_TICKS: f64 = 1e7;

/// Past so many transitions times ticks, a second or two, the counts come first, so that their refusal does not wait
/// for the rest.
const LONG_OPERATIONS: f64 = 1e9;

/// A chain of so many transitions is built in a moment, whether or not the fight has room for it.
const FEW_TRANSITIONS: usize = 2_000_000;

/// The chains and the closed forms that together serve every figure.
pub(crate) type Sources<'a> = (Vec<PartChain<f64>>, Vec<IndependentStacks<'a>>);

/// Options for the chains of a fight of `ticks`, which leave room for only so many transitions.
pub(crate) fn with_room_for(ticks: f64, options: &Options) -> Options {
    let mut options = options.clone();
    options.builder.max_transitions = ((options.budget().work() / price::STEP / ticks) as usize).max(FEW_TRANSITIONS);
    options
}

/// The averages over the first `length` seconds from the pull, which need not be whole ticks, with these `details`.
pub(crate) fn fight<'a>(
    model: &Model,
    (needs, (chains, formulas)): (&Needs<'a, f64>, Sources<'a>),
    length: f64,
    details: Details,
    options: &Options,
) -> Result<Results, Error> {
    let rules = needs.rules;
    let ticks = length_in_ticks(length, rules)?;
    let solved_parts =
        chains.iter().map(SolvedPart::of_chain).chain(formulas.iter().map(IndependentStacks::solved_part));
    let assembly = Assembly { needs, solved_parts: solved_parts.collect() };
    let size = size_of(rules, chains.iter().map(|chain| [chain.columns.states(), chain.columns.transitions()]));
    let transitions = size.transitions
        + assembly.solved_parts[chains.len()..].iter().map(|part| 10 * part.timelines.len()).sum::<usize>();
    check_work(transitions, ticks, options)?;
    let procs: Vec<usize> = (0..rules.procs.len()).filter(|_| details.counts && !options.skips_counts).collect();
    let carry = || carry_forward(&assembly, (&chains, formulas), ticks, details.history, options);
    let of_proc = |&proc: &usize| count_distribution(model, proc, ticks, options);
    let (counts, transient) = if procs.is_empty() || transitions as f64 * ticks > LONG_OPERATIONS {
        (Ok(procs.iter().map(of_proc).collect::<Result<_, _>>()?), carry())
    } else {
        rayon::join(|| each(&procs, of_proc), carry)
    };
    let (transient, counts) = (transient?, counts?);

    let mut averages = averages(&transient.totals, rules, &ticks, |figure| figure);
    averages.add_gain_totals(length);
    for (index, (buff, mean_stacks)) in averages.buffs.values_mut().zip(transient.mean_stacks).enumerate() {
        let sd = transient.sd_of_time_up[index].map_or_else(|| sd_of_time_up(model, index, ticks, options), Ok)?;
        buff.uptime_sd = Some(sd / ticks);
        buff.mean_stacks_by_tick = Some(mean_stacks);
    }
    averages.procs.values_mut().zip(counts).for_each(|(proc, counts)| proc.count_distribution = Some(counts));

    let drift = transient.drift;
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

fn check_work(transitions: usize, ticks: f64, options: &Options) -> Result<(), Error> {
    if !options.budget().affords(Cost::of_work(transitions as f64 * ticks * price::STEP)) {
        return Err(too_long(&format!("{} ticks of {} transitions", count(ticks.ceil() as u64), count(transitions))));
    }
    Ok(())
}

/// For a buff whose spread did not travel with a chain of the fight.
fn sd_of_time_up(model: &Model, buff: usize, ticks: f64, options: &Options) -> Result<f64, Error> {
    let chain = chain_of_uptime(model, buff, false, options)?;
    check_work(chain.columns.transitions(), ticks, options)?;
    let shares =
        |most: f64| chain.rewards.timelines.iter().map(|timeline| share_up(timeline, buff).min(most)).collect();
    Ok(sd_of_timelines(&chain, &[shares(1.0), shares(last_share(ticks))], ticks.ceil() as usize))
}

fn count_distribution(model: &Model, proc: usize, ticks: f64, options: &Options) -> Result<Vec<f64>, Error> {
    let counter = Counter::of_proc(model, proc, ticks, false, options)?;
    let total = counter.total();
    counter.distribution(Depth::Likely, usize::MAX, options).map(|found| found.chances).ok_or_else(|| {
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
