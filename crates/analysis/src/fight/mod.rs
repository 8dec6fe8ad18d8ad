//! One fight from the pull: the distribution over states, carried forward a tick at a time.

mod counts;
mod uptime;

use procchain_builder::internal::PartChain;
use procchain_model::Model;
use procchain_model::internal::{Explain, Rules, Totals, count, error, rules_of, short, snap_ticks};
use procchain_simulator::internal::error_of_chance;
use procchain_solver::internal::accurate_sum;
use serde::Serialize;

use crate::averages::averages;
use crate::error::position_of;
use crate::parallel::each;
use crate::parts::{Assembly, Needs, Piece, Weights, build_chains, size_of};
use crate::{Error, Options, Results, SolverReport};
use uptime::BuffHistory;

/// The longest fight, in ticks.
const MAX_TICKS: f64 = 1e7;

/// Transitions times ticks: about a minute of work.
const MAX_OPERATIONS: f64 = 1e10;

/// Averages over the first `length` seconds from the pull, which need not be whole ticks.
///
/// The results also have the spread of each uptime between fights, the mean stacks after each instant, and the whole
/// distribution of each proc's count.
///
/// ```
/// # use procchain_analysis::{Model, Options, fight};
/// let darkmoon_card = Model::parse(
///     r#"(tick: 1.5,
///         buffs: [(name: "greatness", duration: 15)],
///         procs: [(name: "card", roll: Chance("35%"), cooldown: 45, on_proc: [Apply("greatness")])])"#,
/// )?;
/// let results = fight(&darkmoon_card, 30.0, &Options::default())?;
/// // No proc at all takes twenty misses in a row.
/// assert!((results.observed("card", 0)?.at_most - 0.65_f64.powi(20)).abs() < 1e-15);
/// # Ok::<(), procchain_analysis::Error>(())
/// ```
///
/// # Errors
/// If the model has triggers, `length` is not positive, a value is out of range in some state, or the chain or the fight is too large.
pub fn fight(model: &Model, length: f64, options: &Options) -> Result<Results, Error> {
    fight_with(model, length, true, options)
}

/// Without `details`, only the averages.
pub(crate) fn fight_with(model: &Model, length: f64, details: bool, options: &Options) -> Result<Results, Error> {
    let rules = rules_of(model);
    let ticks = length_in_ticks(length, rules)?;
    let instants = ticks.ceil() as usize;
    let needs = Needs::new(rules);
    let chains = build_chains(model, &needs, options)?;
    let assembly = Assembly { needs: &needs, pieces: chains.iter().map(Piece::of_chain).collect() };
    let size = size_of(rules, chains.iter().map(|chain| &chain.columns));
    if size.transitions as f64 * ticks > MAX_OPERATIONS {
        return Err(too_long(&format!("{} ticks of {} transitions", count(instants), count(size.transitions))));
    }
    let mut histories: Vec<_> = (0..rules.buffs.len())
        .filter(|_| details)
        .filter_map(|buff| Some(BuffHistory::new(&chains, assembly.serving_buff(buff)?, buff)))
        .collect();
    let (totals, drift) = carry_forward(&assembly, &chains, ticks, &mut histories, options)?;

    let mut averages = averages(&totals, rules, &ticks, |figure| figure);
    averages.add_gain_totals(length);
    for (buff, history) in averages.buffs.values_mut().zip(histories) {
        (buff.uptime_sd, buff.mean_stacks_by_tick) = (Some(history.uptime_sd(ticks)), Some(history.mean_stacks));
    }
    let procs: Vec<usize> = (0..rules.procs.len()).filter(|_| details).collect();
    let counts = each(&procs, |&proc| counts::distribution(model, proc, instants, totals.procs[proc].fired, options))?;
    averages.procs.values_mut().zip(counts).for_each(|(proc, counts)| proc.count_distribution = Some(counts));

    let solver = SolverReport {
        method: "steps",
        residual: Some(drift),
        error_estimate: Some(drift + f64::EPSILON * ticks.sqrt()),
    };
    Ok(Results { length: Some(length), ..Results::new(model, size, solver, averages) })
}

