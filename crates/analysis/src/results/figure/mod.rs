//! Each number of an answer, by name.
//!
//! - A *quantity* is a kind of number, such as an uptime. [`Quantity`] defines each once: its path, label, unit and
//!   place.
//! - Its *owner* is the buff, proc, trigger, gain, stat or param that it is about, if any.
//! - A *metric* is a quantity with its owner, and for a list its entry: `buffs.gaze.stack_distribution.3`.
//! - A *figure* is a metric with its value in one answer, and the standard error of that.
//!
//! Sweeps, fits and every renderer read answers through these, so a new quantity reaches them all from its one
//! definition.

mod definition;
mod metric;
mod parse;
mod properties;
mod quantity;
mod reading;

pub use definition::{Owner, Topic, Unit};
pub use metric::Metric;
pub use quantity::Quantity;
pub use reading::{Figure, Figures};
