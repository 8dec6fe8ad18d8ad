//! One instant: age, roll, effects, close.
//!
//! Every roll reads only the stack counts that ageing left, so each proc's effects can follow its roll at once. That
//! lets branches that end up alike be merged before the next proc multiplies them.

use std::mem::take;

use procchain_model::internal::{Action, Effect, Explain, Number, Rules, Set, Situation, Span, count, error_at};
use rustc_hash::FxHashMap;

use super::buff::grid_of;
use super::roll;
use crate::BuildError;
use crate::part::Part;
use crate::state::Words;
use crate::time::ticks::Machine;

/// The most ways that one instant may turn out.
const MAX_BRANCHES: usize = 65_536;

/// Combinations of stack counts to remember before starting afresh.
const MAX_KEPT_SITUATIONS: usize = 1 << 16;

/// An effect on the buffs of a part, which are numbered within it.
pub(crate) enum Op {
    Apply(usize),
    Spend(usize),
    Clear(usize),
    Prolong(usize, u64),
    OneOf(Vec<Vec<Op>>),
}

impl Op {
    /// Leaves out whatever touches no buff of `part`.
    pub fn compile<S: Number>(rules: &Rules<S>, effects: &[Effect<S>], part: Part) -> Result<Vec<Self>, BuildError> {
        let mut ops = Vec::new();
        for effect in effects {
            match effect {
                Effect::All(effects) => ops.extend(Self::compile(rules, effects, part)?),
                Effect::OneOf(effects) => {
                    let choices = effects.chunks(1).map(|choice| Self::compile(rules, choice, part)).collect::<Result<
                        Vec<_>,
                        _,
                    >>(
                    )?;
                    if choices.iter().any(|choice| !choice.is_empty()) {
                        ops.push(Self::OneOf(choices));
                    }
                }
                Effect::On { buff, action, .. } => {
                    let Some(slot) = part.buffs().iter().position(|member| member == *buff) else { continue };
                    ops.push(match action {
                        Action::Apply => Self::Apply(slot),
                        Action::Spend => Self::Spend(slot),
                        Action::Clear => Self::Clear(slot),
                        Action::Prolong(time) => {
                            Self::Prolong(slot, grid_of(rules, *buff)?.map_or(0, |grid| grid.units(time)))
                        }
                    });
                }
            }
        }
        Ok(ops)
    }
}

/// One way that the instant has gone so far.
pub(crate) struct Branch<S> {
    pub state: Words,
    pub chance: S,
    /// The procs that fired and will still be read; while closing, the buffs whose `on_expire` is still to run.
    pending: Set,
}

impl<S> Branch<S> {
    /// The same so far, with another chance.
    fn fork(&self, chance: S) -> Self {
        Self { state: Words::from_slice(&self.state), chance, pending: self.pending }
    }
}

/// The attempt chance and the roll's input of each proc at some stack counts, as far as they have been needed.
struct Inputs<'a, S> {
    situation: Situation<'a, S>,
    known: Vec<[Option<S>; 2]>,
}

/// Works out instants, remembering the value of each expression for each combination of stack counts.
pub(crate) struct Step<'a, S> {
    rules: &'a Rules<S>,
    machine: &'a Machine<S>,
    inputs: FxHashMap<Words, Inputs<'a, S>>,
    effects: Effects<'a, S>,
    /// Kept between instants for their memory: all branches, and those of one proc's hits, misses and skips.
    branches: [Vec<Branch<S>>; 4],
}

impl<'a, S: Number> Step<'a, S> {
    pub fn new(rules: &'a Rules<S>, machine: &'a Machine<S>) -> Self {
        Self {
            rules,
            machine,
            inputs: FxHashMap::default(),
            effects: Effects { machine, events: Vec::new() },
            branches: Default::default(),
        }
    }

    /// For the last instant worked out: `[applied, maxed]` for each buff, then `[attempts, fired]` for each proc.
    pub fn events(&self) -> &[[S; 2]] {
        &self.effects.events
    }

