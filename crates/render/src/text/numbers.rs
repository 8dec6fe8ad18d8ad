//! Numbers rounded for reading. JSON and CSV carry every digit.

use procchain_analysis::internal::{Figure, Unit};
use procchain_model::internal::{count, number, significant};

/// The largest share that is not 1.
pub const ALL_BUT_CERTAIN: f64 = 1.0_f64.next_down();

/// Values that differ by less than this share are shown as the same. It is the accuracy that every answer promises.
pub const SAME: f64 = 1e-9;

/// `share`, which rounding may have moved to or from 1: exactly 1 if the `rest` is 0, and else less than 1.
pub fn certain_unless(share: f64, rest: f64) -> f64 {
    if rest > 0.0 { share.min(ALL_BUT_CERTAIN) } else { share.round() }
}

/// A share as a percentage. One that is not 0 never reads as 0.
pub fn percent(share: f64) -> String {
    if share != 0.0 && share.abs() < 1e-5 { format!("{:.2e}%", 100.0 * share) } else { percent_to(share, 4) }
}

/// A share as a percentage with so many `decimals`. One that is under 1 never reads as 100%.
pub fn percent_to(share: f64, decimals: i32) -> String {
    let last_digit = 10_f64.powi(-decimals);
    if share < 1.0 && 100.0 * share >= 100.0 - last_digit / 2.0 {
        format!(">{}%", rounded(100.0 - last_digit, decimals))
    } else {
        rounded(100.0 * share, decimals) + "%"
    }
}

/// Four digits, as a headline needs no more; but none before the point is made 0.
pub fn rough(value: f64) -> String {
    number(if value.abs() < 1e3 { significant(value, 4) } else { value.round() })
}

pub fn rough_percent(share: f64) -> String {
    if (0.9999..1.0).contains(&share) { percent_to(share, 2) } else { rough(100.0 * share) + "%" }
}

/// A small chance as "1 in N".
pub fn odds(chance: f64) -> String {
    format!("about 1 in {}", count(significant(1.0 / chance, 2).round() as u64))
}

/// The decimals that a standard error supports: those of its first two digits, or one if it starts with 3 or more.
pub fn decimals(error: f64) -> i32 {
    -(error / 3.0).log10().floor() as i32
}

/// `value` with as many `decimals`. If those are negative, it ends in zeros.
pub fn rounded(value: f64, decimals: i32) -> String {
    if !(-9..=12).contains(&decimals) {
        let digits = if value == 0.0 { 0 } else { value.abs().log10().floor() as i32 + decimals };
        return format!("{value:.*e}", digits.clamp(0, 15) as usize);
    }
    let scale = 10_f64.powi(decimals);
    format!("{:.*}", decimals.max(0) as usize, (value * scale).round() / scale + 0.0)
}

/// `text` with the thousands marked in its numbers, if one has five digits or more before its point.
pub fn grouped(text: &str) -> String {
    let is_long = |word: &str| split_at_whole(word).is_some_and(|(_, whole, _)| whole >= 10_000);
    if !text.split(' ').any(is_long) {
        return text.to_owned();
    }
    let group = |word: &str| match split_at_whole(word) {
        Some((sign, whole @ 1000.., rest)) => format!("{sign}{}{rest}", count(whole)),
        _ => word.to_owned(),
    };
    Vec::from_iter(text.split(' ').map(group)).join(" ")
}

/// The sign that `word` begins with, the whole number after that, and the rest.
fn split_at_whole(word: &str) -> Option<(&str, u64, &str)> {
    let unsigned = word.trim_start_matches(['-', '+']);
    let digits = unsigned.find(|character: char| !character.is_ascii_digit()).unwrap_or(unsigned.len());
    Some((&word[..word.len() - unsigned.len()], unsigned[..digits].parse().ok()?, &unsigned[digits..]))
}

/// A number as it is shown.
pub struct Measurement {
    /// With only the digits that its error supports. One that was never seen is given by its bound, and so is a share
    /// that would round to 100%.
    pub value: String,
    /// Its standard error, if it has one beside the value.
    pub margin: Option<String>,
}

impl Measurement {
    pub fn new(value: f64, error: Option<f64>, unit: Unit) -> Self {
        let (factor, suffix) = match unit {
            Unit::Plain | Unit::PerMinute => (1.0, ""),
            Unit::Share => (100.0, "%"),
            Unit::Seconds => (1.0, " s"),
        };
        let alone = |value: String| Self { value, margin: None };
        let Some(error) = error.filter(|&error| error > 1e-12 * value.abs()).map(|error| error * factor) else {
            return alone(if unit == Unit::Share { percent(value) } else { number(value) + suffix });
        };
        let places = decimals(error);
        let [shown, margin] = [value * factor, error].map(|figure| rounded(figure, places));
        match unit {
            _ if value == 0.0 => alone(format!("under {margin}{suffix}")),
            Unit::Share if shown == rounded(100.0, places) => {
                alone(format!("over {}%", rounded(100.0 * value - error, places)))
            }
            Unit::Share => Self { value: shown + suffix, margin: Some(margin + suffix) },
            Unit::Plain | Unit::PerMinute | Unit::Seconds => Self { value: shown, margin: Some(margin + suffix) },
        }
    }
}

/// A [`Measurement`] in one line.
pub fn measured(value: f64, error: Option<f64>, unit: Unit) -> String {
    let Measurement { value, margin } = Measurement::new(value, error, unit);
    grouped(&(value + &margin.map(|margin| format!(" ± {margin}")).unwrap_or_default()))
}

/// `figure` in its own unit.
pub fn shown(figure: &Figure) -> String {
    measured(figure.value, figure.error, figure.unit())
}

/// A total with the digits that its error supports, but without the error. An exact one keeps all before its point.
pub fn total_alone(total: &Figure) -> String {
    match total.error.filter(|&error| error > 1e-12 * total.value.abs().max(1.0)) {
        Some(error) => rounded(total.value, decimals(error)),
        None if (1e5..1e15).contains(&total.value.abs()) => rounded(total.value, 0),
        None => number(total.value),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_long_numbers_are_grouped() {
        assert_eq!(grouped("-1027000.125 ± 3000 s"), "-1,027,000.125 ± 3,000 s");
        assert_eq!(grouped("9999 ± 1000"), "9999 ± 1000");
        assert_eq!(grouped("0.123456 1e15 12345%"), "0.123456 1e15 12,345%");
    }

    #[test]
    fn an_estimate_shows_the_digits_that_its_error_supports() {
        assert_eq!(measured(0.351_598, Some(8.4e-5), Unit::Share), "35.160% ± 0.008%");
        assert_eq!(measured(38_019.51, Some(1.26), Unit::Plain), "38,019.5 ± 1.3");
        assert_eq!(measured(38_019.51, Some(420.0), Unit::Seconds), "38,000 ± 400 s");
        assert_eq!(measured(0.0, Some(2.5e-6), Unit::Share), "under 0.00025%");
        assert_eq!(measured(1.0, Some(2.5e-6), Unit::Share), "over 99.99975%");
        assert_eq!(measured(1.15, Some(0.0), Unit::Plain), "1.15");
    }
}
