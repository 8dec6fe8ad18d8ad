//! The price of each operation of building, in the work that a budget counts: about nanoseconds of one core. The
//! figures are fitted to the models of `benches/refusals.py`.

use procchain_model::internal::Expr;

pub(crate) type Work = u64;

/// For each buff with a timer, proc and word of a state in each outcome of a step that is worked out.
pub(crate) const MEMBER: Work = 12;

/// For each effect that is run on an outcome.
pub(crate) const EFFECT: Work = 30;

/// For the stats at new stack counts, besides their expressions.
pub(crate) const SITUATION: Work = 30;

/// For each buff whose stacks are read to find those stats.
pub(crate) const STACKS: Work = 3;

/// For keeping a step as a template.
pub(crate) const TEMPLATE: Work = 250;

/// For each outcome and each variant, where the chances of a template are mixed.
pub(crate) const MIXING: Work = 4;

/// For each word of the target of a transition that is only counted, and of one that is stored and then solved.
pub(crate) const COUNTED: Work = 20;
pub(crate) const STORED: Work = 70;

/// For a transition that is folded into a run.
pub(crate) const FOLDED: Work = 5;

/// For numbering the target of a transition on the way to a goal.
pub(crate) const NUMBERED: Work = 70;

/// For each word of the target of a transition between moments, which are all worked out.
pub(crate) const MOMENT: Work = 80;

pub(crate) fn of_expression(expr: &Expr) -> Work {
    let mut nodes = 0;
    expr.walk(&mut |_| nodes += 1);
    9 * nodes
}
