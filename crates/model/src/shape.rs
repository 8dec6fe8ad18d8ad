//! What decides the states of a chain, for comparing one model at two sets of values of its params.
//!
//! With the same [shaping](crate::shaping) params, only chances are left. They matter only by which outcomes they
//! allow, and by how long they let a dry streak run. So each chance is looked at in every case: each combination of the
//! stacks, the procs and the trigger that it reads.

use crate::diagnostic::Diagnostic;
use crate::effect::{Effect, Odds};
use crate::expr::Expr;
use crate::goal::Finish;
use crate::number::Number;
use crate::reads::Reads;
use crate::rules::Rules;
use crate::set::Set;
use crate::situation::{Situation, roll_input};

/// The most cases of one chance, which take a millisecond. The params of one with more are taken to shape the chain.
const MAX_CASES: usize = 4096;

/// The shape of one chain.
#[derive(Debug, Default)]
pub struct Shape {
    /// The tick, and the params that shape it.
    fixed: Vec<f64>,
    /// Figures of which a higher one never means fewer states, such as whether an outcome can happen.
    room: Vec<f64>,
}

impl Shape {
    /// That of a part with these `procs`; with a `finish`, only as far as that.
    pub fn of<S: Number>(rules: &Rules<S>, procs: Set, finish: Option<&Finish>) -> Self {
        let mut shape = Self { fixed: vec![rules.unit().approx()], room: Vec::new() };
        shape.fix(rules, rules.shaping_params(finish));
        let cooldowns =
            rules.procs.iter().filter_map(|proc| proc.cooldown.varying()).flat_map(|time| time.expressions());
        let intervals = rules.triggers().iter().filter_map(|trigger| trigger.every());
        shape.fix(rules, rules.params_behind(cooldowns.chain(intervals).collect()));

        let either_way = |chance: f64| [f64::from(chance > 0.0), f64::from(chance < 1.0)];
        // A faster roll is certain sooner, which ends its dry streaks.
        let of_rate = |rate: f64| [f64::from(rate > 0.0), -rate];
        for proc in procs.iter().map(|proc| &rules.procs[proc]) {
            let attempt = &proc.attempt_chance;
            shape.add(rules, vec![attempt], |case, fired| case.chance(attempt, fired), either_way);
            let input = |case: &Situation<S>, fired| roll_input(&proc.roll, case, fired).unwrap_or(Ok(S::one()));
            shape.add(
                rules,
                proc.roll.expressions(),
                input,
                if proc.roll.is_memoryless() { either_way } else { of_rate },
            );
        }
        for effect in rules.effects() {
            if let Effect::OneOf { odds: Odds::Weights(weights), .. } = effect {
                for weight in weights {
                    shape.add(
                        rules,
                        vec![weight],
                        |case, fired| case.value(weight, fired),
                        |odds| [f64::from(odds > 0.0); 2],
                    );
                }
            }
        }
        shape
    }

    /// With more figures of which a higher one never means fewer states.
    #[must_use]
    pub fn with_room(mut self, room: impl IntoIterator<Item = f64>) -> Self {
        self.room.extend(room);
        self
    }

    /// Whether its chain is sure to have every state that the `other` has.
    pub fn covers(&self, other: &Self) -> bool {
        self.fixed == other.fixed
            && self.room.len() == other.room.len()
            && self.room.iter().zip(&other.room).all(|(own, other)| own >= other)
    }

    fn fix<S: Number>(&mut self, rules: &Rules<S>, params: impl IntoIterator<Item = usize>) {
        self.fixed.extend(params.into_iter().flat_map(|param| &rules.param_values[param]).map(S::approx));
    }

    /// Adds the `room` that the `value` of `exprs` leaves in each case.
    fn add<S: Number>(
        &mut self,
        rules: &Rules<S>,
        exprs: Vec<&Expr>,
        value: impl Fn(&Situation<S>, Set) -> Result<S, Diagnostic>,
        room: fn(f64) -> [f64; 2],
    ) {
        let params = rules.params_behind(exprs.clone());
        if params.is_empty() {
            return;
        }
        let reads: Reads = exprs.iter().map(|expr| rules.reads(expr)).collect();
        let levels = |buff: usize| rules.buffs[buff].max_stacks as usize + 1;
        let triggers = if reads.triggers.is_empty() { 1 } else { rules.triggers().len() };
        let cases =
            reads.buffs.iter().map(levels).chain(reads.procs.iter().map(|_| 2)).fold(triggers, usize::saturating_mul);
        if cases > MAX_CASES || exprs.iter().any(|expr| !expr.gauges().is_empty()) {
            return self.fix(rules, params);
        }
        for mut case in 0..cases {
            let mut next_digit = |base: usize| {
                let digit = case % base;
                case /= base;
                digit
            };
            let mut stacks = vec![0; rules.buffs.len()];
            reads.buffs.iter().for_each(|buff| stacks[buff] = next_digit(levels(buff)) as u32);
            let fired = reads.procs.iter().filter(|_| next_digit(2) == 1).collect();
            let mut situation = Situation::new(rules, stacks);
            situation.trigger = (!reads.triggers.is_empty()).then_some(case);
            // A case that is out of range leads nowhere: it is either never reached, or a fault.
            self.room.extend(value(&situation, fired).map_or([f64::NEG_INFINITY; 2], |value| room(value.approx())));
        }
    }
}
