//! The refusal of a chain that is too large: what multiplies its states, and what would fit.

use procchain_model::Model;
use procchain_model::internal::{
    Explain, Number, Rules, Set, count, error_at, is_plain, rules_at_tick, rules_of, short, significant,
};
use procchain_solver::internal::closed_classes_of_columns;

use super::instants::{self as search, Limit};
use crate::part::Part;
use crate::time::ticks::{ExtraMemory, Instants};
use crate::{BuildError, Options};

/// States to count for each tick that is tried, so that advice takes a moment only.
const TRIAL_STATES: usize = 150_000;

/// Options for a quick count of at most `states`.
fn trial(states: usize) -> Options {
    Options { max_states: states.min(TRIAL_STATES), ..Options::default() }
}

/// The rules and the instants of `part` with another tick, if the model is legal at that tick.
fn at_tick(model: &Model, part: Part, tick: f64) -> Option<(Rules<f64>, Instants<f64>)> {
    let rules = rules_at_tick(model, tick).ok()?;
    let instants = Instants::new(&rules, part, ExtraMemory::default()).ok()?;
    Some((rules, instants))
}

/// Refuses, before any work, a chain whose size is known: the plain model's, or at least one state for each instant of
/// the schedule.
pub(crate) fn check_known<S: Number>(
    model: &Model,
    rules: &Rules<S>,
    instants: &Instants<S>,
    options: &Options,
) -> Result<(), BuildError> {
    let least = if is_plain(rules) { instants.most_states() } else { instants.period as f64 };
    if least > options.state_limit() as f64 { Err(explain(model, instants, Limit::States, options)) } else { Ok(()) }
}

/// A low guess at the states of a chain that has already grown large.
pub(crate) fn estimate<S: Number>(model: &Model, instants: &Instants<S>) -> f64 {
    let tight = instants.factors.iter().filter(|factor| factor.is_tight).map(|factor| factor.values);
    tight.chain(by_coarser_ticks(model, instants)).fold(by_independent_parts(model, instants.mechanics.part), f64::max)
}

/// Independent parts reach every combination of their closed classes' states that their periods allow.
fn by_independent_parts(model: &Model, whole: Part) -> f64 {
    let (rules, trial) = (rules_of(model), trial(TRIAL_STATES));
    let of_buffs = whole.buffs().iter().map(|buff| Part::around_buffs(rules, Set::of(buff)));
    let mut apart: Vec<Part> = Vec::new();
    for part in of_buffs.chain(whole.procs().iter().map(|proc| Part::around_proc(rules, proc))) {
        let joined = apart.extract_if(.., |other| other.overlaps(part)).fold(part, Part::union);
        apart.push(joined);
    }
    let in_each_phase = |part: &Part| {
        let instants = Instants::new(rules, *part, ExtraMemory::default()).ok()?;
        let (columns, ..) = search::explore(rules, &instants, &trial, &|| 0.0).ok()?;
        closed_classes_of_columns(&columns, 0).iter().map(|class| class.states.len() / class.period).max()
    };
    if apart.len() == 1 {
        1.0
    } else {
        apart.iter().map(|part| in_each_phase(part).unwrap_or(TRIAL_STATES) as f64).product()
    }
}

/// From how the states grow each time a much coarser tick is halved.
fn by_coarser_ticks<S: Number>(model: &Model, instants: &Instants<S>) -> Option<f64> {
    let trial = trial(TRIAL_STATES);
    let counted = |doublings: i32| {
        let (rules, coarser) = at_tick(model, instants.mechanics.part, model.tick() * 2_f64.powi(doublings))?;
        Some((doublings, search::count(&rules, &coarser, &trial)? as f64, coarser.most_states()))
    };
    let counts: Vec<_> = (1..=30).rev().map(counted).skip_while(Option::is_none).map_while(|count| count).collect();
    let [.., (_, before, _), (doublings, states, bound)] = counts[..] else { return None };
    // A timer that has only just come to span a tick makes a leap, which the upper bounds keep from being extended.
    Some(states * (states / before).powi(doublings).min(instants.most_states() / bound))
}

