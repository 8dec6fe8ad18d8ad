//! Lists of effects, cut down to what touches one part.

use procchain_model::internal::{Action, Amount, Argument, Effect, Event, Expr, Number, Odds, Rules, Set, Time};

use super::buff::Lifetime;
use super::members::Mechanics;
use super::table::Table;
use super::timescale::{Duration, Timescale};

/// A change to one member of a part, by its slot.
#[derive(Clone, Copy)]
pub(super) enum Change {
    Apply(usize, u64, Lifetime),
    Refresh(usize),
    AddStacks(usize, u64),
    Spend(usize, u64),
    Clear(usize),
    Prolong(usize, Duration),
    Shorten(usize, Duration),
    Ready(usize, Duration),
    Fire(usize),
    Restart(usize),
}

/// An effect on the members of a part.
pub(super) enum Op<'a, S> {
    Fixed(Change),
    /// A change whose stacks or seconds are worked out each time, and take the place of those that it has.
    Varying {
        change: Change,
        stacks: Option<&'a Amount>,
        seconds: Option<&'a Amount>,
    },
    /// `place` is that among the events, and the `bounds` are the least and the most of the `amount`.
    Gain {
        gain: usize,
        place: usize,
        amount: &'a Amount,
        bounds: Table<[S; 2]>,
    },
    /// With whether its condition holds.
    If(&'a Expr, Table<bool>, [Vec<Self>; 2]),
    OneOf(&'a Odds<S>, Vec<Vec<Self>>),
    Repeat(&'a Argument<u32>, Vec<Self>),
}

/// Every list of effects of a part, by slot.
pub(super) struct Lists<'a, S> {
    pub on_proc: Vec<Vec<Op<'a, S>>>,
    pub on_miss: Vec<Vec<Op<'a, S>>>,
    pub on_stack_expire: Vec<Vec<Op<'a, S>>>,
    pub on_expire: Vec<Vec<Op<'a, S>>>,
    pub on_max: Vec<Vec<Op<'a, S>>>,
}

impl<'a, S: Number> Lists<'a, S> {
    pub fn new<T: Timescale<Number = S>>(rules: &'a Rules<S>, mechanics: &Mechanics<T>) -> Self {
        let buffs = || mechanics.buffs.iter().map(|buff| &rules.buffs[buff.index]);
        let procs = || mechanics.procs.iter().map(|proc| &rules.procs[proc.index]);
        let list =
            |effects: &'a [Effect<S>]| effects.iter().flat_map(|effect| compile(effect, rules, mechanics)).collect();
        Self {
            on_proc: procs().map(|proc| list(&proc.on_proc)).collect(),
            on_miss: procs().map(|proc| list(&proc.on_miss)).collect(),
            on_stack_expire: buffs().map(|buff| list(buff.on_stack_expire())).collect(),
            on_expire: buffs().map(|buff| list(buff.on_expire())).collect(),
            on_max: buffs().map(|buff| list(&buff.on_max)).collect(),
        }
    }
}

/// Leaves out whatever touches nothing in the part.
fn compile<'a, S: Number, T: Timescale<Number = S>>(
    effect: &'a Effect<S>,
    rules: &Rules<S>,
    mechanics: &Mechanics<T>,
) -> Vec<Op<'a, S>> {
    let part = mechanics.part;
    let inner = |effect| compile(effect, rules, mechanics);
    let slot = |members: Set, index: &usize| members.iter().position(|member| member == *index);
    let op_of = |change| match (effect.varying_stacks(), effect.varying_seconds()) {
        (None, None) => Op::Fixed(change),
        (stacks, seconds) => Op::Varying { change, stacks, seconds },
    };
    let op = match effect {
        Effect::All(effects) => return effects.iter().flat_map(inner).collect(),
        Effect::OneOf { odds, choices } => {
            let choices: Vec<_> = choices.iter().map(inner).collect();
            choices.iter().any(|choice| !choice.is_empty()).then_some(Op::OneOf(odds, choices))
        }
        Effect::If { condition, then, otherwise } => {
            let branches = [inner(then), inner(otherwise)];
            branches
                .iter()
                .any(|branch| !branch.is_empty())
                .then(|| Op::If(condition, Table::new(rules, mechanics, [condition]), branches))
        }
        Effect::Repeat { times, effect } => {
            Some(inner(effect)).filter(|ops| !ops.is_empty()).map(|ops| Op::Repeat(times, ops))
        }
        Effect::On { buff, action, .. } => {
            slot(part.buffs(), buff).map(|slot| op_of(of_action(action, slot, rules, mechanics)))
        }
        Effect::Ready { proc, by, .. } => slot(part.procs(), proc).map(|slot| {
            let proc = &mechanics.procs[slot];
            let fixed = by.as_ref().and_then(Argument::fixed);
            op_of(Change::Ready(slot, fixed.map_or(proc.longest_wait, |time| proc.scale.duration(time))))
        }),
        Effect::Fire { trigger, .. } => slot(part.triggers(), trigger).map(Change::Fire).map(Op::Fixed),
        Effect::Restart { trigger, .. } => slot(part.triggers(), trigger).map(Change::Restart).map(Op::Fixed),
        &Effect::Gain { gain, site, ref amount, .. } => {
            let bounds = Table::new(rules, mechanics, amount.expressions());
            mechanics.gain_event(Event::Gain { gain, site }).map(|place| Op::Gain { gain, place, amount, bounds })
        }
    };
    op.into_iter().collect()
}

/// The change that `action` makes to the buff in `slot`, as far as that is fixed.
fn of_action<S: Number, T: Timescale<Number = S>>(
    action: &Action<S>,
    slot: usize,
    rules: &Rules<S>,
    mechanics: &Mechanics<T>,
) -> Change {
    let buff = &mechanics.buffs[slot];
    let written = &rules.buffs[buff.index];
    let stacks = u64::from(action.stacks().and_then(Argument::fixed).copied().unwrap_or(written.per_apply));
    let time: Option<(&Time<S>, &T)> = action.seconds().and_then(Argument::fixed).zip(buff.scale());
    let duration = time.map_or(0, |(time, scale)| scale.duration(time));
    match action {
        Action::Apply { .. } => match time.zip(written.timer.as_ref()) {
            Some(((time, scale), timer)) => Change::Apply(slot, stacks, Lifetime::of_time(&timer.refresh, scale, time)),
            None => Change::Apply(slot, stacks, buff.lifetime),
        },
        Action::Refresh => Change::Refresh(slot),
        Action::AddStacks(_) => Change::AddStacks(slot, stacks),
        Action::Spend(_) => Change::Spend(slot, stacks),
        Action::Clear => Change::Clear(slot),
        Action::Prolong(_) => Change::Prolong(slot, duration),
        Action::Shorten(_) => Change::Shorten(slot, duration),
    }
}
