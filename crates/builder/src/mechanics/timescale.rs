//! All that the mechanics need to know about time.

use procchain_model::internal::{Number, Proc, Rppm, Rules, Time};

use crate::error::BuildError;
use crate::state::Field;

/// A length of time. 0 is none and longer is larger, but only its [`Timescale`] can add or subtract it.
pub(crate) type Duration = u64;

/// How the durations of one buff, cooldown or roll are written.
pub(crate) trait Timescale {
    /// The arithmetic of chances and seconds.
    type Number: Number;

    /// Time that passes for all timers alike.
    type Lapse: Copy;

    /// How far ahead of a roll a proc's memory is kept.
    const AFTER_ROLL: Self::Lapse;

    /// A time from the model.
    fn duration(&self, time: &Time<Self::Number>) -> Duration;

    /// The shortest duration that is not under `seconds`.
    fn at_least(&self, seconds: f64) -> Duration;

    fn lapse(&self, lapse: Self::Lapse) -> Duration;

    fn seconds(&self, duration: Duration) -> Self::Number;

    fn sum(a: Duration, b: Duration) -> Duration;

    /// `a - b`, which is 0 where they tie and `None` where `b` is longer.
    fn difference(a: Duration, b: Duration) -> Option<Duration>;

    /// Whether `duration` is 1, 2, 3 … times `unit`.
    fn is_multiple(duration: Duration, unit: Duration) -> bool;
}

/// A kind of time's way to lay out a state: the scale of each timer, and the fields that hold things.
pub(crate) trait StateLayout<T: Timescale> {
    /// For a buff with a timer.
    fn buff_scale(&self, rules: &Rules<T::Number>, buff: usize) -> Result<T, BuildError>;

    /// Whether to count dry streaks that are too unlikely to move an average.
    fn keeps_whole_streaks(&self) -> bool {
        false
    }

    /// One that `is_read` must keep its true seconds.
    fn cooldown_scale(&self, proc: &Proc<T::Number>, is_read: bool) -> Result<T, BuildError>;

    fn rppm_scale(&self, rppm: &Rppm<T::Number>) -> Result<T, BuildError>;

    /// How many different times left to make room for, for an `Independent` buff.
    fn separate_timers(&self, rules: &Rules<T::Number>, buff: usize) -> Result<u64, BuildError>;

    /// A field for a count up to `most`.
    fn counter(&mut self, most: u64) -> Field;

    /// A field for a duration up to `most`.
    fn timer(&mut self, most: Duration) -> Field;
}
