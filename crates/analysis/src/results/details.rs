//! Which figures of a fight are wanted beyond its averages.

#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Details {
    /// The stacks over time, and the standard deviation of each uptime.
    pub history: bool,
    /// The distribution of each proc's count.
    pub counts: bool,
    /// The quantiles of each uptime, and the standard deviation of each stat and gain.
    pub spreads: bool,
}

impl Details {
    pub const ALL: Self = Self { history: true, counts: true, spreads: true };

    /// Those that the metric at `path` needs.
    pub fn of_path(path: &str) -> Self {
        let (section, key) = (path.split('.').next(), path.split('.').nth(2).unwrap_or_default());
        Self {
            history: ["uptime_sd", "mean_stacks_over_time", "mean_stacks_by_tick"].contains(&key),
            counts: key == "count_distribution",
            spreads: ["uptime_quantiles", "total_sd"].contains(&key) || section == Some("stats_sd"),
        }
    }

    pub fn union(self, other: Self) -> Self {
        Self {
            history: self.history || other.history,
            counts: self.counts || other.counts,
            spreads: self.spreads || other.spreads,
        }
    }

    pub fn any(self) -> bool {
        self != Self::default()
    }
}
