//! The shapes of answers. They serialise to the JSON that the command line prints, and know no method.

pub(crate) mod averages;
pub(crate) mod details;
pub(crate) mod figure;
pub(crate) mod from_totals;
pub(crate) mod gaps;
pub(crate) mod histogram;
pub(crate) mod until;
