//! Counting a gain by its mean, before the draw that decides it.
//!
//! A one-in-a-million jackpot is missing from most runs, and so from their spread too. But at a draw whose outcomes pay
//! known amounts, a run may count chance times amount, whichever outcome falls. The mean is the same, and the jackpot
//! is seen on the first swing. This is conditional Monte Carlo.
//!
//! An amount is *known* at a draw if nothing between the draw and its `Gain` can change a buff that it, or a condition
//! on the way to it, reads, and neither reads a timer. Any other is counted when it falls.

use procchain_model::internal::{Rules, Set, actions};

use crate::ops::{Chances, Op, Payment, for_each_op};
use crate::program::{Compiler, Operation, Register};

/// Moves payments from the effects that make them to the draws before those.
pub(crate) struct Prepayer<'a, 'b> {
    pub rules: &'a Rules<f64>,
    pub compiler: &'b mut Compiler<'a>,
}

impl Prepayer<'_, '_> {
    /// The mean of the known payments of a choice, whose `branches` have these `chances` and then count them no more.
    pub fn of_choice(&mut self, chances: &Chances, branches: &mut [Vec<Op>]) -> Vec<Payment> {
        let mut mean = Vec::new();
        for (chance, branch) in self.registers_of(chances).into_iter().zip(branches) {
            if self.compiler.known(chance) == Some(0.0) {
                continue;
            }
            for payment in self.take_known(branch, Set::default()) {
                // A branch with no chance may have an amount with no value.
                let weighted = self.map(payment, |compiler, value| {
                    let product = compiler.binary(Operation::Multiply, chance, value);
                    compiler.choose(chance, product, chance)
                });
                self.add(&mut mean, weighted);
            }
        }
        mean
    }

    /// The chance of each choice; or none, if they read a timer.
    fn registers_of(&mut self, chances: &Chances) -> Vec<Register> {
        let compiler = &mut *self.compiler;
        match chances {
            Chances::Fixed(chances) => chances.iter().map(|&chance| compiler.constant(chance)).collect(),
            Chances::Weighted(weights, _) if weights.iter().any(|&weight| compiler.reads(weight).is_volatile) => {
                Vec::new()
            }
            Chances::Weighted(weights, _) => {
                let total =
                    weights[1..].iter().fold(weights[0], |sum, &weight| compiler.binary(Operation::Add, sum, weight));
                let share = |&weight: &Register| {
                    let share = compiler.binary(Operation::Divide, weight, total);
                    compiler.choose(total, share, total)
                };
                weights.iter().map(share).collect()
            }
        }
    }

    /// The payments of `ops` that are known although the `changed` buffs may change first. `ops` then count them no
    /// more.
    pub fn take_known(&mut self, ops: &mut Vec<Op>, mut changed: Set) -> Vec<Payment> {
        let mut known = Vec::new();
        for op in ops.iter_mut() {
            for payment in self.take_from(op, changed) {
                self.add(&mut known, payment);
            }
            for_each_op(std::slice::from_ref(op), &mut |op| changed = changed | self.changed_by(op));
        }
        ops.retain(|op| !matches!(op, Op::Pay(payments) if payments.is_empty()));
        known
    }

    fn take_from(&mut self, op: &mut Op, changed: Set) -> Vec<Payment> {
        let is_known = |register: Register| {
            let reads = self.compiler.reads(register);
            !reads.is_volatile && (reads.buffs & changed).is_empty()
        };
        match op {
            Op::Gain { mean, is_prepaid, .. } if !*is_prepaid && is_known(mean.amount) => {
                *is_prepaid = true;
                vec![*mean]
            }
            Op::Pay(payments) => payments.extract_if(.., |payment| is_known(payment.amount)).collect(),
            Op::If(_, condition, _, [otherwise, then]) if is_known(*condition) => {
                let zero = self.compiler.constant(0.0);
                let mut known = Vec::new();
                for payment in self.take_known(then, changed) {
                    known.push(self.map(payment, |compiler, value| compiler.choose(*condition, value, zero)));
                }
                for payment in self.take_known(otherwise, changed) {
                    known.push(self.map(payment, |compiler, value| compiler.choose(*condition, zero, value)));
                }
                known
            }
            _ => Vec::new(),
        }
    }

    /// The buffs whose stacks `op` may change, itself or through `on_max`.
    fn changed_by(&self, op: &Op) -> Set {
        match *op {
            Op::Apply(buff, ..) | Op::AddStacks(buff, _) => self.with_on_max(Set::of(buff)),
            Op::Spend(buff, _) | Op::Clear(buff) | Op::Shorten(buff, _) => Set::of(buff),
            _ => Set::default(),
        }
    }

    fn with_on_max(&self, buffs: Set) -> Set {
        let further = buffs.iter().flat_map(|buff| actions(&self.rules.buffs[buff].on_max)).map(|(buff, ..)| buff);
        let grown = buffs | further.collect();
        if grown == buffs { buffs } else { self.with_on_max(grown) }
    }

    fn map(&mut self, payment: Payment, change: impl Fn(&mut Compiler, Register) -> Register) -> Payment {
        Payment { amount: change(self.compiler, payment.amount), size: change(self.compiler, payment.size), ..payment }
    }

    /// Keeps one payment for each gain, so that a long loot table costs no more than a short one.
    fn add(&mut self, payments: &mut Vec<Payment>, added: Payment) {
        match payments.iter_mut().find(|payment| payment.gain == added.gain) {
            None => payments.push(added),
            Some(payment) => {
                payment.amount = self.compiler.binary(Operation::Add, payment.amount, added.amount);
                payment.size = self.compiler.binary(Operation::Add, payment.size, added.size);
            }
        }
    }
}
