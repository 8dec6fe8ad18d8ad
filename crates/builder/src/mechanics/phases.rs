//! The phases that ticks and triggers have in common: roll, effects and close.
//!
//! Every roll reads only the stack counts from before the first, so each proc's effects can usually follow its roll at
//! once. That lets outcomes that end up alike be merged before the next proc multiplies them.

use procchain_model::internal::{Effect, Number, Proc, Reads, Rules, Set, roll_input};

use super::buff::TimedOut;
use super::effect::Lists;
use super::members::Mechanics;
use super::occasion::Occasion;
use super::outcome::{Outcome, merge};
use super::runner::Runner;
use super::situations::Situations;
use super::table::Table;
use super::tally::Tally;
use super::timescale::Timescale;
use crate::error::BuildError;
use crate::state::copy_of;
use crate::work::{self, Work};

/// The values of a proc's `verdict` while its effects wait.
const HIT: u64 = 1;
const MISS: u64 = 2;

/// A roll that is made to succeed or to fail.
#[derive(Clone)]
pub(crate) struct ForcedRoll<S> {
    pub succeeds: bool,
    /// What the roll took from the stack counts, once it has been attempted.
    pub input: Option<S>,
}

/// Works out one step at a time.
pub(crate) struct Phases<'a, T: Timescale> {
    /// How the step can have gone so far.
    pub outcomes: Vec<Outcome<T::Number>>,
    /// The expected count of each of [`Mechanics::events`] so far.
    pub events: Vec<T::Number>,
    /// By slot: the rolls whose success is laid down in advance, if their attempts take place.
    pub forced: Vec<Option<ForcedRoll<T::Number>>>,
    pub tally: Tally,
    /// The sums that the tallies of this step point to.
    pub sums: Vec<T::Number>,
    rules: &'a Rules<T::Number>,
    mechanics: &'a Mechanics<T>,
    lists: Lists<'a, T::Number>,
    /// By slot: the attempt chance, and what the roll takes from the stack counts.
    inputs: Vec<[Table<T::Number>; 2]>,
    at_rolls: Situations<'a, T::Number>,
    at_effects: Situations<'a, T::Number>,
    /// One proc's hits, misses and skipped attempts, kept between steps for their memory.
    scratch: [Vec<Outcome<T::Number>>; 3],
    /// All that the steps have taken, besides their effects and situations.
    work: Work,
}

impl<'a, S: Number, T: Timescale<Number = S>> Phases<'a, T> {
    pub fn new(rules: &'a Rules<S>, mechanics: &'a Mechanics<T>) -> Self {
        let procs = || mechanics.procs.iter().map(|proc| &rules.procs[proc.index]);
        let inputs = |proc: &Proc<S>| {
            [vec![&proc.attempt_chance], proc.roll.expressions()].map(|exprs| Table::new(rules, mechanics, exprs))
        };
        let read_by_rolls: Reads = procs().map(|proc| rules.read_by(proc)).collect();
        let read_by_effects: Reads =
            rules.effects().flat_map(Effect::expressions).map(|expr| rules.reads(expr)).collect();
        Self {
            outcomes: Vec::new(),
            events: vec![S::zero(); mechanics.events().len()],
            forced: Vec::new(),
            tally: Tally::default(),
            sums: vec![S::zero()],
            rules,
            mechanics,
            lists: Lists::new(rules, mechanics),
            inputs: procs().map(inputs).collect(),
            at_rolls: Situations::new(rules, mechanics, read_by_rolls.buffs),
            at_effects: Situations::new(rules, mechanics, read_by_effects.buffs),
            scratch: Default::default(),
            work: 0,
        }
    }

    /// All that the steps so far have taken.
    pub fn work(&self) -> Work {
        self.work + self.at_rolls.work + self.at_effects.work
    }

