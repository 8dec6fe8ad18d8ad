//! What comes next: which timers run, how far, and which procs are then due.

pub(crate) mod moments;
pub(crate) mod ticks;
pub(crate) mod timeline;
