//! All that a view is given.

use procchain_analysis::{Model, Options};

use super::controls::Controls;
use super::work::Work;

pub(super) struct Asked<'a> {
    pub work: &'a Work,
    pub model: &'a Model,
    pub controls: &'a Controls,
    /// From 0.
    pub stage: usize,
    /// The limits of that stage.
    pub options: &'a Options,
}

/// The most steps along the axis of a plot. For a model with triggers each may take an estimate, so there are fewer,
/// and fewer still in the first stage.
const STEPS: f64 = 25.0;
const ESTIMATED_STEPS: [f64; 2] = [5.0, 10.0];

impl Asked<'_> {
    pub fn steps(&self) -> f64 {
        if self.model.has_triggers() { ESTIMATED_STEPS[self.stage.min(1)] } else { STEPS }
    }

    /// Whether a later stage has more steps.
    pub fn is_coarse(&self) -> bool {
        self.stage == 0 && self.model.has_triggers()
    }
}
