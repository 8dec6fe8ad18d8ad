//! What running a list of effects does to the outcomes of a step.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::mem::take;

use procchain_model::internal::{
    Amount, Argument, Explain, Expr, Number, Odds, Rules, SAME_MOMENT, Set, Situation, Span, error_at,
};

use super::buff::Lifetime;
use super::effect::{Change, Lists, Op};
use super::members::Mechanics;
use super::occasion::Occasion;
use super::outcome::{Outcome, merge_alike};
use super::situations::Situations;
use super::table::Table;
use super::tally::Tally;
use super::timescale::Timescale;
use crate::error::BuildError;
use crate::work::{self, Work};

/// Runs one list of effects.
pub(super) struct Runner<'r, 'a, T: Timescale> {
    pub rules: &'a Rules<T::Number>,
    pub mechanics: &'r Mechanics<T>,
    pub lists: &'r Lists<'a, T::Number>,
    pub tally: &'r Tally,
    /// The sums that tallies point to.
    pub sums: &'r mut Vec<T::Number>,
    pub situations: &'r mut Situations<'a, T::Number>,
    /// The expected count of each event of the step.
    pub events: &'r mut [T::Number],
    pub occasion: Occasion<'r>,
    /// The proc or buff whose list it is.
    pub owner: &'r Span,
}

type Outcomes<S> = Vec<Outcome<S>>;

