//! A value, with the operation that gave it.

use std::collections::BTreeSet;
use std::fmt;
use std::sync::{Arc, LazyLock};

use dashu_int::ops::{BitTest, UnsignedAbs};
use dashu_ratio::RBig;
use procchain_model::internal::{Comparison, Function, Number};
use rustc_hash::FxHashSet;

use super::fingerprint::Fingerprint;

/// A result of constants is kept as a number while its numerator and denominator have at most this many bits.
const FOLDED_BITS: usize = 32;

/// A number that remembers how it was worked out. Two are equal only if they are so at all values of the params.
#[derive(Clone)]
pub(crate) struct Symbolic(Arc<Node>);

pub(super) struct Node {
    pub operator: Operator,
    pub operands: Vec<Symbolic>,
    /// At the model's own params.
    pub value: f64,
    pub fingerprint: Fingerprint,
    pub is_open: bool,
    /// The longest way down to a number or a param.
    pub height: u32,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) enum Operator {
    Number(RBig),
    Param(String),
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Compare(Comparison),
    Call(Function),
}

pub(super) static ZERO: LazyLock<Symbolic> = LazyLock::new(|| Symbolic::constant(RBig::ZERO));
pub(super) static ONE: LazyLock<Symbolic> = LazyLock::new(|| Symbolic::constant(RBig::ONE));

impl Symbolic {
    pub(super) fn node(&self) -> &Node {
        &self.0
    }

    pub(super) fn constant(number: RBig) -> Self {
        let (value, fingerprint) = (number.approx(), Fingerprint::of_number(&number));
        let operator = Operator::Number(number);
        Self(Arc::new(Node { operator, operands: Vec::new(), value, fingerprint, is_open: false, height: 0 }))
    }

    pub(super) fn param(name: &str, value: f64) -> Self {
        let (operator, fingerprint) = (Operator::Param(name.to_owned()), Fingerprint::arbitrary(name));
        Self(Arc::new(Node { operator, operands: Vec::new(), value, fingerprint, is_open: true, height: 0 }))
    }

    pub(super) fn as_constant(&self) -> Option<&RBig> {
        if let Operator::Number(number) = &self.0.operator { Some(number) } else { None }
    }

    /// The result of arithmetic, or 0, 1, an operand or a short number if it comes to that.
    pub(super) fn arithmetic(
        operator: Operator,
        operands: [&Self; 2],
        (value, fingerprint): (f64, Fingerprint),
        exactly: impl FnOnce(&RBig, &RBig) -> Option<RBig>,
    ) -> Self {
        if let Some(same) = [&*ZERO, &*ONE].into_iter().chain(operands).find(|known| known.0.fingerprint == fingerprint)
        {
            return same.clone();
        }
        let is_short = |number: &RBig| {
            number.numerator().unsigned_abs().bit_len().max(number.denominator().bit_len()) <= FOLDED_BITS
        };
        let constants = operands[0].as_constant().zip(operands[1].as_constant());
        match constants.and_then(|(left, right)| exactly(left, right)).filter(is_short) {
            Some(number) => Self::constant(number),
            None => Self::operation(operator, &operands, value, fingerprint),
        }
    }

    /// The result of something other than arithmetic. It equals only the same operation on equal operands.
    pub(super) fn opaque(operator: Operator, operands: &[&Self], value: f64) -> Self {
        let fingerprints = Vec::from_iter(operands.iter().map(|operand| operand.0.fingerprint));
        let fingerprint = Fingerprint::arbitrary((&operator, fingerprints));
        Self::operation(operator, operands, value, fingerprint)
    }

    fn operation(operator: Operator, operands: &[&Self], value: f64, fingerprint: Fingerprint) -> Self {
        let is_open = operands.iter().any(|operand| operand.0.is_open);
        let height = 1 + operands.iter().map(|operand| operand.0.height).max().unwrap_or(0);
        let operands = operands.iter().copied().cloned().collect();
        Self(Arc::new(Node { operator, operands, value, fingerprint, is_open, height }))
    }

    /// Each value that went into `roots`, once. The way down can be too long for recursion.
    pub(super) fn all_behind<'a>(roots: impl IntoIterator<Item = &'a Self>) -> impl Iterator<Item = &'a Self> {
        let mut pending = Vec::from_iter(roots);
        let mut seen = FxHashSet::default();
        std::iter::from_fn(move || {
            let next = std::iter::from_fn(|| pending.pop()).find(|value| seen.insert(Arc::as_ptr(&value.0)))?;
            pending.extend(&next.0.operands);
            Some(next)
        })
    }

    /// The params that any of `values` reads.
    pub fn params_behind<'a>(values: impl IntoIterator<Item = &'a Self>) -> BTreeSet<String> {
        let name = |value: &Self| if let Operator::Param(name) = &value.0.operator { Some(name.clone()) } else { None };
        Self::all_behind(values).filter_map(name).collect()
    }
}

/// Without recursion, as above.
impl Drop for Node {
    fn drop(&mut self) {
        let mut pending = std::mem::take(&mut self.operands);
        while let Some(operand) = pending.pop() {
            if let Some(mut node) = Arc::into_inner(operand.0) {
                pending.append(&mut node.operands);
            }
        }
    }
}

impl fmt::Debug for Symbolic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} = {}", self.0.operator, self.0.value)
    }
}
