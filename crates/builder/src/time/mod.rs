//! What comes next.

pub(crate) mod ticks;