/// With triggers, in seconds.
pub(crate) fn length_in_ticks(length: f64, rules: &Rules<f64>) -> Result<f64, Error> {
    let (ticks, unit) = (snap_ticks(length / rules.unit()), if rules.tick().is_some() { "tick" } else { "second" });
    if ticks.is_nan() || ticks <= 0.0 {
        return Err(error(format!(
            "a fight's length must be positive, and at least a billionth of a {unit}, but is {}",
            short(length)
        ))
        .help("give `--length` in seconds, such as 300")
        .into());
    }
    if ticks > MAX_TICKS {
        let message =
            format!("a fight of {} s is past the limit of {} {unit}s", short(length), count(MAX_TICKS as u64));
        return Err(Error::TooLarge(
            error(message).help("shorten it; `procchain solve` gives the limit of a long fight"),
        ));
    }
    Ok(ticks)
}

fn too_long(work: &str) -> Error {
    let report = error(format!("this fight is past the limit on work: it has {work}"));
    Error::TooLarge(
        report.help("shorten it or use a coarser `tick`; `procchain solve` gives the limit of a long fight"),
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
    let (mut current, mut next) = (zeros(|chain| chain.columns.states()), zeros(|chain| chain.columns.states()));
    let mut whole_ticks = zeros(|chain| chain.rewards.timelines.len());
    current.iter_mut().for_each(|distribution| distribution[0] = 1.0);
    let mut means: Vec<_> =
        chains.iter().zip(&current).map(|(chain, distribution)| chain.rewards.mean(distribution)).collect();

    let instants = ticks.ceil() as u64;
    for instant in 0..instants {
        if instant % 16 == 0 {
            options.progress().report("ticks", instant, Some(instants));
        }
        let share = (ticks - instant as f64).min(1.0);
        for (index, chain) in chains.iter().enumerate() {
            assembly.add_events(&mut totals, index, &means[index]);
            chain.columns.step(&current[index], &mut next[index]);
            std::mem::swap(&mut current[index], &mut next[index]);
            means[index] = chain.rewards.mean(&current[index]);
            if share == 1.0 {
                whole_ticks[index].iter_mut().zip(&means[index].timelines).for_each(|(sum, weight)| *sum += weight);
            } else {
                assembly.add_time(&mut totals, index, &means[index].timelines, &share)?;
            }
        }
        for history in histories.iter_mut() {
            history.record(&current[history.chain], &means[history.chain].timelines, share);
        }
        if !spanning.is_empty() {
            let weights: Vec<Weights<f64>> =
                means.iter().map(|mean| mean.timelines.iter().copied().enumerate().collect()).collect();
            for term in &mut spanning {
                totals.stats[term.stat] += term.integral(|chain| &weights[chain], &share)?;
            }
        }
    }
    for (index, weights) in whole_ticks.iter().enumerate() {
        assembly.add_time(&mut totals, index, weights, &1.0)?;
    }
    assembly.check_overflow(&totals)?;
    Ok((
        totals,
        current.iter().map(|distribution| (accurate_sum(distribution.iter().copied()) - 1.0).abs()).fold(0.0, f64::max),
    ))
}

/// How surprising a count of procs is.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Observed {
    /// The name of the proc.
    pub proc: String,
    /// The count that was seen.
    pub count: usize,
    /// The chance of that many or fewer. Below about 1e-15 it may be given as 0.
    pub at_most: f64,
    /// The chance of that many or more, likewise.
    pub at_least: f64,
    /// For an estimate, the standard error of the smaller of the two. If that is 0, it is a bound at 95% confidence.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub standard_error: Option<f64>,
}

impl Results {
    /// How surprising it is to see `count` of `proc` in this fight.
    ///
    /// # Errors
    /// If there is no such proc, or these are not the results of a [`fight()`].
    pub fn observed(&self, proc: &str, count: usize) -> Result<Observed, Error> {
        let index = position_of("proc", proc, self.averages.procs.keys().map(String::as_str))?;
        let chances = self.averages.procs[index]
            .count_distribution
            .as_ref()
            .ok_or_else(|| error("only a fight has counts of procs"))?;
        let at_most = accurate_sum(chances.iter().take(count.saturating_add(1)).copied()).min(1.0);
        let at_least = accurate_sum(chances.iter().skip(count).copied()).min(1.0);
        let tail = at_most.min(at_least);
        let standard_error = self.estimate.as_ref().map(|estimate| error_of_chance(tail, estimate.runs as f64));
        Ok(Observed { proc: proc.to_owned(), count, at_most, at_least, standard_error })
    }
}