impl<'a, S: Number, T: Timescale<Number = S>> Runner<'_, 'a, T> {
    pub fn run(&mut self, ops: &[Op<S>], outcomes: &mut Outcomes<S>) -> Result<(), BuildError> {
        for op in ops {
            self.situations.work += work::EFFECT * outcomes.len() as Work;
            match *op {
                _ if outcomes.is_empty() => break,
                Op::Fixed(change) => self.change(change, outcomes)?,
                Op::Varying { change, stacks, seconds } => self.vary(change, stacks, seconds, outcomes)?,
                Op::Gain { gain, place, amount, ref bounds } => self.gain(gain, place, (amount, bounds), outcomes)?,
                Op::If(condition, ref holds, ref branches) => self.branch((condition, holds), branches, outcomes)?,
                Op::OneOf(odds, ref choices) => self.choose(odds, choices, outcomes)?,
                Op::Repeat(times, ref ops) => self.repeat(times, ops, outcomes)?,
            }
        }
        Ok(())
    }

    pub fn run_where(
        &mut self,
        ops: &[Op<S>],
        outcomes: &mut Outcomes<S>,
        chosen: impl Fn(&Outcome<S>) -> bool,
    ) -> Result<(), BuildError> {
        if !ops.is_empty() {
            let mut affected: Vec<_> = outcomes.extract_if(.., |outcome| chosen(outcome)).collect();
            self.run(ops, &mut affected)?;
            outcomes.append(&mut affected);
        }
        self.tally.branches().check(outcomes.len(), self.owner)
    }

    fn at(&mut self, outcome: &Outcome<S>) -> &Situation<'a, S> {
        &self.situations.at(self.mechanics, &outcome.state, self.occasion).0
    }

    fn change(&mut self, change: Change, outcomes: &mut Outcomes<S>) -> Result<(), BuildError> {
        let Mechanics { buffs, procs, triggers, .. } = self.mechanics;
        let states = outcomes.iter_mut().map(|outcome| &mut outcome.state);
        match change {
            Change::Apply(slot, stacks, lifetime) => return self.apply(slot, stacks, lifetime, outcomes),
            Change::AddStacks(slot, stacks) => return self.add_stacks(slot, stacks, outcomes),
            Change::Refresh(slot) => states.for_each(|state| buffs[slot].refresh(state)),
            Change::Spend(slot, stacks) => states.for_each(|state| buffs[slot].spend(state, stacks)),
            Change::Clear(slot) => states.for_each(|state| buffs[slot].clear(state)),
            Change::Prolong(slot, by) => states.for_each(|state| buffs[slot].prolong(state, by)),
            Change::Shorten(slot, by) => states.for_each(|state| buffs[slot].shorten(state, by)),
            Change::Ready(slot, by) => states.for_each(|state| procs[slot].hasten(state, by)),
            Change::Fire(slot) => states.for_each(|state| triggers[slot].fire(state)),
            Change::Restart(slot) => states.for_each(|state| triggers[slot].restart(state)),
        }
        Ok(())
    }

    fn apply(
        &mut self,
        slot: usize,
        stacks: u64,
        lifetime: Lifetime,
        outcomes: &mut Outcomes<S>,
    ) -> Result<(), BuildError> {
        let buff = &self.mechanics.buffs[slot];
        for Outcome { state, .. } in outcomes.iter_mut() {
            if buff.apply(state, stacks, lifetime) {
                let during_it = self.mechanics.triggers.iter().filter(|trigger| trigger.during == Some(slot));
                during_it.for_each(|trigger| trigger.restart(state));
            }
            if buff.has_lost_timers(state) {
                let buff = &self.rules.buffs[buff.index];
                let message = format!("there is no exact answer: `{}` can have too many separate timers", buff.name);
                return Err(BuildError::TooLarge(
                    error_at(&buff.span, message).label("each arrangement of them is a state"),
                ));
            }
        }
        self.after_application(slot, outcomes)
    }

    fn add_stacks(&mut self, slot: usize, stacks: u64, outcomes: &mut Outcomes<S>) -> Result<(), BuildError> {
        let buff = &self.mechanics.buffs[slot];
        let mut up: Vec<_> = outcomes.extract_if(.., |outcome| buff.stacks(&outcome.state) > 0).collect();
        up.iter_mut().for_each(|outcome| buff.add_stacks(&mut outcome.state, stacks));
        self.after_application(slot, &mut up)?;
        outcomes.append(&mut up);
        self.tally.branches().check(outcomes.len(), self.owner)
    }

    /// Counts an application on each of `outcomes`, and runs `on_max` where it has left the buff at its cap.
    fn after_application(&mut self, slot: usize, outcomes: &mut Outcomes<S>) -> Result<(), BuildError> {
        let buff = &self.mechanics.buffs[slot];
        let applied = self.mechanics.applied_event(slot);
        for Outcome { state, chance, .. } in outcomes.iter() {
            self.events[applied] += chance;
            if buff.is_at_cap(state) {
                self.events[applied + 1] += chance;
            }
        }
        self.run_where(&self.lists.on_max[slot], outcomes, |outcome| buff.is_at_cap(&outcome.state))
    }

    /// Makes `change` with the `stacks` and `seconds` that each outcome gives it.
    fn vary(
        &mut self,
        change: Change,
        stacks: Option<&Amount>,
        seconds: Option<&Amount>,
        outcomes: &mut Outcomes<S>,
    ) -> Result<(), BuildError> {
        let mut forked = Vec::new();
        for outcome in take(outcomes) {
            let counts = stacks.map(|stacks| self.at(&outcome).stack_count(stacks)).transpose()?;
            let timed = seconds.map_or(Ok(Some(change)), |seconds| self.with_seconds(change, seconds, &outcome))?;
            for (chance, change) in self.with_counts(timed, counts, &outcome) {
                forked.push(outcome.fork(chance * &outcome.chance));
                change.map(|change| self.change(change, &mut forked)).transpose()?;
                outcomes.append(&mut forked);
                self.tally.branches().keep(outcomes, self.owner)?;
            }
        }
        merge_alike(outcomes);
        Ok(())
    }

    /// `change` with the `seconds` that it has at `outcome`; `None` if those make it do nothing.
    fn with_seconds(
        &mut self,
        change: Change,
        seconds: &Amount,
        outcome: &Outcome<S>,
    ) -> Result<Option<Change>, BuildError> {
        let [least, most] = self.at(outcome).seconds(seconds)?;
        if most - least > SAME_MOMENT {
            let report = error_at(&seconds.span(), "there is no exact answer: these seconds can be any in a range");
            return Err(BuildError::TooLarge(report.label("each of them would be a state")));
        }
        let Mechanics { buffs, procs, .. } = self.mechanics;
        let of_buff = |slot: usize| buffs[slot].scale().map_or(0, |scale| scale.at_least(most));
        Ok(match change {
            _ if most <= SAME_MOMENT => None,
            Change::Apply(slot, stacks, _) => {
                let timer = self.rules.buffs[buffs[slot].index].timer.as_ref().zip(buffs[slot].scale());
                timer.map(|(timer, scale)| {
                    Change::Apply(slot, stacks, Lifetime::of_seconds(&timer.refresh, scale, most))
                })
            }
            Change::Prolong(slot, _) => Some(Change::Prolong(slot, of_buff(slot))),
            Change::Shorten(slot, _) => Some(Change::Shorten(slot, of_buff(slot))),
            Change::Ready(slot, _) => Some(Change::Ready(slot, procs[slot].scale.at_least(most))),
            Change::Refresh(_)
            | Change::AddStacks(..)
            | Change::Spend(..)
            | Change::Clear(_)
            | Change::Fire(_)
            | Change::Restart(_) => Some(change),
        })
    }

    /// `change` with each count of stacks from the least to the most of `counts`, and its chance. Counts that do the
    /// same, as they fill or empty the buff, are given as one.
    fn with_counts(
        &self,
        change: Option<Change>,
        counts: Option<[f64; 2]>,
        outcome: &Outcome<S>,
    ) -> impl Iterator<Item = (S, Option<Change>)> + use<S, T> {
        let [least, most] = counts.unwrap_or([1.0; 2]);
        let enough = match change {
            Some(Change::Apply(slot, ..) | Change::AddStacks(slot, _)) => self.mechanics.buffs[slot].max_stacks,
            Some(Change::Spend(slot, _)) => self.mechanics.buffs[slot].stacks(&outcome.state),
            _ => 1,
        };
        let [first, last] = [least, most].map(|count| (count as u64).min(enough));
        (first..=last).map(move |count| {
            let ways = if count == last { most - least.max(count as f64) + 1.0 } else { 1.0 };
            let counted = change.filter(|_| count > 0).map(|change| match change {
                Change::Apply(slot, _, lifetime) if counts.is_some() => Change::Apply(slot, count, lifetime),
                Change::AddStacks(slot, _) if counts.is_some() => Change::AddStacks(slot, count),
                Change::Spend(slot, _) if counts.is_some() => Change::Spend(slot, count),
                other => other,
            });
            (S::from_float(ways) / &S::from_float(most - least + 1.0), counted)
        })
    }

    /// Nothing reads a gain but a goal, so a `Between` counts as its mean, and adds no outcomes unless it is drawn.
    fn gain(
        &mut self,
        gain: usize,
        place: usize,
        (amount, bounds): (&Amount, &Table<[S; 2]>),
        outcomes: &mut Outcomes<S>,
    ) -> Result<(), BuildError> {
        let is_range = matches!(amount, Amount::Between(_));
        let is_drawn = is_range && self.tally.tallied.drawn.contains(gain);
        let mut drawn = Vec::new();
        for outcome in outcomes.iter_mut() {
            let [least, most] = bounds.at(&outcome.state, self.occasion, || self.at(outcome).gained(amount))?;
            let values = most.approx() - least.approx() + 1.0;
            let mean = if is_range { (most + &least) / &S::whole(2) } else { most };
            if is_drawn {
                self.tally.branches().check(values as usize, self.owner)?;
                for step in 0..values as u64 {
                    let mut fork = outcome.fork(outcome.chance.clone() / &S::from_float(values));
                    self.tally.add(&mut fork.state, place, least.approx() + step as f64);
                    drawn.push(fork);
                    self.tally.branches().keep(&mut drawn, self.owner)?;
                }
            } else {
                self.tally.add_amount(&mut outcome.state, place, &mean, self.sums);
                self.tally.add_variance(&mut outcome.state, gain, (values * values - 1.0) / 12.0);
            }
            self.events[place] += &(mean * &outcome.chance);
        }
        if is_drawn {
            *outcomes = drawn;
            merge_alike(outcomes);
        }
        Ok(())
    }

    fn branch(
        &mut self,
        condition: (&Expr, &Table<bool>),
        branches: &[Vec<Op<S>>; 2],
        outcomes: &mut Outcomes<S>,
    ) -> Result<(), BuildError> {
        if let [only] = &outcomes[..] {
            let side = self.side(condition, only)?;
            self.run(&branches[side], outcomes)?;
            return self.tally.branches().check(outcomes.len(), self.owner);
        }
        let mut sides = [Vec::new(), Vec::new()];
        for outcome in outcomes.drain(..) {
            sides[self.side(condition, &outcome)?].push(outcome);
        }
        for (ops, side) in branches.iter().zip(&mut sides) {
            self.run(ops, side)?;
            outcomes.append(side);
        }
        self.tally.branches().check(outcomes.len(), self.owner)
    }

    /// 0 where a condition holds at `outcome`, and else 1.
    #[inline]
    fn side(&mut self, (condition, holds): (&Expr, &Table<bool>), outcome: &Outcome<S>) -> Result<usize, BuildError> {
        let occasion = self.occasion;
        let work_out = || self.at(outcome).value(condition, Set::default()).map(|value| !value.is_zero());
        Ok(usize::from(!holds.at(&outcome.state, occasion, work_out)?))
    }

    fn repeat(&mut self, times: &Argument<u32>, ops: &[Op<S>], outcomes: &mut Outcomes<S>) -> Result<(), BuildError> {
        let mut by_times: BTreeMap<u32, Outcomes<S>> = BTreeMap::new();
        for outcome in take(outcomes) {
            let own = match times {
                Argument::Fixed(times) => *times,
                Argument::Varying(amount) => self.at(&outcome).repeats(amount)?,
            };
            by_times.entry(own).or_default().push(outcome);
        }
        for (times, mut alike) in by_times {
            (0..times).try_for_each(|_| self.run_where(ops, &mut alike, |_| true))?;
            outcomes.append(&mut alike);
            self.tally.branches().keep(outcomes, self.owner)?;
        }
        Ok(())
    }

    fn choose(&mut self, odds: &Odds<S>, choices: &[Vec<Op<S>>], outcomes: &mut Outcomes<S>) -> Result<(), BuildError> {
        let mut chosen = Vec::new();
        for outcome in take(outcomes) {
            let chances = match odds {
                Odds::Chances(chances) => Cow::from(chances),
                Odds::Weights(weights) => self.at(&outcome).odds(weights)?.into(),
            };
            outcomes.reserve(chances.len());
            for (choice, chance) in choices.iter().zip(&*chances).filter(|(_, chance)| !chance.is_zero()) {
                chosen.push(outcome.fork(outcome.chance.clone() * chance));
                self.run(choice, &mut chosen)?;
                outcomes.append(&mut chosen);
                self.tally.branches().keep(outcomes, self.owner)?;
            }
            // Where all the weights are 0, nothing happens.
            outcomes.extend(chances.is_empty().then_some(outcome));
        }
        merge_alike(outcomes);
        Ok(())
    }
}
