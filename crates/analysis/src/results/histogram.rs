//! The shape of the spread of a gain between fights.

use serde::Serialize;

use crate::common::rounding::round_step;

/// About how many bins there are, at most.
const BINS: f64 = 42.0;

/// How the total of a gain is spread between fights, but for its far tails.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct TotalHistogram {
    /// The lowest total in the first bin.
    pub from: f64,
    /// From the start of one bin to that of the next.
    pub bin_width: f64,
    /// From one possible total to the next, or 0 if they keep no such spacing.
    pub spacing: f64,
    /// The chance of a total of at least k bins past `from`, but under k + 1.
    pub chances: Vec<f64>,
}

impl TotalHistogram {
    /// The quantiles that the bins reach from and to.
    pub(crate) const SHOWN: [f64; 2] = [5e-4, 1.0 - 5e-4];

    /// One with no chances yet, and the number of its bins. Where totals have a `spacing`, each bin holds as many of
    /// them as the next, or it would show a false ripple.
    pub(crate) fn over(lowest: f64, highest: f64, spacing: Option<f64>) -> (Self, usize) {
        let (from, bin_width) = match spacing {
            Some(spacing) => (lowest, ((((highest - lowest) / spacing).round() + 1.0) / BINS).ceil() * spacing),
            None => {
                let width = round_step((highest - lowest).max(1e-9 * highest.abs()).max(1e-300) / BINS);
                ((lowest / width).floor() * width, width)
            }
        };
        let histogram = Self { from, bin_width, spacing: spacing.unwrap_or(0.0), chances: Vec::new() };
        let bins = histogram.bin_of(highest).map_or(1, |last| last + 1);
        (histogram, bins)
    }

    /// `None` for a total below the first bin.
    pub(crate) fn bin_of(&self, total: f64) -> Option<usize> {
        let place = (total - self.from + self.spacing / 2.0) / self.bin_width;
        (place >= 0.0).then_some(place as usize)
    }
}