    /// Begins a step, with `state` as its one outcome so far.
    pub fn begin(&mut self, state: &[u64]) {
        self.events.fill(S::zero());
        self.sums.truncate(1);
        self.outcomes.clear();
        let mut state = copy_of(state);
        (0..self.tally.columns).for_each(|_| state.push(0));
        self.outcomes.push(Outcome { state, chance: S::one(), pending: Set::default() });
    }

    /// Rolls the procs that are `due`, by slot, and runs their effects. The step has just begun, from `state`.
    pub fn roll(&mut self, state: &[u64], occasion: Occasion, due: impl Fn(usize) -> bool) -> Result<(), BuildError> {
        let Self {
            outcomes,
            events,
            forced,
            tally,
            sums,
            rules,
            mechanics,
            lists,
            inputs,
            at_rolls,
            at_effects: situations,
            scratch,
            work,
        } = self;
        let [hits, misses, skips] = scratch;
        for (slot, proc) in mechanics.procs.iter().enumerate() {
            if !(due(slot) && proc.is_ready(state)) {
                outcomes.iter_mut().for_each(|outcome| proc.after_roll(&mut outcome.state, None));
                continue;
            }
            let written = &rules.procs[proc.index];
            let ([attempt_table, input_table], [mut known_attempt, mut known_input]) = (&inputs[slot], [None, None]);
            let attempts = mechanics.attempt_event(slot);
            let reusable = proc.reads_only_stacks;
            for outcome in outcomes.drain(..) {
                let attempt = remembered(&mut known_attempt, reusable, || {
                    attempt_table.at(state, occasion, || {
                        at_rolls.at(mechanics, state, occasion).0.chance(&written.attempt_chance, outcome.pending)
                    })
                })?;
                let fork = |chance: S, success: Option<bool>| {
                    let chance = Some(chance * &outcome.chance).filter(|chance| !chance.is_zero())?;
                    let mut fork = outcome.fork(chance);
                    proc.after_roll(&mut fork.state, success);
                    tally.add(&mut fork.state, attempts, f64::from(success.is_some()));
                    Some(fork)
                };
                skips.extend(fork(S::one() - &attempt, None));
                if attempt.is_zero() {
                    continue;
                }
                let input = remembered(&mut known_input, reusable, || {
                    input_table.at(state, occasion, || {
                        let situation = &at_rolls.at(mechanics, state, occasion).0;
                        roll_input(&written.roll, situation, outcome.pending).unwrap_or_else(|| Ok(S::zero()))
                    })
                })?;
                let success = match forced.get_mut(slot) {
                    Some(Some(forced)) => {
                        forced.input = Some(input);
                        S::whole(forced.succeeds.into())
                    }
                    _ => proc.roll.chance(state, input),
                };
                events[attempts] += &(attempt.clone() * &outcome.chance);
                misses.extend(fork((S::one() - &success) * &attempt, Some(false)));
                hits.extend(fork(success * &attempt, Some(true)));
            }
            let cooldown = match written.cooldown.varying().filter(|_| !hits.is_empty()) {
                Some(seconds) => proc.scale.at_least(at_rolls.at(mechanics, state, occasion).0.seconds(seconds)?[0]),
                None => proc.cooldown,
            };
            for hit in hits.iter_mut() {
                proc.start_cooldown(&mut hit.state, cooldown);
                events[attempts + 1] += &hit.chance;
                hit.pending.insert(proc.index);
                tally.add(&mut hit.state, attempts + 1, 1.0);
                if let Some((_, just_fired)) = mechanics.watched.filter(|watched| watched.0 == proc.index) {
                    just_fired.set(&mut hit.state, 1);
                }
            }
            for (verdict, ops, some) in
                [(HIT, &lists.on_proc[slot], &mut *hits), (MISS, &lists.on_miss[slot], &mut *misses)]
            {
                match mechanics.defers_effects {
                    _ if ops.is_empty() => {}
                    true => some.iter_mut().for_each(|outcome| proc.verdict.set(&mut outcome.state, verdict)),
                    false => Runner {
                        rules,
                        mechanics,
                        lists,
                        tally,
                        sums,
                        situations,
                        events,
                        occasion,
                        owner: &written.span,
                    }
                    .run(ops, some)?,
                }
            }
            [&mut *skips, &mut *misses, &mut *hits].into_iter().for_each(|some| outcomes.append(some));
            *work += 2 * work::EFFECT * outcomes.len() as Work;
            if slot + 1 < mechanics.procs.len() {
                merge(outcomes, proc.read_later);
            }
            tally.branches().check(outcomes.len(), &written.span)?;
        }
        if mechanics.defers_effects { self.run_deferred_effects(occasion) } else { Ok(()) }
    }

