//! Times as whole numbers of a unit that divides the tick, so that they add and tie exactly.

use num_integer::Integer;
use procchain_model::Diagnostic;
use procchain_model::internal::{Explain, Number, Time, error_at, small_fraction};

use crate::mechanics::timescale::{Duration, Timescale};

/// Counts of units stay exact as floats.
const MAX_UNITS: f64 = (1_u64 << 52) as f64;

/// The lapse from one instant to the next.
#[derive(Clone, Copy)]
pub(crate) struct OneTick;

pub(crate) struct Grid<S> {
    /// Seconds in a tick.
    tick: S,
    pub per_tick: u64,
    /// For a lone duration with a partial tick: the length, in ticks, that an odd unit stands for.
    partial: Option<S>,
    /// Whether the times have no common unit, so that the unit is merely as fine as a float can tell.
    pub rounded: bool,
}

impl<S: Number> Grid<S> {
    /// For times that only matter to the next whole tick.
    pub fn whole(tick: S) -> Self {
        Self { tick, per_tick: 1, partial: None, rounded: false }
    }

    /// For a time that only counts down.
    pub fn lone(tick: S, time: &Time<S>) -> Self {
        let partial = (!time.is_whole()).then(|| time.ticks.clone() - &S::whole(time.whole_ticks()));
        Self { tick, per_tick: 1 + u64::from(partial.is_some()), partial, rounded: false }
    }

    /// For `times` that add up, to at most `most_ticks`.
    pub fn common(tick: S, times: &[&Time<S>], most_ticks: f64) -> Result<Self, Diagnostic> {
        let finest = (MAX_UNITS / most_ticks.max(1.0)).max(1.0) as u64;
        let mut grid = Self::whole(tick);
        for time in times {
            let finer = small_fraction(time.ticks.approx())
                .and_then(|(_, parts)| (grid.per_tick / grid.per_tick.gcd(&parts)).checked_mul(parts));
            match finer.filter(|&finer| finer <= finest) {
                Some(finer) => grid.per_tick = finer,
                None => grid.rounded = true,
            }
        }
        if grid.rounded {
            grid.per_tick <<= (finest / grid.per_tick).ilog2();
        }
        match times.iter().find(|time| S::EXACT && grid.ticks(grid.duration(time)) != time.ticks) {
            None => Ok(grid),
            Some(time) => Err(error_at(
                &time.expr.span,
                "there is no answer in fractions: this time has too awkward a ratio to the tick",
            )
            .help("round it to fewer digits, or solve in floating point")),
        }
    }

    pub fn ticks(&self, units: u64) -> S {
        match &self.partial {
            Some(partial) if units % 2 == 1 => S::whole(units / 2) + partial,
            // A division is most of the cost of a clock's chance.
            _ if self.per_tick == 1 => S::whole(units),
            _ => S::whole(units) / &S::whole(self.per_tick),
        }
    }

    /// How many values above 0 a timer of up to `units` can take.
    pub fn values(&self, units: u64) -> f64 {
        if self.partial.is_some() { units.div_ceil(2) as f64 } else { units as f64 }
    }

    /// A remark for a factor, if the times split the tick.
    pub fn remark(&self) -> String {
        match self.per_tick {
            _ if self.rounded => ", whose times have an awkward ratio to the tick".to_owned(),
            parts if parts > 1 && self.partial.is_none() => {
                format!(", whose times have an awkward ratio to the tick and split it in {parts}")
            }
            _ => String::new(),
        }
    }
}

impl<S: Number> Timescale for Grid<S> {
    type Number = S;
    type Lapse = OneTick;

    const AFTER_ROLL: OneTick = OneTick;

    fn duration(&self, time: &Time<S>) -> Duration {
        match self.partial {
            Some(_) => 2 * time.whole_ticks() + u64::from(!time.is_whole()),
            None if self.per_tick == 1 => time.ticks_rounded_up(),
            None => (time.ticks.approx() * self.per_tick as f64).round() as u64,
        }
    }

    fn at_least(&self, seconds: f64) -> Duration {
        (seconds / self.tick.approx() * self.per_tick as f64).ceil() as u64
    }

    fn lapse(&self, OneTick: OneTick) -> Duration {
        self.per_tick
    }

    fn seconds(&self, duration: Duration) -> S {
        self.ticks(duration) * &self.tick
    }

    fn sum(a: Duration, b: Duration) -> Duration {
        a + b
    }

    fn difference(a: Duration, b: Duration) -> Option<Duration> {
        a.checked_sub(b)
    }

    fn is_multiple(duration: Duration, unit: Duration) -> bool {
        duration > 0 && duration.is_multiple_of(unit)
    }
}
