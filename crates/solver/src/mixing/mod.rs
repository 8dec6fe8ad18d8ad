//! How fast a chain forgets its start.

mod decay;
mod eigenvalue;

pub use decay::{Decay, decay};
pub use eigenvalue::second_eigenvalue;
