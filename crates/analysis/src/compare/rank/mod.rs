//! Which of some items is best for one wearer.
//!
//! A *candidate* is an item to try. A *row* is the wearer with one or more candidates on. The *base* is the metric with
//! none, and a row's *worth* is its metric less the base.

mod fitting;
mod ranking;
mod rows;
mod scores;
mod shortlist;

pub use fitting::{Caveat, LeftOut};
pub(crate) use ranking::rank;
pub use ranking::{Placing, Ranking, Share, rank_from, try_share};
pub use scores::Score;
pub use shortlist::{Candidate, Shortlist};
