//! What a question is about, beyond the model: the time that it averages over, or a goal.

use super::goal::Goal;

/// The time that figures are averages over.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub enum Horizon {
    /// The limit of ever longer fights.
    #[default]
    LongRun,
    /// So many seconds from the pull.
    Fight(f64),
}

/// What metrics are about. A [`Horizon`] or a [`Goal`] converts into one. For both, start from the default and assign
/// the fields.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Frame {
    /// Averages are over a fight of this many seconds, or else over the long run.
    pub length: Option<f64>,
    /// The goal of the metrics that begin with `until.`.
    pub goal: Option<Goal>,
}

impl Frame {
    /// The time that its averages are over.
    pub fn horizon(&self) -> Horizon {
        self.length.map_or(Horizon::LongRun, Horizon::Fight)
    }
}

impl From<Horizon> for Frame {
    fn from(horizon: Horizon) -> Self {
        match horizon {
            Horizon::LongRun => Self::default(),
            Horizon::Fight(length) => Self { length: Some(length), goal: None },
        }
    }
}

impl From<Goal> for Frame {
    fn from(goal: Goal) -> Self {
        Self { length: None, goal: Some(goal) }
    }
}
