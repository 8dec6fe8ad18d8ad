//! Round numbers for the widths of bins.

/// The least of 1, 2 or 5 times a power of ten that is at least `step`.
pub(crate) fn round_step(step: f64) -> f64 {
    let decade = step.log10().floor() as i32;
    let round = ["1", "2", "5", "10"].into_iter().filter_map(|digits| format!("{digits}e{decade}").parse().ok());
    round.into_iter().find(|round: &f64| *round >= step * (1.0 - 1e-12)).unwrap_or(step)
}
