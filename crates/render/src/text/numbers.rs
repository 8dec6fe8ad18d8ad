//! Numbers rounded for reading. JSON and CSV carry every digit.

use procchain_model::internal::{count, number, significant};

/// A share as a percentage. One that is not 0 never reads as 0.
pub fn percent(share: f64) -> String {
    if share != 0.0 && share.abs() < 1e-5 {
        format!("{:.2e}%", 100.0 * share)
    } else {
        format!("{:.4}%", 100.0 * share)
    }
}

/// Four digits, as a headline needs no more; but none before the point is made 0.
pub fn rough(value: f64) -> String {
    number(if value.abs() < 1e3 { significant(value, 4) } else { value.round() })
}

pub fn rough_percent(share: f64) -> String {
    rough(100.0 * share) + "%"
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

/// What kind of number a figure is.
#[derive(Clone, Copy)]
pub enum Unit {
    Plain,
    Percent,
    Seconds,
}

/// A figure, with only the digits that its standard `error` supports. One that was never seen is given by its bound.
pub fn measured(value: f64, error: Option<f64>, unit: Unit) -> String {
    let (factor, suffix) = match unit {
        Unit::Plain => (1.0, ""),
        Unit::Percent => (100.0, "%"),
        Unit::Seconds => (1.0, " s"),
    };
    let Some(error) = error.filter(|&error| error > 1e-12 * value.abs()).map(|error| error * factor) else {
        return if let Unit::Percent = unit { percent(value) } else { number(value) + suffix };
    };
    let [shown, error] = [value * factor, error].map(|figure| rounded(figure, decimals(error)));
    match unit {
        _ if value == 0.0 => format!("under {error}{suffix}"),
        Unit::Percent => format!("{shown}% ± {error}%"),
        Unit::Plain | Unit::Seconds => format!("{shown} ± {error}{suffix}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_estimate_shows_the_digits_that_its_error_supports() {
        assert_eq!(measured(0.351_598, Some(8.4e-5), Unit::Percent), "35.160% ± 0.008%");
        assert_eq!(measured(38_019.51, Some(1.26), Unit::Plain), "38019.5 ± 1.3");
        assert_eq!(measured(38_019.51, Some(420.0), Unit::Seconds), "38000 ± 400 s");
        assert_eq!(measured(0.0, Some(2.5e-6), Unit::Percent), "under 0.00025%");
        assert_eq!(measured(1.15, Some(0.0), Unit::Plain), "1.15");
    }
}
