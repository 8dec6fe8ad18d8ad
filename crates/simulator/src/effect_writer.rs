//! Compiles lists of effects.

use procchain_model::internal::{Action, Amount, Argument, Effect, Expr, Function, Odds, Rules, Time};

use crate::mean_payments::Prepayer;
use crate::ops::{Chances, Ends, Op, Payment};
use crate::program::{Compiler, Operation, Register};

pub(crate) struct EffectWriter<'a> {
    pub rules: &'a Rules<f64>,
    pub compiler: Compiler<'a>,
    /// The choices of each `OneOf` and `Weighted` so far.
    pub choices: Vec<&'a [Effect<f64>]>,
    /// The condition of each `If` so far.
    pub conditions: Vec<&'a Expr>,
    /// Whether gains are counted by their means.
    pub prepays: bool,
}

impl<'a> EffectWriter<'a> {
    pub fn new(rules: &'a Rules<f64>, prepays: bool) -> Self {
        Self { rules, compiler: Compiler::new(rules), choices: Vec::new(), conditions: Vec::new(), prepays }
    }

    pub fn prepayer(&mut self) -> Prepayer<'a, '_> {
        Prepayer { rules: self.rules, compiler: &mut self.compiler }
    }

    /// Each buff's `on_max`, as it runs while `trigger` is firing.
    pub fn on_max(&mut self, trigger: Option<usize>) -> Vec<Vec<Op<'a>>> {
        self.rules.buffs.iter().map(|buff| self.ops(&buff.on_max, trigger)).collect()
    }

    /// `effects`, as they run while `trigger` is firing.
    pub fn ops(&mut self, effects: &'a [Effect<f64>], trigger: Option<usize>) -> Vec<Op<'a>> {
        effects.iter().flat_map(|effect| self.effect(effect, trigger)).collect()
    }

    pub fn ends(&mut self, amount: &'a Amount, trigger: Option<usize>) -> Ends<'a> {
        let (least, most) = match amount {
            Amount::Of(expr) => (expr, expr),
            Amount::Between(ends) => (&ends[0], &ends[1]),
        };
        Ends { least: self.compiler.expr(least, trigger), most: self.compiler.expr(most, trigger), written: amount }
    }

    /// The ends of a `Between` of whole numbers, moved in to the nearest.
    fn whole_ends(&mut self, amount: &'a Amount, trigger: Option<usize>) -> Ends<'a> {
        let ends = self.ends(amount, trigger);
        if let Amount::Of(_) = amount {
            return ends;
        }
        Ends {
            least: self.compiler.unary(Function::Ceil, ends.least),
            most: self.compiler.unary(Function::Floor, ends.most),
            ..ends
        }
    }

    /// What brings those of `registers` that are volatile up to date.
    fn reads(&self, registers: impl IntoIterator<Item = Register>) -> Vec<Op<'a>> {
        let volatile = registers.into_iter().filter(|&register| self.compiler.reads(register).is_volatile);
        volatile.map(|register| Op::Read(self.compiler.value(register))).collect()
    }

    fn effect(&mut self, effect: &'a Effect<f64>, trigger: Option<usize>) -> Vec<Op<'a>> {
        let op = match effect {
            Effect::All(effects) => return self.ops(effects, trigger),
            Effect::Gain { gain, amount, .. } => return self.gain(*gain, amount, trigger),
            Effect::If { condition, then, otherwise } => return self.branch(condition, [otherwise, then], trigger),
            Effect::OneOf { odds, choices } => return self.one_of(odds, choices, trigger),
            Effect::Repeat { times, effect } => return self.repeat(times, effect, trigger),
            Effect::On { buff, action, .. } => self.action(*buff, action),
            Effect::Ready { proc, by, .. } => Op::Ready(*proc, fixed_time(by.as_ref()).unwrap_or(f64::INFINITY)),
            Effect::Fire { trigger, .. } => Op::Fire(*trigger),
            Effect::Restart { trigger, .. } => Op::Restart(*trigger),
        };
        let stacks = effect.varying_stacks().map(|stacks| self.whole_ends(stacks, trigger));
        let seconds = effect.varying_seconds().map(|seconds| self.ends(seconds, trigger));
        if stacks.is_none() && seconds.is_none() {
            return vec![op];
        }
        let mut ops = self.reads(stacks.iter().chain(&seconds).flat_map(|ends| [ends.least, ends.most]));
        ops.push(Op::Varying { effect: Box::new([op]), stacks, seconds });
        ops
    }

    /// `action`, as far as it is fixed.
    fn action(&self, buff: usize, action: &Action<f64>) -> Op<'a> {
        let written = &self.rules.buffs[buff];
        let stacks = action.stacks().and_then(Argument::fixed).copied().unwrap_or(written.per_apply);
        let duration = written.timer.as_ref().map_or(f64::INFINITY, |timer| timer.duration.ticks);
        let time = fixed_time(action.seconds()).unwrap_or(duration);
        match action {
            Action::Apply { .. } => Op::Apply(buff, stacks, time),
            Action::Refresh => Op::Refresh(buff, duration),
            Action::AddStacks(_) => Op::AddStacks(buff, stacks),
            Action::Spend(_) => Op::Spend(buff, stacks),
            Action::Clear => Op::Clear(buff),
            Action::Prolong(_) => Op::Prolong(buff, time),
            Action::Shorten(_) => Op::Shorten(buff, time),
        }
    }

    fn gain(&mut self, gain: usize, written: &'a Amount, trigger: Option<usize>) -> Vec<Op<'a>> {
        let amount = self.whole_ends(written, trigger);
        let sizes = [amount.least, amount.most].map(|end| self.compiler.unary(Function::Abs, end));
        let mean = Payment { gain, amount: self.midpoint([amount.least, amount.most]), size: self.midpoint(sizes) };
        let is_prepaid = self.prepays && amount.least != amount.most;
        let mut ops = self.reads([mean.amount, mean.size]);
        ops.extend(is_prepaid.then(|| Op::Pay(vec![mean])));
        ops.push(Op::Gain { gain, amount, mean, is_prepaid });
        ops
    }

    fn midpoint(&mut self, [a, b]: [Register; 2]) -> Register {
        if a == b {
            return a;
        }
        let sum = self.compiler.binary(Operation::Add, a, b);
        let half = self.compiler.constant(0.5);
        self.compiler.binary(Operation::Multiply, sum, half)
    }

    /// `branches` are the effects for 0, and for any other value.
    fn branch(&mut self, condition: &'a Expr, branches: [&'a Effect<f64>; 2], trigger: Option<usize>) -> Vec<Op<'a>> {
        let register = self.compiler.expr(condition, trigger);
        if let Some(truth) = self.compiler.known(register).filter(|truth| truth.is_finite()) {
            return self.effect(branches[usize::from(truth != 0.0)], trigger);
        }
        let mut ops = self.reads([register]);
        let number = number_in(&mut self.conditions, condition);
        ops.push(Op::If(number, register, condition, branches.map(|effect| self.effect(effect, trigger))));
        ops
    }

    fn repeat(&mut self, times: &'a Argument<u32>, effect: &'a Effect<f64>, trigger: Option<usize>) -> Vec<Op<'a>> {
        let register = match times {
            Argument::Fixed(times) => self.compiler.constant(f64::from(*times)),
            Argument::Varying(amount) => self.ends(amount, trigger).least,
        };
        let mut ops = self.reads([register]);
        ops.push(Op::Repeat(register, times.varying(), [self.effect(effect, trigger)]));
        ops
    }

    fn one_of(&mut self, odds: &'a Odds<f64>, choices: &'a [Effect<f64>], trigger: Option<usize>) -> Vec<Op<'a>> {
        let number = number_in(&mut self.choices, choices);
        let (mut ops, chances) = match odds {
            Odds::Chances(chances) => (Vec::new(), Chances::Fixed(chances)),
            Odds::Weights(weights) => {
                let registers: Vec<_> = weights.iter().map(|weight| self.compiler.expr(weight, trigger)).collect();
                (self.reads(registers.iter().copied()), Chances::Weighted(registers, weights))
            }
        };
        let mut branches: Vec<_> = choices.iter().map(|effect| self.effect(effect, trigger)).collect();
        let mean = self.prepays.then(|| self.prepayer().of_choice(&chances, &mut branches));
        ops.extend(mean.filter(|mean| !mean.is_empty()).map(Op::Pay));
        ops.push(Op::OneOf(number, chances, branches));
        ops
    }
}

/// The place of `written` among those `known`, to which it is added if it is new. It is compiled once for each trigger.
fn number_in<'a, T: ?Sized>(known: &mut Vec<&'a T>, written: &'a T) -> usize {
    known.iter().position(|other| std::ptr::eq(*other, written)).unwrap_or_else(|| {
        known.push(written);
        known.len() - 1
    })
}

fn fixed_time(seconds: Option<&Argument<Time<f64>>>) -> Option<f64> {
    Some(seconds?.fixed()?.ticks)
}
