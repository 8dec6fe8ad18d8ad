//! Effects as a run carries them out. Times are in the run's unit.

use procchain_model::internal::{Amount, Expr, Reads, Set};

use crate::program::{Register, Value};

/// One effect.
pub(crate) enum Op<'a> {
    /// With the stacks and the duration.
    Apply(usize, u32, f64),
    /// With the duration.
    Refresh(usize, f64),
    AddStacks(usize, u32),
    Spend(usize, u32),
    Clear(usize),
    Prolong(usize, f64),
    Shorten(usize, f64),
    Ready(usize, f64),
    Fire(usize),
    Restart(usize),
    /// Its one effect, with stacks or seconds that are worked out each time in place of those that it has.
    Varying {
        effect: Box<[Self; 1]>,
        stacks: Option<Ends<'a>>,
        seconds: Option<Ends<'a>>,
    },
    /// Brings a volatile register up to date, for the effect after it.
    Read(Value),
    Gain {
        gain: usize,
        amount: Ends<'a>,
        /// The mean of that.
        mean: Payment,
        /// Whether its mean has been counted already, by a `Pay` or a `PayRoll` before it.
        is_prepaid: bool,
    },
    /// Counts these payments.
    Pay(Vec<Payment>),
    /// Counts the payments of a miss and of a success, each times the chance that the proc's roll has just had of it.
    PayRoll(usize, [Vec<Payment>; 2]),
    /// With its number in the script; and the effects for 0, and for any other value.
    If(usize, Register, &'a Expr, [Vec<Self>; 2]),
    /// With its number in the script.
    OneOf(usize, Chances<'a>, Vec<Vec<Self>>),
    /// With the register of its times, and those as they are written if they vary.
    Repeat(Register, Option<&'a Amount>, [Vec<Self>; 1]),
}

/// The least and the most of an amount. Unless it is a `Between`, they are one register.
#[derive(Clone, Copy)]
pub(crate) struct Ends<'a> {
    pub least: Register,
    pub most: Register,
    pub written: &'a Amount,
}

/// How likely each choice is.
pub(crate) enum Chances<'a> {
    Fixed(&'a [f64]),
    /// The register of each weight, and the weights as they are written.
    Weighted(Vec<Register>, &'a [Expr]),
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
    /// The same effect with other `stacks` or another `time`, where those are given.
    pub fn with(&self, stacks: Option<u32>, time: Option<f64>) -> Option<Self> {
        Some(match *self {
            Self::Apply(buff, own, duration) => Self::Apply(buff, stacks.unwrap_or(own), time.unwrap_or(duration)),
            Self::AddStacks(buff, _) => Self::AddStacks(buff, stacks?),
            Self::Spend(buff, _) => Self::Spend(buff, stacks?),
            Self::Prolong(buff, _) => Self::Prolong(buff, time?),
            Self::Shorten(buff, _) => Self::Shorten(buff, time?),
            Self::Ready(proc, _) => Self::Ready(proc, time?),
            _ => return None,
        })
    }

    /// The buff, proc or trigger that it changes, apart from what the effects within it do.
    pub fn target(&self) -> Reads {
        match *self {
            Self::Apply(buff, ..)
            | Self::Refresh(buff, _)
            | Self::AddStacks(buff, _)
            | Self::Spend(buff, _)
            | Self::Clear(buff)
            | Self::Prolong(buff, _)
            | Self::Shorten(buff, _) => Reads::of_buffs(Set::of(buff)),
            Self::Ready(proc, _) => Reads::of_procs(Set::of(proc)),
            Self::Fire(trigger) | Self::Restart(trigger) => Reads::of_triggers(Set::of(trigger)),
            _ => Reads::default(),
        }
    }

    /// The lists of effects directly within this one.
    pub fn branches(&self) -> &[Vec<Op<'a>>] {
        match self {
            Self::If(.., branches) => branches,
            Self::OneOf(_, _, branches) => branches,
            Self::Repeat(.., repeated) => repeated,
            _ => &[],
        }
    }
}

/// Calls `visit` on each of `ops`, and on all those within them.
pub(crate) fn for_each_op<'a>(ops: &[Op<'a>], visit: &mut impl FnMut(&Op<'a>)) {
    for op in ops {
        visit(op);
        if let Op::Varying { effect, .. } = op {
            visit(&effect[0]);
        }
        op.branches().iter().for_each(|branch| for_each_op(branch, visit));
    }
}
