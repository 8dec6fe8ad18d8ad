//! Effects as a run carries them out. Times are in the run's unit.

use procchain_model::internal::Expr;

use crate::program::Register;

/// One effect.
pub(crate) enum Op<'a> {
    Apply(usize, u32),
    Spend(usize, u32),
    Clear(usize),
    Prolong(usize, f64),
    Shorten(usize, f64),
    Ready(usize, f64),
    Fire(usize),
    Restart(usize),
    Gain {
        gain: usize,
        amount: Register,
        expr: &'a Expr,
        /// Whether its mean has been counted already, by a `Pay` or a `PayRoll` before it.
        is_prepaid: bool,
    },
    /// Counts these payments.
    Pay(Vec<Payment>),
    /// Counts the payments of a miss and of a success, each times the chance that the proc's roll has just had of it.
    PayRoll(usize, [Vec<Payment>; 2]),
    /// The effects for 0, and for any other value.
    If(Register, &'a Expr, [Vec<Self>; 2]),
    OneOf(usize, Vec<Vec<Self>>),
}

/// What some effects add to one gain, on average.
#[derive(Clone, Copy)]
pub(crate) struct Payment {
    pub gain: usize,
    pub amount: Register,
    /// The same sum, of absolute values.
    pub size: Register,
}

impl<'a> Op<'a> {
    /// The lists of effects directly within this one.
    pub fn branches(&self) -> &[Vec<Op<'a>>] {
        match self {
            Self::If(_, _, branches) => branches,
            Self::OneOf(_, branches) => branches,
            _ => &[],
        }
    }
}

/// Calls `visit` on each of `ops`, and on all those within them.
pub(crate) fn for_each_op<'a>(ops: &[Op<'a>], visit: &mut impl FnMut(&Op<'a>)) {
    for op in ops {
        visit(op);
        op.branches().iter().for_each(|branch| for_each_op(branch, visit));
    }
}
