//! The shape of an answer about waits.

use indexmap::IndexMap;
use serde::Serialize;
use serde::ser::{SerializeMap, Serializer};

use super::averages::{EstimateReport, SolverReport};
use crate::common::quantile::QuantileLevel;

/// The levels that a wait always has.
pub(crate) const WAIT_QUANTILES: [QuantileLevel; 3] =
    [QuantileLevel("0.5"), QuantileLevel("0.9"), QuantileLevel("0.99")];

/// The waits of one proc.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Gaps {
    /// The name of the proc.
    pub proc: String,
    /// Seconds between instants. With triggers it is NaN, which is `null` in JSON.
    pub tick: f64,
    /// From one proc to the next in the long run, weighted by proc.
    #[serde(flatten)]
    pub between: Wait,
    /// From the pull to the first proc.
    pub first: Wait,
    /// Present only for an estimate, whose method it names.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub solver: Option<SolverReport>,
    /// For an estimate, the standard error of each figure.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub standard_errors: Option<WaitErrors>,
    /// For an estimate, what went into it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub estimate: Option<EstimateReport>,
}

/// The distribution of a wait. What has no finite value is `None`, and `reason` says why.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Wait {
    /// The mean, in seconds.
    pub mean: Option<f64>,
    /// The standard deviation, in seconds.
    pub sd: Option<f64>,
    /// The mean number of attempts, the successful one included.
    pub mean_attempts: Option<f64>,
    /// For `"0.5"`, `"0.9"` and `"0.99"`: the seconds within which at least that share of waits end.
    pub quantiles: IndexMap<&'static str, Option<f64>>,
    /// The chance of each number of ticks, from 0, until the rest is under 1e-12. Empty with triggers.
    pub distribution: Vec<f64>,
    /// With triggers, in place of the distribution.
    pub histogram: Option<Histogram>,
    /// Why some figures are missing.
    pub reason: Option<String>,
}

impl Wait {
    /// The chances of the histogram if there is one, and else those of the distribution.
    pub fn chances(&self) -> &[f64] {
        self.histogram.as_ref().map_or(&self.distribution, |histogram| &histogram.chances)
    }
}

/// The distribution of a wait in continuous time.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Histogram {
    /// The width of a bin.
    pub bin_seconds: f64,
    /// The chance of a wait of at least k bins but under k + 1, from k = 0.
    pub chances: Vec<f64>,
}

/// The standard error of each figure of estimated [`Gaps`].
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct WaitErrors {
    /// For the time from one proc to the next.
    #[serde(flatten)]
    pub between: Wait,
    /// For the wait from the pull.
    pub first: Wait,
}

/// By hand, since JSON has either the `distribution` or the `histogram`, even if that is empty.
impl Serialize for Wait {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        for (key, figure) in [("mean", self.mean), ("sd", self.sd), ("mean_attempts", self.mean_attempts)] {
            map.serialize_entry(key, &figure)?;
        }
        map.serialize_entry("quantiles", &self.quantiles)?;
        match &self.histogram {
            Some(histogram) => map.serialize_entry("histogram", histogram)?,
            None => map.serialize_entry("distribution", &self.distribution)?,
        }
        self.reason.iter().try_for_each(|reason| map.serialize_entry("reason", reason))?;
        map.end()
    }
}