    fn run_deferred_effects(&mut self, occasion: Occasion) -> Result<(), BuildError> {
        let Self { outcomes, events, tally, sums, rules, mechanics, lists, at_effects: situations, .. } = self;
        for (slot, proc) in mechanics.procs.iter().enumerate() {
            let mut runner = Runner {
                rules,
                mechanics,
                lists,
                tally,
                sums,
                situations,
                events,
                occasion,
                owner: &rules.procs[proc.index].span,
            };
            for (verdict, ops) in [(HIT, &lists.on_proc[slot]), (MISS, &lists.on_miss[slot])] {
                runner.run_where(ops, outcomes, |outcome| proc.verdict.get(&outcome.state) == verdict)?;
            }
            outcomes.iter_mut().for_each(|outcome| proc.verdict.set(&mut outcome.state, 0));
            merge(outcomes, Set::default());
        }
        Ok(())
    }

    /// Steps the ramps, expires the timers at 0, and runs the effects of each stack and buff that has timed out.
    pub fn close(&mut self, occasion: Occasion) -> Result<(), BuildError> {
        let Self { outcomes, events, tally, sums, rules, mechanics, lists, at_effects: situations, work, .. } = self;
        let words = outcomes.first().map_or(0, |outcome| outcome.state.len());
        *work +=
            work::MEMBER * ((1 + outcomes.len()) * (mechanics.timed.len() + mechanics.procs.len() + 4 * words)) as Work;
        if mechanics.timed.is_empty() {
            return Ok(());
        }
        // Each outcome that has effects to run is taken out, with the slot, the list and the number of times of each.
        let mut busy = Vec::new();
        outcomes.retain_mut(|outcome| {
            let mut due = Vec::new();
            for &slot in &mechanics.timed {
                let buff = &mechanics.buffs[slot];
                let TimedOut { stacks, has_ended } = buff.close(&mut outcome.state);
                if stacks > 0 {
                    let both = [(&lists.on_stack_expire[slot], stacks), (&lists.on_expire[slot], has_ended.into())];
                    due.extend(
                        both.into_iter()
                            .filter(|(ops, _)| !ops.is_empty())
                            .map(|(ops, times)| (buff.index, ops, times)),
                    );
                }
            }
            let is_done = due.is_empty();
            busy.extend((!is_done).then(|| (outcome.fork(outcome.chance.clone()), due)));
            is_done
        });
        for (outcome, due) in busy {
            let mut closed = vec![outcome];
            for (buff, ops, times) in due {
                let owner = &rules.buffs[buff].span;
                let mut runner = Runner { rules, mechanics, lists, tally, sums, situations, events, occasion, owner };
                (0..times).try_for_each(|_| runner.run_where(ops, &mut closed, |_| true))?;
                tally.branches().keep(outcomes, owner)?;
            }
            outcomes.append(&mut closed);
        }
        Ok(())
    }

    /// The distinct outcomes of the step, likeliest first.
    pub fn finish(&mut self) -> &[Outcome<S>] {
        merge(&mut self.outcomes, Set::default());
        self.outcomes.sort_by(|a, b| b.chance.approx().total_cmp(&a.chance.approx()));
        &self.outcomes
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
