//! Times as whole numbers of a unit that divides the tick, so that they add and tie exactly.

use num_integer::Integer;
use procchain_model::Diagnostic;
use procchain_model::internal::{Explain, Number, Time, error_at, small_fraction};

/// Counts of units stay exact as floats.
const MAX_UNITS: f64 = (1_u64 << 52) as f64;

pub(crate) struct Grid<S> {
    pub per_tick: u64,
    /// For a lone duration with a partial tick: the length, in ticks, that an odd unit stands for.
    partial: Option<S>,
    /// Whether the times have no common unit, so that the unit is merely as fine as a float can tell.
    pub rounded: bool,
}

impl<S: Number> Grid<S> {
    /// For a time that only counts down.
    pub fn lone(time: &Time<S>) -> Self {
        let partial = (!time.is_whole()).then(|| time.ticks.clone() - &S::whole(time.whole_ticks()));
        Self { per_tick: 1 + u64::from(partial.is_some()), partial, rounded: false }
    }

    /// For `times` that add up, to at most `most_ticks`.
    pub fn common(times: &[&Time<S>], most_ticks: f64) -> Result<Self, Diagnostic> {
        let finest = (MAX_UNITS / most_ticks.max(1.0)).max(1.0) as u64;
        let mut grid = Self { per_tick: 1, partial: None, rounded: false };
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
        match times.iter().find(|time| S::EXACT && grid.ticks(grid.units(time)) != time.ticks) {
            None => Ok(grid),
            Some(time) => Err(error_at(
                &time.expr.span,
                "there is no answer in fractions: this time has too awkward a ratio to the tick",
            )
            .help("round it to fewer digits, or solve in floating point")),
        }
    }

    pub fn units(&self, time: &Time<S>) -> u64 {
        match self.partial {
            Some(_) => 2 * time.whole_ticks() + 1,
            None => (time.ticks.approx() * self.per_tick as f64).round() as u64,
        }
    }

    pub fn ticks(&self, units: u64) -> S {
        match &self.partial {
            Some(partial) if units % 2 == 1 => S::whole(units / 2) + partial,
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
