//! Durations as seconds. The bits of a float that is not negative sort as the float does.

use procchain_model::internal::{SAME_MOMENT, Time};

use crate::mechanics::timescale::{Duration, Timescale};

pub(crate) struct Seconds;

impl Timescale for Seconds {
    type Number = f64;
    type Lapse = f64;

    const AFTER_ROLL: f64 = 0.0;

    fn duration(&self, time: &Time<f64>) -> Duration {
        self.at_least(time.seconds)
    }

    fn at_least(&self, seconds: f64) -> Duration {
        if seconds > SAME_MOMENT { seconds.to_bits() } else { 0 }
    }

    fn lapse(&self, seconds: f64) -> Duration {
        seconds.to_bits()
    }

    fn seconds(&self, duration: Duration) -> f64 {
        f64::from_bits(duration)
    }

    fn sum(a: Duration, b: Duration) -> Duration {
        (f64::from_bits(a) + f64::from_bits(b)).to_bits()
    }

    fn difference(a: Duration, b: Duration) -> Option<Duration> {
        let left = f64::from_bits(a) - f64::from_bits(b);
        (left >= -SAME_MOMENT).then(|| Self.at_least(left))
    }

    fn is_multiple(duration: Duration, unit: Duration) -> bool {
        let duration = f64::from_bits(duration);
        let unit = f64::from_bits(unit);
        (duration - unit * (duration / unit).round().max(1.0)).abs() <= SAME_MOMENT
    }
}
