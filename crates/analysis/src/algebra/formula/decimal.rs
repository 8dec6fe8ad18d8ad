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
