//! The way into the library: [`Analysis`], with a method for each question.
//!
//! A method only names its question and documents it; the layers below do the work. Each file also exports the types
//! that its methods take and return.

mod analysis;
mod best;
mod of_chain;
mod of_model;
mod released;
mod what_if;

pub use analysis::*;
pub use best::*;
pub use of_chain::*;
pub use of_model::*;
#[doc(hidden)]
pub use released::*;
pub use what_if::*;
