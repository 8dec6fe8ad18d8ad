//! How large a chain will be, without counting it.

use procchain_model::Model;
use procchain_model::internal::{Effect, Expiry, Number, Set, Situation, memoryless_chance, rules_of};
use procchain_solver::internal::closed_classes_of_columns;

use super::instants as search;
use super::limits::{Limit, QUICK_COUNT_STATES, QUICK_COUNT_WORK, SURE_MARGIN, quick_count};
use crate::options::Options;
use crate::part::Part;
use crate::time::ticks::{ExtraMemory, Instants};

/// The most stack counts at which to look at a chance. No buff in a chain has more separate timers.
const MAX_LEVELS: u32 = 1000;

/// A limit that a chain which has already grown large is sure to pass: by a lower bound, or by a guess that is far past
/// it.
pub(crate) fn sure_limit<S: Number>(model: &Model, instants: &Instants<S>, options: &Options) -> Option<Limit> {
    let part = instants.mechanics.part;
    let limit = options.state_limit() as f64;
    let [states, transitions] = by_independent_parts(model, part);
    let least = part.buffs().iter().filter_map(|buff| by_separate_timers(model, buff)).fold(states, f64::max);
    let tight = instants.factors.iter().filter(|factor| factor.is_tight).map(|factor| factor.values);
    let guess = tight.fold(least, f64::max);
    if guess > SURE_MARGIN * limit {
        Some(Limit::EstimatedStates(guess))
    } else if least > limit {
        Some(Limit::States(options.state_limit()))
    } else {
        (transitions > options.transition_limit() as f64).then_some(Limit::Transitions(options.transition_limit()))
    }
}

/// Independent parts reach every combination of their closed classes' states that their periods allow. Returns that
/// lower bound on the states and the transitions.
fn by_independent_parts(model: &Model, whole: Part) -> [f64; 2] {
    let rules = rules_of(model);
    let quick = quick_count(QUICK_COUNT_STATES, QUICK_COUNT_WORK);
    let of_buffs = whole.buffs().iter().map(|buff| Part::around_buffs(rules, Set::of(buff)));
    let mut apart: Vec<Part> = Vec::new();
    for part in of_buffs.chain(whole.procs().iter().map(|proc| Part::around_proc(rules, proc))) {
        let joined = apart.extract_if(.., |other| other.overlaps(part)).fold(part, Part::union);
        apart.push(joined);
    }
    let in_each_phase = |part: &Part| {
        let instants = Instants::new(rules, *part, ExtraMemory::default()).ok()?;
        let (columns, ..) = search::explore(rules, &instants, &quick, &|| None).ok()?;
        let class =
            closed_classes_of_columns(&columns, 0).into_iter().max_by_key(|class| class.states.len() / class.period)?;
        let transitions = class.states.iter().map(|&state| columns.column(state).0.len()).sum();
        Some([class.states.len(), transitions].map(|count| (count / class.period) as f64))
    };
    let sizes = apart.iter().filter(|_| apart.len() > 1).filter_map(in_each_phase);
    sizes.fold([1.0; 2], |product, size| [product[0] * size[0], product[1] * size[1]])
}

/// A lower bound from one `Independent` buff whose proc can hit or miss at every tick: each pattern of hits below its
/// cap is a state.
fn by_separate_timers(model: &Model, index: usize) -> Option<f64> {
    let rules = rules_of(model);
    let buff = &rules_of(model).buffs[index];
    let timer =
        buff.timer.as_ref().filter(|timer| timer.expiry == Expiry::Independent && buff.max_stacks <= MAX_LEVELS)?;
    let applied = |effect: &Effect<f64>| match effect {
        Effect::On { buff: target, action, .. } if *target == index => action.plain_stacks(buff.per_apply),
        _ => None,
    };
    let (proc, stacks) = rules.procs.iter().find_map(|proc| Some((proc, proc.on_proc.iter().find_map(applied)?)))?;
    let reads = rules.read_by(proc);
    let is_alone = rules.actions().filter(|action| action.0 == index).count() == 1;
    let can_go_either_way = |level: u32| {
        let situation =
            Situation::new(rules, (0..rules.buffs.len()).map(|other| if other == index { level } else { 0 }).collect());
        let chance = memoryless_chance(&proc.roll, &situation, Set::default())?.ok()?
            * situation.chance(&proc.attempt_chance, Set::default()).ok()?;
        Some(0.0 < chance && chance < 1.0)
    };
    let is_free = is_alone
        && reads.procs.is_empty()
        && Set::of(index).includes(reads.buffs)
        && proc.schedule()[0] == 1
        && proc.is_ready_within(1.0);
    (is_free && (0..=buff.max_stacks).all(|level| can_go_either_way(level) == Some(true))).then(|| {
        let ticks = timer.duration.whole_ticks() as f64;
        let patterns = (1..=buff.max_stacks / stacks.max(1)).map(f64::from).scan(1.0, |ways: &mut f64, hits| {
            *ways *= (ticks - hits + 1.0).max(0.0) / hits;
            Some(*ways)
        });
        patterns.sum()
    })
}
