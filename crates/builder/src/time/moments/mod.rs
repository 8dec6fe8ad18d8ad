//! Continuous time, for a model with triggers: the chain steps from moment to moment.
//!
//! A state is *at rest* once its moment is over. Its step waits for the next moment and runs the first firing there.
//! Any further firings are steps of length 0, which is how extra attacks can chain without end.
//!
//! Times are floats. Whole units would drift a little on each lap of a swing timer, and the chain would never close. So
//! states are told apart by their times rounded to a nanosecond, but go on from the unrounded times.

mod layout;
mod random;
mod seconds;
mod step;

pub(crate) use layout::Moments;
pub(crate) use random::Stepper;