    /// The distinct states that can follow `state`, likeliest first.
    pub fn outcomes(&mut self, state: &[u64]) -> Result<&[Branch<S>], BuildError> {
        let machine = self.machine;
        self.effects.events.clear();
        self.effects.events.resize(machine.buffs.len() + machine.procs.len(), [S::zero(), S::zero()]);

        let mut aged = Words::from_slice(state);
        machine.buffs.iter().for_each(|buff| buff.age(&mut aged));
        machine.phase.set(&mut aged, (machine.phase.get(state) + 1) % machine.period);
        machine.just_fired.set(&mut aged, 0);

        self.roll_all(&aged, machine.phase.get(state))?;
        let branches = &mut self.branches[0];
        for branch in branches.iter_mut() {
            branch.pending =
                (0..machine.buffs.len()).filter(|&slot| machine.buffs[slot].close(&mut branch.state)).collect();
        }
        for (slot, buff) in machine.buffs.iter().enumerate().filter(|(_, buff)| !buff.on_expire.is_empty()) {
            let ended = self.effects.run_where(&buff.on_expire, branches, |branch| branch.pending.contains(slot));
            ended.map_err(|TooManyBranches| too_many_branches(&self.rules.buffs[buff.index].span))?;
        }
        merge(branches, Set::default());
        branches.sort_by(|a, b| b.chance.approx().total_cmp(&a.chance.approx()));
        Ok(branches)
    }

    fn roll_all(&mut self, aged: &[u64], phase: u64) -> Result<(), BuildError> {
        let (rules, machine) = (self.rules, self.machine);
        if self.inputs.len() > MAX_KEPT_SITUATIONS {
            self.inputs.clear();
        }
        let inputs = self.inputs.entry(machine.stack_bits(aged)).or_insert_with(|| Inputs {
            situation: Situation::new(rules, machine.stacks(aged)),
            known: vec![[None, None]; machine.procs.len()],
        });

        self.branches.iter_mut().for_each(Vec::clear);
        let [branches, hits, misses, skips] = &mut self.branches;
        branches.push(Branch { state: Words::from_slice(aged), chance: S::one(), pending: Set::default() });
        for (slot, proc) in machine.procs.iter().enumerate() {
            if !proc.may_attempt(aged, phase) {
                branches.iter_mut().for_each(|branch| proc.advance(&mut branch.state, None));
                continue;
            }
            let (written, [known_attempt, known_input]) = (&rules.procs[proc.index], &mut inputs.known[slot]);
            let [attempts, fired] = &mut self.effects.events[machine.buffs.len() + slot];
            for branch in branches.drain(..) {
                let reusable = proc.reads.is_empty();
                let attempt = remembered(known_attempt, reusable, || {
                    inputs.situation.chance(&written.attempt_chance, branch.pending)
                })?;
                let fork = |chance: S, success: Option<bool>| {
                    let mut fork = Some(branch.fork(chance * &branch.chance)).filter(|fork| !fork.chance.is_zero())?;
                    proc.advance(&mut fork.state, success);
                    Some(fork)
                };
                skips.extend(fork(S::one() - &attempt, None));
                if attempt.is_zero() {
                    continue;
                }
                let input = remembered(known_input, reusable, || {
                    roll::input(&written.roll, &inputs.situation, branch.pending)
                })?;
                let success = proc.roll.chance(aged, input);
                *attempts += &(attempt.clone() * &branch.chance);
                misses.extend(fork((S::one() - &success) * &attempt, Some(false)));
                hits.extend(fork(success * &attempt, Some(true)));
            }
            for hit in hits.iter_mut() {
                *fired += &hit.chance;
                hit.pending.insert(proc.index);
                if machine.watch == Some(proc.index) {
                    machine.just_fired.set(&mut hit.state, 1);
                }
            }
            let done = self.effects.run(&proc.on_proc, hits).and_then(|()| self.effects.run(&proc.on_miss, misses));
            [&mut *skips, &mut *misses, &mut *hits].into_iter().for_each(|outcomes| branches.append(outcomes));
            if slot + 1 < machine.procs.len() {
                merge(branches, proc.read_later);
            }
            done.and_then(|()| bounded(branches)).map_err(|TooManyBranches| too_many_branches(&written.span))?;
        }
        Ok(())
    }
}

