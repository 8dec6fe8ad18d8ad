//! Lists of effects, cut down to what touches one part, and what running them does to the outcomes of a step.

use std::mem::take;

use procchain_model::internal::{Action, Effect, Event, Expr, Number, Rules, Set, Span};

use super::members::Mechanics;
use super::outcome::{MAX_OUTCOMES, Outcome, check_count, merge_alike};
use super::situations::Situations;
use super::timescale::{Duration, Timescale};
use crate::error::BuildError;

/// An effect on the members of a part, by their slots.
pub(super) enum Op<'a, S> {
    Apply(usize, u64),
    Spend(usize, u64),
    Clear(usize),
    Prolong(usize, Duration),
    Shorten(usize, Duration),
    Ready(usize, Duration),
    Fire(usize),
    Restart(usize),
    /// With its place among the events.
    Gain(usize, &'a Expr),
    If(&'a Expr, [Vec<Self>; 2]),
    OneOf(Vec<(&'a S, Vec<Self>)>),
}

/// Every list of effects of a part, by slot.
pub(super) struct Lists<'a, S> {
    pub on_proc: Vec<Vec<Op<'a, S>>>,
    pub on_miss: Vec<Vec<Op<'a, S>>>,
    pub on_expire: Vec<Vec<Op<'a, S>>>,
    on_max: Vec<Vec<Op<'a, S>>>,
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
    let op = match effect {
        Effect::All(effects) => return effects.iter().flat_map(inner).collect(),
        Effect::OneOf(choices) => {
            let choices: Vec<_> = choices.iter().map(|(chance, choice)| (chance, inner(choice))).collect();
            choices.iter().any(|choice| !choice.1.is_empty()).then_some(Op::OneOf(choices))
        }
        Effect::If { condition, then, otherwise } => {
            let branches = [inner(then), inner(otherwise)];
            branches.iter().any(|branch| !branch.is_empty()).then_some(Op::If(condition, branches))
        }
        Effect::On { buff, action, .. } => slot(part.buffs(), buff).map(|slot| {
            let duration = |time| mechanics.buffs[slot].scale().map_or(0, |scale| scale.duration(time));
            match action {
                Action::Apply(stacks) => Op::Apply(slot, stacks.unwrap_or(rules.buffs[*buff].per_apply).into()),
                Action::Spend(stacks) => Op::Spend(slot, (*stacks).into()),
                Action::Clear => Op::Clear(slot),
                Action::Prolong(time) => Op::Prolong(slot, duration(time)),
                Action::Shorten(time) => Op::Shorten(slot, duration(time)),
            }
        }),
        Effect::Ready { proc, by, .. } => slot(part.procs(), proc).map(|slot| {
            let proc = &mechanics.procs[slot];
            Op::Ready(slot, by.as_ref().map_or(proc.longest_wait, |time| proc.scale.duration(time)))
        }),
        Effect::Fire { trigger, .. } => slot(part.triggers(), trigger).map(Op::Fire),
        Effect::Restart { trigger, .. } => slot(part.triggers(), trigger).map(Op::Restart),
        &Effect::Gain { gain, site, ref amount, .. } => {
            mechanics.gain_event(Event::Gain { gain, site }).map(|event| Op::Gain(event, amount))
        }
    };
    op.into_iter().collect()
}

/// Runs one list of effects.
pub(super) struct Runner<'r, 'a, T: Timescale> {
    pub mechanics: &'r Mechanics<T>,
    pub lists: &'r Lists<'a, T::Number>,
    pub situations: &'r mut Situations<'a, T::Number>,
    /// The expected count of each event of the step.
    pub events: &'r mut [T::Number],
    /// The trigger that is firing.
    pub trigger: Option<usize>,
    /// The proc or buff whose list it is.
    pub owner: &'r Span,
}

impl<S: Number, T: Timescale<Number = S>> Runner<'_, '_, T> {
    pub fn run(&mut self, ops: &[Op<S>], outcomes: &mut Vec<Outcome<S>>) -> Result<(), BuildError> {
        let Mechanics { buffs, procs, triggers, .. } = self.mechanics;
        for op in ops {
            let states = outcomes.iter_mut().map(|outcome| &mut outcome.state);
            match *op {
                _ if states.len() == 0 => break,
                Op::Spend(slot, stacks) => states.for_each(|state| buffs[slot].spend(state, stacks)),
                Op::Clear(slot) => states.for_each(|state| buffs[slot].clear(state)),
                Op::Prolong(slot, by) => states.for_each(|state| buffs[slot].prolong(state, by)),
                Op::Shorten(slot, by) => states.for_each(|state| buffs[slot].shorten(state, by)),
                Op::Ready(slot, by) => states.for_each(|state| procs[slot].hasten(state, by)),
                Op::Fire(slot) => states.for_each(|state| triggers[slot].fire(state)),
                Op::Restart(slot) => states.for_each(|state| triggers[slot].restart(state)),
                Op::Apply(slot, stacks) => self.apply(slot, stacks, outcomes)?,
                Op::Gain(event, amount) => {
                    for outcome in outcomes.iter_mut() {
                        let gained = self.value(amount, outcome)?;
                        self.mechanics.tally(&mut outcome.state, event, || gained.approx());
                        self.events[event] += &(gained * &outcome.chance);
                    }
                }
                Op::If(condition, ref branches) => self.branch(condition, branches, outcomes)?,
                Op::OneOf(ref choices) => self.choose(choices, outcomes)?,
            }
        }
        Ok(())
    }

    pub fn run_where(
        &mut self,
        ops: &[Op<S>],
        outcomes: &mut Vec<Outcome<S>>,
        chosen: impl Fn(&Outcome<S>) -> bool,
    ) -> Result<(), BuildError> {
        if !ops.is_empty() {
            let mut affected: Vec<_> = outcomes.extract_if(.., |outcome| chosen(outcome)).collect();
            self.run(ops, &mut affected)?;
            outcomes.append(&mut affected);
        }
        check_count(outcomes, self.owner)
    }

    fn value(&mut self, expr: &Expr, outcome: &Outcome<S>) -> Result<S, BuildError> {
        Ok(self.situations.at(self.mechanics, &outcome.state, self.trigger).0.value(expr, Set::default())?)
    }

    fn apply(&mut self, slot: usize, stacks: u64, outcomes: &mut Vec<Outcome<S>>) -> Result<(), BuildError> {
        let buff = &self.mechanics.buffs[slot];
        let applied = self.mechanics.applied_event(slot);
        for outcome in outcomes.iter_mut() {
            buff.apply(&mut outcome.state, stacks);
            self.events[applied] += &outcome.chance;
            if buff.is_at_cap(&outcome.state) {
                self.events[applied + 1] += &outcome.chance;
            }
        }
        self.run_where(&self.lists.on_max[slot], outcomes, |outcome| buff.is_at_cap(&outcome.state))
    }

    fn branch(
        &mut self,
        condition: &Expr,
        branches: &[Vec<Op<S>>; 2],
        outcomes: &mut Vec<Outcome<S>>,
    ) -> Result<(), BuildError> {
        let mut sides = [Vec::new(), Vec::new()];
        for outcome in outcomes.drain(..) {
            sides[usize::from(self.value(condition, &outcome)?.is_zero())].push(outcome);
        }
        for (ops, side) in branches.iter().zip(&mut sides) {
            self.run(ops, side)?;
            outcomes.append(side);
        }
        check_count(outcomes, self.owner)
    }

    fn choose(&mut self, choices: &[(&S, Vec<Op<S>>)], outcomes: &mut Vec<Outcome<S>>) -> Result<(), BuildError> {
        let before = take(outcomes);
        for (chance, choice) in choices.iter().filter(|choice| !choice.0.is_zero()) {
            let mut chosen = before.iter().map(|outcome| outcome.fork(outcome.chance.clone() * *chance)).collect();
            self.run(choice, &mut chosen)?;
            outcomes.append(&mut chosen);
            if outcomes.len() > MAX_OUTCOMES {
                merge_alike(outcomes);
                check_count(outcomes, self.owner)?;
            }
        }
        merge_alike(outcomes);
        Ok(())
    }
}
