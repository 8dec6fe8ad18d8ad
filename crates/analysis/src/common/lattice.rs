//! Totals that are whole multiples of some unit, but for rounding.

/// The most units in the largest of the numbers.
const MAX_UNITS: f64 = 1e6;

/// The largest number that goes into each of `values`, which are not negative, to within the rounding of numbers of
/// this `size`. It is 1 if they are all 0.
pub(crate) fn common_unit(values: impl Iterator<Item = f64> + Clone, size: f64) -> Option<f64> {
    let rounding = 1e-11 * size;
    let largest = values.clone().fold(0.0, f64::max);
    if largest <= rounding {
        return Some(1.0);
    }
    // Euclid's algorithm multiplies rounding errors, so each unit is taken afresh from the largest value.
    let mut unit = largest;
    for value in values.clone() {
        let (mut larger, mut rest) = (unit, value);
        while rest > largest / MAX_UNITS / 2.0 {
            (larger, rest) = (rest, (larger - (larger / rest).round() * rest).abs());
        }
        unit = largest / (largest / larger).round();
    }
    values.into_iter().all(|value| (value - (value / unit).round() * unit).abs() <= rounding).then_some(unit)
}

/// Whether a `total` that a run has added up is at `most` so much, but for its rounding.
pub(crate) fn is_at_most(total: f64, most: f64) -> bool {
    total <= most + 1e-9 * most.abs().max(1.0)
}

#[cfg(test)]
mod tests {
    use super::common_unit;

    #[test]
    fn the_unit_is_the_greatest_common_divisor() {
        let unit = |values: &[f64]| common_unit(values.iter().copied(), 1e3);
        assert_eq!(unit(&[0.0, 360.0, 576.0]), Some(72.0));
        assert!((unit(&[0.3, 0.1 + 0.4, 700.7]).unwrap() - 0.1).abs() < 1e-15);
        assert_eq!(unit(&[0.0]), Some(1.0));
        assert_eq!(unit(&[1000.0, 1000.0 * std::f64::consts::FRAC_1_SQRT_2, 1e3 / std::f64::consts::PI]), None);
    }
}
