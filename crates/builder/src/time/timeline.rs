//! The stack counts over the step that follows a state.

use procchain_model::internal::Number;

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
