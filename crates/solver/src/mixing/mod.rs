//! How fast a chain forgets its start.

mod approach;
mod decay;
mod eigenvalue;

pub use approach::{Mixing, mixing, mixing_from};
