//! Exact or estimated: the one layer that decides.
//!
//! A question is first *attempted* exactly. If that is ruled out or passes a limit, and the options allow it, it is
//! estimated. The two steps are apart so that many attempts can share the cores, whereas one estimate takes them all.

mod attempt;
mod query;
mod questions;
mod series;

pub(crate) use attempt::{Attempt, attempt};
pub(crate) use query::{Query, Response};
pub(crate) use questions::{averages, check, gaps, luck, until};
pub(crate) use series::Series;