pub(crate) fn explain<S: Number>(model: &Model, instants: &Instants<S>, limit: Limit, options: &Options) -> BuildError {
    let message = match limit {
        Limit::States => {
            format!("this model has too many states: more than the limit of {}", count(options.state_limit()))
        }
        Limit::EstimatedStates(states) => format!(
            "this model has too many states: some {states:.0e}, far past the limit of {}",
            count(options.state_limit())
        ),
        Limit::Words => {
            "this model has too many states for how much each must remember: they pass the limit on memory".to_owned()
        }
        Limit::Transitions => format!(
            "this model's states have too many transitions: more than the limit of {}",
            count(options.entry_limit())
        ),
    };
    let mut error = error_at(rules_of(model).pace_span(), message).label("timers and counters multiply the states");
    if options.skips_advice {
        return BuildError::TooLarge(error);
    }
    let mut factors: Vec<_> = instants.factors.iter().filter(|factor| factor.values > 1.0).collect();
    factors.sort_by(|a, b| b.values.total_cmp(&a.values));
    for factor in factors.iter().take(12) {
        let values = if factor.values < 1e15 { count(factor.values.round() as u64) } else { "countless".to_owned() };
        error = error.note(format!("× {values} for {}", factor.what));
    }
    if let Some(tick) = rounder_tick(model, instants, options) {
        error = error.help(format!("with fewer digits, the tick would fit: `tick: {}`", short(tick)));
    }
    error = match coarser_tick(model, instants, options) {
        Some(tick) => error
            .help(format!("a coarser tick would fit: `tick: {}`", short(tick)))
            .help("attempts that follow the tick then come less often, which changes the answer: most of all with `Chance` or `attempt_chance`"),
        None => error.help("no coarser `tick` would fit: use fewer stacks and counters, or let fewer procs affect each other"),
    };
    BuildError::TooLarge(error.help("with memory to spare, raise `--max-states`"))
}

/// The tick with as many digits as leave its ratios to the timers simple enough.
fn rounder_tick<S: Number>(model: &Model, instants: &Instants<S>, options: &Options) -> Option<f64> {
    let trial = trial(options.max_states);
    let fits = |&tick: &f64| {
        at_tick(model, instants.mechanics.part, tick)
            .is_some_and(|(rules, rounder)| search::count(&rules, &rounder, &trial).is_some())
    };
    let rounded = [4, 3, 2].into_iter().map(|digits| significant(model.tick(), digits));
    rounded.filter(|&tick| tick != model.tick()).find(fits)
}

/// The finest of some round ticks that is legal and is sure to fit.
fn coarser_tick<S: Number>(model: &Model, instants: &Instants<S>, options: &Options) -> Option<f64> {
    let rules = rules_of(model);
    let decade = model.tick().log10().floor() as i32;
    let round =
        (decade..decade + 11).flat_map(|decade| [1, 2, 5].map(|digit| format!("{digit}e{decade}").parse::<f64>()));
    let mut ticks: Vec<f64> =
        round.flatten().chain(rules.procs.iter().map(|proc| proc.schedule()[0] as f64 * model.tick())).collect();
    ticks.sort_by(f64::total_cmp);
    ticks.dedup();
    let durations = rules.buffs.iter().flat_map(|buff| &buff.timer).map(|timer| timer.duration.seconds);
    let longest = durations.chain(rules.procs.iter().map(|proc| proc.cooldown.seconds)).fold(10.0, f64::max);
    let trial = trial(options.max_states);

    let candidates: Vec<_> = (ticks.into_iter().filter(|&tick| tick > model.tick() && tick <= longest))
        .filter_map(|tick| Some((tick, at_tick(model, instants.mechanics.part, tick)?)))
        .collect();
    let fits = |(_, (rules, coarser)): &&(f64, (Rules<f64>, Instants<f64>))| {
        let branches = 2_f64.powi(coarser.mechanics.part.procs().len() as i32);
        let most = coarser.most_states();
        (most <= options.state_limit() as f64 && most * branches <= options.entry_limit() as f64)
            || (most * branches < 1e4 * options.entry_limit() as f64 && search::count(rules, coarser, &trial).is_some())
    };
    // From the coarse end, so that only one trial runs to its limit.
    candidates
        .iter()
        .rev()
        .skip_while(|candidate| !fits(candidate))
        .take_while(fits)
        .last()
        .map(|candidate| candidate.0)
}
