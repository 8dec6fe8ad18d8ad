//! Which figures of an answer are wanted.

use procchain_solver::internal::Extent;

/// Those of a fight beyond its averages. Each takes work of its own, which a question about one metric can spare.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Details {
    /// The stacks over time, and the standard deviation of each uptime.
    pub history: bool,
    /// The distribution of each proc's count.
    pub counts: bool,
    /// The quantiles of each uptime and gain, and the standard deviation of each stat and gain.
    pub spreads: bool,
}

impl Details {
    pub const NONE: Self = Self { history: false, counts: false, spreads: false };
    pub const HISTORY: Self = Self { history: true, ..Self::NONE };
    pub const COUNTS: Self = Self { counts: true, ..Self::NONE };
    pub const SPREADS: Self = Self { spreads: true, ..Self::NONE };
    pub const ALL: Self = Self { history: true, counts: true, spreads: true };

    pub fn union(self, other: Self) -> Self {
        Self {
            history: self.history || other.history,
            counts: self.counts || other.counts,
            spreads: self.spreads || other.spreads,
        }
    }

    pub fn any(self) -> bool {
        self != Self::NONE
    }
}

/// Those of the way to a goal.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct GoalDetails {
    /// How much is wanted of the steps.
    pub extent: Extent,
    /// The mean totals of procs and gains, which need the means of the steps too.
    pub totals: bool,
}

impl GoalDetails {
    pub const CHANCE: Self = Self { extent: Extent::Chance, totals: false };
    pub const MEAN_STEPS: Self = Self { extent: Extent::Means, totals: false };
    pub const TOTALS: Self = Self { extent: Extent::Means, totals: true };
    pub const DISTRIBUTION: Self = Self { extent: Extent::Whole, totals: false };
    pub const ALL: Self = Self { extent: Extent::Whole, totals: true };

    pub fn union(self, other: Self) -> Self {
        Self { extent: self.extent.max(other.extent), totals: self.totals || other.totals }
    }
}
