//! Lists of effects, cut down to what touches one part, and what running them does to the outcomes of a step.

use std::mem::take;

use procchain_model::internal::{Action, Effect, Number, Rules, Span};

use super::members::Mechanics;
use super::outcome::{MAX_OUTCOMES, Outcome, check_count, merge_alike};
use super::timescale::{Duration, Timescale};
use crate::BuildError;

/// An effect on the members of a part, by their slots.
pub(super) enum Op {
    Apply(usize),
    Spend(usize),
    Clear(usize),
    Prolong(usize, Duration),
    OneOf(Vec<Vec<Op>>),
}

/// Every list of effects of a part, by slot.
pub(super) struct Lists {
    pub on_proc: Vec<Vec<Op>>,
    pub on_miss: Vec<Vec<Op>>,
    pub on_expire: Vec<Vec<Op>>,
    on_max: Vec<Vec<Op>>,
}

impl Lists {
    pub fn new<T: Timescale>(rules: &Rules<T::Number>, mechanics: &Mechanics<T>) -> Self {
        let buffs = || mechanics.buffs.iter().map(|buff| &rules.buffs[buff.index]);
        let procs = || mechanics.procs.iter().map(|proc| &rules.procs[proc.index]);
        Self {
            on_proc: procs().map(|proc| compile(&proc.on_proc, mechanics)).collect(),
            on_miss: procs().map(|proc| compile(&proc.on_miss, mechanics)).collect(),
            on_expire: buffs().map(|buff| compile(buff.on_expire(), mechanics)).collect(),
            on_max: buffs().map(|buff| compile(&buff.on_max, mechanics)).collect(),
        }
    }
}

/// Leaves out whatever touches nothing in the part.
fn compile<T: Timescale>(effects: &[Effect<T::Number>], mechanics: &Mechanics<T>) -> Vec<Op> {
    let mut ops = Vec::new();
    for effect in effects {
        match effect {
            Effect::All(effects) => ops.extend(compile(effects, mechanics)),
            Effect::OneOf(effects) => {
                let choices: Vec<_> = effects.chunks(1).map(|choice| compile(choice, mechanics)).collect();
                if choices.iter().any(|choice| !choice.is_empty()) {
                    ops.push(Op::OneOf(choices));
                }
            }
            Effect::On { buff, action, .. } => {
                let Some(slot) = mechanics.buffs.iter().position(|member| member.index == *buff) else { continue };
                let duration = |time| mechanics.buffs[slot].scale().map_or(0, |scale| scale.duration(time));
                ops.push(match action {
                    Action::Apply => Op::Apply(slot),
                    Action::Spend => Op::Spend(slot),
                    Action::Clear => Op::Clear(slot),
                    Action::Prolong(time) => Op::Prolong(slot, duration(time)),
                });
            }
        }
    }
    ops
}

/// Runs one list of effects.
pub(super) struct Runner<'a, T: Timescale> {
    pub mechanics: &'a Mechanics<T>,
    pub lists: &'a Lists,
    /// The expected count of each event of the step.
    pub events: &'a mut [T::Number],
    /// The proc or buff whose list it is.
    pub owner: &'a Span,
}

impl<S: Number, T: Timescale<Number = S>> Runner<'_, T> {
    pub fn run(&mut self, ops: &[Op], outcomes: &mut Vec<Outcome<S>>) -> Result<(), BuildError> {
        let buffs = &self.mechanics.buffs;
        for op in ops {
            let states = outcomes.iter_mut().map(|outcome| &mut outcome.state);
            match op {
                _ if states.len() == 0 => break,
                Op::Spend(slot) => states.for_each(|state| buffs[*slot].spend(state)),
                Op::Clear(slot) => states.for_each(|state| buffs[*slot].clear(state)),
                Op::Prolong(slot, by) => states.for_each(|state| buffs[*slot].prolong(state, *by)),
                Op::Apply(slot) => self.apply(*slot, outcomes)?,
                Op::OneOf(choices) => self.choose(choices, outcomes)?,
            }
        }
        Ok(())
    }

    pub fn run_where(
        &mut self,
        ops: &[Op],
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

    fn apply(&mut self, slot: usize, outcomes: &mut Vec<Outcome<S>>) -> Result<(), BuildError> {
        let (buff, applied) = (&self.mechanics.buffs[slot], self.mechanics.applied_event(slot));
        for outcome in outcomes.iter_mut() {
            buff.apply(&mut outcome.state);
            self.events[applied] += &outcome.chance;
            if buff.is_at_cap(&outcome.state) {
                self.events[applied + 1] += &outcome.chance;
            }
        }
        self.run_where(&self.lists.on_max[slot], outcomes, |outcome| buff.is_at_cap(&outcome.state))
    }

    fn choose(&mut self, choices: &[Vec<Op>], outcomes: &mut Vec<Outcome<S>>) -> Result<(), BuildError> {
        let (before, ways) = (take(outcomes), S::whole(choices.len() as u64));
        for (index, choice) in choices.iter().enumerate() {
            let mut chosen = before.iter().map(|outcome| outcome.fork(outcome.chance.clone() / &ways)).collect();
            self.run(choice, &mut chosen)?;
            outcomes.append(&mut chosen);
            if index + 1 == choices.len() || outcomes.len() > MAX_OUTCOMES {
                merge_alike(outcomes);
                check_count(outcomes, self.owner)?;
            }
        }
        Ok(())
    }
}