fn remembered<S: Clone, E>(
    known: &mut Option<S>,
    reusable: bool,
    evaluate: impl FnOnce() -> Result<S, E>,
) -> Result<S, E> {
    match known {
        Some(value) if reusable => Ok(value.clone()),
        _ => Ok(known.insert(evaluate()?).clone()),
    }
}

struct TooManyBranches;

/// Runs effects on branches, and counts the events of the instant.
struct Effects<'a, S> {
    machine: &'a Machine<S>,
    events: Vec<[S; 2]>,
}

impl<S: Number> Effects<'_, S> {
    fn run(&mut self, ops: &[Op], branches: &mut Vec<Branch<S>>) -> Result<(), TooManyBranches> {
        let buffs = &self.machine.buffs;
        for op in ops {
            match op {
                _ if branches.is_empty() => break,
                Op::Spend(slot) => branches.iter_mut().for_each(|branch| buffs[*slot].spend(&mut branch.state)),
                Op::Clear(slot) => branches.iter_mut().for_each(|branch| buffs[*slot].clear(&mut branch.state)),
                Op::Prolong(slot, units) => {
                    branches.iter_mut().for_each(|branch| buffs[*slot].prolong(&mut branch.state, *units))
                }
                Op::Apply(slot) => {
                    let (buff, [applied, maxed]) = (&buffs[*slot], &mut self.events[*slot]);
                    for branch in branches.iter_mut() {
                        buff.apply(&mut branch.state);
                        *applied += &branch.chance;
                        if buff.is_at_cap(&branch.state) {
                            *maxed += &branch.chance;
                        }
                    }
                    self.run_where(&buff.on_max, branches, |branch| buff.is_at_cap(&branch.state))?;
                }
                Op::OneOf(choices) => {
                    let (before, ways) = (take(branches), S::whole(choices.len() as u64));
                    for (index, choice) in choices.iter().enumerate() {
                        let mut chosen =
                            before.iter().map(|branch| branch.fork(branch.chance.clone() / &ways)).collect();
                        self.run(choice, &mut chosen)?;
                        branches.append(&mut chosen);
                        if index + 1 == choices.len() || branches.len() > MAX_BRANCHES {
                            merge_alike(branches);
                            bounded(branches)?;
                        }
                    }
                }
            }
        }
        Ok(())
    }

    fn run_where(
        &mut self,
        ops: &[Op],
        branches: &mut Vec<Branch<S>>,
        chosen: impl Fn(&Branch<S>) -> bool,
    ) -> Result<(), TooManyBranches> {
        if !ops.is_empty() {
            let mut affected: Vec<_> = branches.extract_if(.., |branch| chosen(branch)).collect();
            self.run(ops, &mut affected)?;
            branches.append(&mut affected);
        }
        bounded(branches)
    }
}

/// Forgets all that is pending but `kept`, and merges the branches that are then alike.
fn merge<S: Number>(branches: &mut Vec<Branch<S>>, kept: Set) {
    branches.iter_mut().for_each(|branch| branch.pending = branch.pending & kept);
    merge_alike(branches);
}

fn merge_alike<S: Number>(branches: &mut Vec<Branch<S>>) {
    branches.sort_unstable_by(|a, b| (&a.state[..], a.pending).cmp(&(&b.state[..], b.pending)));
    branches.dedup_by(|later, kept| {
        let alike = later.state.iter().eq(&kept.state) && later.pending == kept.pending;
        if alike {
            kept.chance += &later.chance;
        }
        alike
    });
    branches.retain(|branch| !branch.chance.is_zero());
}

fn bounded<S>(branches: &[Branch<S>]) -> Result<(), TooManyBranches> {
    if branches.len() <= MAX_BRANCHES { Ok(()) } else { Err(TooManyBranches) }
}

fn too_many_branches(span: &Span) -> BuildError {
    let message = format!("one instant has too many branches: more than the limit of {}", count(MAX_BRANCHES));
    BuildError::TooLarge(
        error_at(span, message)
            .label("the limit is passed here")
            .help("each proc and each `OneOf` multiplies the branches: let fewer of them affect each other, or give them different `offset`s"),
    )
}
