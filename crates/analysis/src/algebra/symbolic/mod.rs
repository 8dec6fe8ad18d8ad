//! Arithmetic that records its steps, so that whatever is worked out in it can be written as a formula.
//!
//! A value is *open* if it depends on a param that is kept as a symbol. Nothing is ever expanded: a value points to its
//! operands, and one that is used twice gets a line of its own.

mod fingerprint;
mod number;
mod value;
mod writer;

pub(crate) use value::Symbolic;
pub(crate) use writer::Writer;
