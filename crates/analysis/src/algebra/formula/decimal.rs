//! Fractions as decimals.

use dashu_ratio::RBig;

/// The number as a decimal, if it has one of at most 20 places.
pub(super) fn decimal(number: &RBig) -> Option<String> {
    let (places, scaled) = (0..=20)
        .map(|places| (places as usize, number * RBig::from(10).pow(places)))
        .find(|(_, scaled)| scaled.is_int())?;
    let digits = scaled.to_string();
    let (sign, digits) = digits.strip_prefix('-').map_or(("", &digits[..]), |digits| ("-", digits));
    let digits = format!("{digits:0>width$}", width = places + 1);
    let (whole, fraction) = digits.split_at(digits.len() - places);
    Some(format!("{sign}{whole}{}{fraction}", if places > 0 { "." } else { "" }))
}

/// The shortest decimal that rounds to `value`, which must be finite.
pub(crate) fn shortest_decimal(value: f64) -> RBig {
    if value.fract() == 0.0 && value.abs() < 1e15 {
        return RBig::from(value as i64);
    }
    let text = format!("{value:e}");
    let (mantissa, exponent) = text.split_once('e').unwrap_or(("0", "0"));
    let places = mantissa.split_once('.').map_or(0, |(_, fraction)| fraction.len() as isize);
    let digits: i64 = mantissa.replace('.', "").parse().unwrap_or_default();
    RBig::from(digits) * RBig::from(10).pow(exponent.parse::<isize>().unwrap_or_default() - places)
}
