//! The one layer that chooses how a question is answered.
//!
//! A question is first *attempted* exactly. For each part of the model, the *candidates* are tried in order: a closed
//! form, a folded chain, and the whole chain. If a part has none, and the options allow it, the question is estimated.
//! The two steps are apart so that many attempts can share the cores, whereas one estimate takes them all.
//!
//! A method only answers or declines. It never picks its successor.

mod any_question;
mod attempt;
mod candidates;
mod fight;
mod long_run;
mod query;
mod questions;
mod response;
mod series;

pub(crate) use any_question::{Answer, Question};
pub(crate) use attempt::{Attempt, attempt};
pub(crate) use long_run::exact_long_run;
pub(crate) use query::Query;
pub(crate) use questions::{averages, check, gaps, luck, until};
pub(crate) use response::Response;
pub(crate) use series::each_point;
