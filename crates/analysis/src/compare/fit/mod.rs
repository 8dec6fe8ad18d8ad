//! The value of a param at which a metric meets a target, or at which a proc's mean count is what was seen.

mod estimated;
mod exact;
mod interval;
mod narrow;
mod peaks;
mod problem;
mod rate;
mod target;

pub use problem::Fit;
pub use rate::Rate;
pub(crate) use rate::rate;
pub(crate) use target::fit;
