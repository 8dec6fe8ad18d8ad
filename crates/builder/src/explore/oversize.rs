//! The refusal of a chain that is too large: what multiplies its states, and what would fit.

use procchain_model::internal::{
    Explain, Number, Referral, Remedy, Rules, Setting, count, error_at, is_plain, rules_of, short, significant,
};
use procchain_model::{Model, remedy};

use super::census::Census;
use super::limits::{Limit, QUICK_COUNT_WORK, Stop, quick_count};
use super::other_ticks::{at_tick, tick_param};
use crate::error::BuildError;
use crate::options::Options;
use crate::time::ticks::Instants;
use crate::work::Work;

/// How far within the limits a size that is scaled up from a coarser tick must be, since that scaling is rough.
const MARGIN: f64 = 3.0;

/// The work for all the counts at coarser ticks, after which only their bounds are looked at. It adds a seventh
/// to the probe that came before.
const MAX_WORK_OF_ADVICE: Work = 300_000_000;

/// Refuses, before any work, a chain whose size is known: the plain model's, or at least one state for each instant of
/// the schedule.
pub(crate) fn check_known<S: Number>(
    model: &Model,
    rules: &Rules<S>,
    instants: &Instants<S>,
    options: &Options,
) -> Result<(), BuildError> {
    let least = if is_plain(rules) { instants.most_states() } else { instants.period as f64 };
    let most = options.state_limit();
    if least > most as f64 { Err(explain(model, instants, Limit::States(most), options)) } else { Ok(()) }
}

pub(crate) fn explain<S: Number>(model: &Model, instants: &Instants<S>, limit: Limit, options: &Options) -> BuildError {
    let message = format!("this model has {}", limit.in_words("states", options));
    let mut error = error_at(rules_of(model).pace_span(), message).label("timers and counters multiply the states");
    if matches!(limit, Limit::Transitions(_)) && options.transition_limit() < options.entry_limit() {
        let error = error.note("that is all that so many ticks leave room for, within the limit on work");
        return BuildError::TooLarge(error.help("shorten the fight, or use a coarser `tick`"));
    }
    if matches!(limit, Limit::Budget(_)) && options.budget.cuts_probe_short() {
        error = error.help(remedy!["it may yet fit: ", Referral::LongRun, " counts for longer"]);
    }
    if options.skips_advice {
        return BuildError::TooLarge(error);
    }
    let mut factors: Vec<_> = instants.factors.iter().filter(|factor| factor.values > 1.0).collect();
    factors.sort_by(|a, b| b.values.total_cmp(&a.values));
    for factor in factors.iter().take(12) {
        let values = if factor.values < 1e15 { count(factor.values.round() as u64) } else { "countless".to_owned() };
        error = error.note(format!("× {values} for {}", factor.what));
    }
    let setting = |tick: f64| match tick_param(model) {
        Some(param) => Remedy::from(Setting::Param.to(format!("{param}={}", short(tick)))),
        None => format!("`tick: {}`", short(tick)).into(),
    };
    if let Some(tick) = rounder_tick(model, instants, options) {
        error = error.help(remedy!["with fewer digits, the tick would fit: ", setting(tick)]);
    }
    error = match coarser_tick(model, instants, options) {
        Some(tick) => error
            .help(remedy!["a coarser tick would fit: ", setting(tick)])
            .help("that is another model: attempts that follow the tick come less often, and its answer can be far from this one's"),
        None => error.help("none of the coarser ticks that were tried is both legal and sure to fit: use fewer stacks and counters, or let fewer procs affect each other"),
    };
    BuildError::TooLarge(error.help(remedy!["with memory to spare, raise ", Setting::MaxStates]))
}

/// The tick with as many digits as leave its ratios to the timers simple enough.
fn rounder_tick<S: Number>(model: &Model, instants: &Instants<S>, options: &Options) -> Option<f64> {
    let quick = quick_count(options.max_states, QUICK_COUNT_WORK);
    let fits = |&tick: &f64| {
        at_tick(model, instants.mechanics.part, tick)
            .is_some_and(|(rules, rounder)| Census::from_pull(&rounder).finish(&rules, &rounder, &quick).is_ok())
    };
    let rounded = [4, 3, 2].into_iter().map(|digits| significant(model.tick(), digits));
    rounded.filter(|&tick| tick != model.tick()).find(fits)
}

/// The finest of some round ticks that is legal and is sure to fit.
fn coarser_tick<S: Number>(model: &Model, instants: &Instants<S>, options: &Options) -> Option<f64> {
    let rules = rules_of(model);
    let decade = model.tick().log10().floor() as i32;
    let round = (decade..decade + 11)
        .flat_map(|decade| [1.0, 1.5, 2.0, 2.5, 3.0, 5.0].map(|digit| format!("{digit}e{decade}").parse::<f64>()));
    let mut ticks: Vec<f64> =
        round.flatten().chain(rules.procs.iter().map(|proc| proc.schedule()[0] as f64 * model.tick())).collect();
    ticks.sort_by(f64::total_cmp);
    ticks.dedup();
    let durations = rules.buffs.iter().flat_map(|buff| &buff.timer).map(|timer| timer.duration.seconds);
    let longest = durations
        .chain(rules.procs.iter().filter_map(|proc| Some(proc.cooldown.fixed()?.seconds)))
        .fold(10.0, f64::max);
    let quick = quick_count(options.max_states, QUICK_COUNT_WORK);

    let candidates: Vec<_> = (ticks.into_iter().filter(|&tick| tick > model.tick() && tick <= longest))
        .filter_map(|tick| Some((tick, at_tick(model, instants.mechanics.part, tick)?)))
        .collect();
    let limits = [options.state_limit(), options.transition_limit()].map(|limit| limit as f64);
    // The share of its upper bound that the last chain to be counted reached, in states and in transitions. It falls at
    // finer ticks.
    let mut finest = None;
    let mut shares = None::<[f64; 2]>;
    let mut work = 0;
    for (tick, (rules, coarser)) in candidates.iter().rev() {
        let most = coarser.most_states();
        let branches = 2_f64.powi(coarser.mechanics.part.procs().len() as i32);
        let is_within = |shares: [f64; 2]| shares.iter().zip(limits).all(|(share, limit)| share * most <= limit);
        let is_sure =
            is_within([1.0, branches]) || shares.is_some_and(|shares| is_within(shares.map(|share| MARGIN * share)));
        let may_be_small = shares
            .map_or(most * branches < 1e4 * limits[1], |shares| shares[0] * most < MARGIN * quick.max_states as f64);
        // Even a short count finds most chances that another tick takes out of range.
        let short_count = quick_count(2000, QUICK_COUNT_WORK / 10.0);
        let is_worth_counting = may_be_small && work < MAX_WORK_OF_ADVICE;
        let mut census = Census::from_pull(coarser);
        let size = census.finish(rules, coarser, if is_worth_counting { &quick } else { &short_count });
        work += census.work();
        match size {
            Err(Stop::Failed(_)) => {}
            Ok(size) if size[0] <= limits[0] => (finest, shares) = (Some(*tick), Some(size.map(|count| count / most))),
            _ if is_sure => finest = Some(*tick),
            _ if finest.is_some() || may_be_small => break,
            _ => {}
        }
    }
    finest
}
