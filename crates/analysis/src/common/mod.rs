//! What every layer uses: errors, options, and small numerical helpers.

pub(crate) mod error;
pub(crate) mod options;
pub(crate) mod parallel;
pub(crate) mod quantile;
pub(crate) mod rounding;
