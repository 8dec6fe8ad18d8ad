//! The stack counts over the step that follows a state.

use procchain_model::Diagnostic;
use procchain_model::internal::{Expr, Number, Rules, Set, Situation};

/// Stack counts that hold for part of a step.
#[derive(Debug, Clone)]
pub struct Segment<S> {
    /// The share of the step at which it ends. The last ends at 1.
    pub until: S,
    /// For each of the model's buffs; 0 for those outside the part.
    pub stacks: Vec<u32>,
}

/// The stack counts over one step. It has several segments where stacks run out between two instants.
#[derive(Debug, Clone)]
pub struct Timeline<S> {
    /// The number of the next instant, modulo the period that the chain was asked to count.
    pub phase: u64,
    /// In order of time.
    pub segments: Vec<Segment<S>>,
}

impl<S: Number> Segment<S> {
    /// Whether two shares of a tick differ only by rounding. No state may be made up for the sliver between them.
    pub fn same_moment(a: &S, b: &S) -> bool {
        a == b || (!S::EXACT && (a.approx() - b.approx()).abs() < 1e-12)
    }
}

impl<S: Number> Timeline<S> {
    /// The integral of `expr` over the first `share` of the step, in steps.
    ///
    /// # Errors
    /// If it is not finite somewhere on the way.
    pub fn integral(&self, rules: &Rules<S>, expr: &Expr, share: S) -> Result<S, Diagnostic> {
        let mut integral = S::zero();
        let mut start = S::zero();
        for segment in &self.segments {
            let end = segment.until.clone().lesser(share.clone());
            let value = Situation::new(rules, segment.stacks.clone()).value(expr, Set::default())?;
            integral += &(value * &(end.clone() - &start));
            start = end;
        }
        Ok(integral)
    }
}
