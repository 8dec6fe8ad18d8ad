//! Whether a goal can still be met, as far as the stack counts tell.
//!
//! Each buff gets the range of stacks that it might ever have from here on. The ranges only widen, and timers and
//! conditions count for nothing, so a goal outside them is surely lost. One inside them may be lost all the same.

use std::ops::RangeInclusive;

use procchain_model::internal::{Effect, Finish, Rules, Set, Situation, actions, roll_input};

/// The most combinations to look through for one that allows something. With more, it counts as allowed.
const MAX_CASES: usize = 4096;

/// Whether `finish` might be met from these `stacks`.
pub fn may_reach(rules: &Rules<f64>, finish: &Finish, stacks: &[u32]) -> bool {
    let mut bounds =
        Bounds { rules, ranges: stacks.iter().map(|&stacks| stacks..=stacks).collect(), may_fire: Set::default() };
    loop {
        let before = (bounds.ranges.clone(), bounds.may_fire);
        bounds.widen();
        if before == (bounds.ranges.clone(), bounds.may_fire) {
            break;
        }
    }
    match finish {
        Finish::Procs { proc, .. } => bounds.may_fire.contains(*proc),
        // A total is not known here, so a goal that needs one counts as possible.
        Finish::Holds(expr) => bounds.any_stacks(rules.reads(expr).buffs, |stacks| {
            finish.is_met(&Situation::new(rules, stacks), 0).unwrap_or(true)
        }),
    }
}

/// The stacks that each buff might have, and the procs that might fire, as far as they are known.
struct Bounds<'a> {
    rules: &'a Rules<f64>,
    ranges: Vec<RangeInclusive<u32>>,
    may_fire: Set,
}

impl Bounds<'_> {
    fn widen(&mut self) {
        let rules = self.rules;
        for (index, buff) in rules.buffs.iter().enumerate() {
            if let Some(timer) = buff.timer.as_ref().filter(|_| *self.ranges[index].end() > 0) {
                self.ranges[index] = 0..=if timer.ramp.is_some() { buff.max_stacks } else { *self.ranges[index].end() };
                self.allow(buff.on_stack_expire());
                self.allow(buff.on_expire());
            }
            if *self.ranges[index].end() == buff.max_stacks {
                self.allow(&buff.on_max);
            }
        }
        for (index, proc) in rules.procs.iter().enumerate() {
            if self.may(index, |chance| chance > 0.0) {
                self.may_fire.insert(index);
                self.allow(&proc.on_proc);
            }
            if self.may(index, |chance| chance < 1.0) {
                self.allow(&proc.on_miss);
            }
        }
    }

    fn allow(&mut self, effects: &[Effect<f64>]) {
        for (buff, action, _) in actions(effects) {
            let (lowest, highest) = self.ranges[buff].clone().into_inner();
            self.ranges[buff] =
                if action.adds_stacks() { lowest..=self.rules.buffs[buff].max_stacks } else { 0..=highest };
        }
    }

    /// Whether `proc` might be attempted with a chance that passes `test`.
    fn may(&self, proc: usize, test: impl Fn(f64) -> bool) -> bool {
        let (proc, reads) = (&self.rules.procs[proc], self.rules.read_by(&self.rules.procs[proc]));
        let others: Vec<usize> = (reads.procs & self.may_fire).iter().collect();
        let triggers: Vec<Option<usize>> =
            if reads.triggers.is_empty() { vec![None] } else { proc.triggers().iter().map(Some).collect() };
        let passes = |situation: &Situation<f64>, fired: Set| {
            // A roll with a memory can go either way, unless it has no rate.
            let input = roll_input(&proc.roll, situation, fired).unwrap_or(Ok(0.5));
            let chance = input.map(|input| if proc.roll.is_memoryless() { input } else { input.min(0.5) });
            !matches!(situation.chance(&proc.attempt_chance, fired), Ok(0.0)) && chance.map_or(true, &test)
        };
        others.len() > 4
            || self.any_stacks(reads.buffs, |stacks| {
                let mut situation = Situation::new(self.rules, stacks);
                triggers.iter().any(|&trigger| {
                    situation.trigger = trigger;
                    let fired = |bits: usize| {
                        others
                            .iter()
                            .enumerate()
                            .filter(|(bit, _)| bits >> bit & 1 == 1)
                            .map(|(_, &other)| other)
                            .collect()
                    };
                    (0..1 << others.len()).any(|bits| passes(&situation, fired(bits)))
                })
            })
    }

    /// Whether any combination of the ranges of `buffs` passes `test`.
    fn any_stacks(&self, buffs: Set, test: impl Fn(Vec<u32>) -> bool) -> bool {
        let size = |buff: usize| self.ranges[buff].clone().count();
        let cases = buffs.iter().fold(1, |cases: usize, buff| cases.saturating_mul(size(buff)));
        cases > MAX_CASES
            || (0..cases).any(|mut case| {
                let mut stacks: Vec<u32> = self.ranges.iter().map(|range| *range.start()).collect();
                for buff in buffs.iter() {
                    stacks[buff] += (case % size(buff)) as u32;
                    case /= size(buff);
                }
                test(stacks)
            })
    }
}
