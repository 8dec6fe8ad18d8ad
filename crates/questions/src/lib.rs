//! The questions that every front end asks: their flags, defaults and checks, and their answers in each format.
//!
//! The command line, the Python package and the playground add only their own input and output. They pin this crate's
//! version, and none of it is a stable API.

#[doc(hidden)]
pub mod answer;
#[doc(hidden)]
pub mod ask;
#[doc(hidden)]
pub mod bare;
#[doc(hidden)]
pub mod catalogue;
#[doc(hidden)]
pub mod command;
#[doc(hidden)]
pub mod estimating;
#[doc(hidden)]
pub mod format;
#[doc(hidden)]
pub mod framing;
#[doc(hidden)]
pub mod input;
#[doc(hidden)]
pub mod levels;
#[doc(hidden)]
pub mod live;
#[doc(hidden)]
pub mod notice;
#[doc(hidden)]
pub mod numbers;
#[doc(hidden)]
pub mod pawn;
mod pictured;
#[doc(hidden)]
pub mod range;
#[doc(hidden)]
pub mod sheet;
mod slips;
#[doc(hidden)]
pub mod starts;
#[doc(hidden)]
pub mod wardrobe;
