//! What every layer uses: errors, options, what a question is about, and small numerical helpers.

pub(crate) mod convolution;
pub(crate) mod count;
pub(crate) mod error;
pub(crate) mod frame;
pub(crate) mod goal;
pub(crate) mod lattice;
pub(crate) mod options;
pub(crate) mod parallel;
pub(crate) mod plan;
pub(crate) mod quantile;
pub(crate) mod rounding;
