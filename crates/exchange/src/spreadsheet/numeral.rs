//! A number as it is written in a cell.

use std::borrow::Cow;

use dashu_ratio::RBig;
use procchain_model::internal::{Span, constant};
use procchain_model::{Diagnostic, Source};

/// What people write for "none".
const DASHES: [&str; 5] = ["-", "--", "\u{2013}", "\u{2014}", "\u{2212}"];

/// A decimal with a point or a comma, a fraction, either as a percentage, or a dash for 0.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Numeral {
    /// That of `15%` is 0.15.
    pub value: f64,
    /// How far rounding may have moved it: half its last digit for a decimal, and else 0.
    pub rounding: f64,
    pub is_percentage: bool,
}

impl Numeral {
    pub fn parse(text: &str) -> Option<Self> {
        let text = plain(text);
        let (digits, is_percentage) = text.strip_suffix('%').map_or((&*text, false), |digits| (digits, true));
        let shift = if is_percentage { -2 } else { 0 };
        let (value, rounding) = match digits.split_once('/') {
            Some((above, below)) => (decimal(above, shift)?.0 / decimal(below, 0)?.0, 0.0),
            None => decimal(digits, shift)?,
        };
        value.is_finite().then_some(Self { value, rounding, is_percentage })
    }

    /// The value of a `text` that can be parsed, as a fraction.
    pub fn exact(text: &str) -> Result<RBig, Diagnostic> {
        let text = plain(text);
        let (digits, divisor) = text.strip_suffix('%').map_or((&*text, 1), |digits| (digits, 100));
        let source = Source::new("a cell", digits.trim_start_matches('+'));
        Ok(constant::<RBig>(&Span::of(&source, source.text()))? / RBig::from(divisor))
    }
}

/// `text` with a decimal point and a plain minus.
fn plain(text: &str) -> Cow<'_, str> {
    match () {
        () if DASHES.contains(&text) => "0".into(),
        () if text.contains([',', '\u{2212}']) => text.replace(',', ".").replace('\u{2212}', "-").into(),
        () => text.into(),
    }
}

/// The value of `text` times ten to the `shift`, and its rounding.
fn decimal(text: &str, shift: i32) -> Option<(f64, f64)> {
    let text = text.trim();
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    if !mantissa.bytes().all(|byte| byte.is_ascii_digit() || b"+-.".contains(&byte)) {
        return None;
    }
    let exponent = i32::from(exponent.parse::<i16>().ok()?);
    // Dividing by 100 would round a second time.
    let value: f64 = if shift == 0 { text.parse() } else { format!("{mantissa}e{}", exponent + shift).parse() }.ok()?;
    // Read as 0, it would cut a link of the chain.
    if value == 0.0 && mantissa.contains(|digit| ('1'..='9').contains(&digit)) {
        return None;
    }
    let decimals = mantissa.split_once('.').map_or(0, |(_, decimals)| decimals.len().min(1000) as i32) - exponent;
    Some((value, if decimals > 0 { 0.5 * 10_f64.powi(shift - decimals) } else { 0.0 }))
}

/// The mark in `text` if that might be either a decimal one or one for thousands, as in `1,250`.
pub(super) fn doubtful_mark(text: &str) -> Option<char> {
    let (before, after) = text.trim_start_matches('-').split_once([',', '.'])?;
    let is_digits = |digits: &str| digits.bytes().all(|byte| byte.is_ascii_digit());
    let could_group = (1..=3).contains(&before.len()) && !before.starts_with('0') && after.len() == 3;
    (could_group && is_digits(before) && is_digits(after)).then_some(if text.contains(',') { ',' } else { '.' })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_way_to_write_a_number_has_its_value_and_its_rounding() {
        for (text, value, rounding) in [
            ("0.250", 0.25, 5e-4),
            (",25", 0.25, 5e-3),
            ("1/4", 0.25, 0.0),
            ("25%", 0.25, 0.0),
            ("8,7\u{a0}%", 0.087, 5e-4),
            ("2.5E-01", 0.25, 5e-3),
            ("1e-05", 1e-5, 5e-6),
            ("\u{2212}3", -3.0, 0.0),
            ("\u{2013}", 0.0, 0.0),
        ] {
            let found = Numeral::parse(text).unwrap();
            assert!(found.value == value && (found.rounding - rounding).abs() < 1e-17, "{text}: {found:?}");
            assert_eq!(Numeral::exact(text).unwrap().to_f64().value(), value, "{text}");
        }
    }

    #[test]
    fn what_only_resembles_a_number_is_none() {
        for text in ["", "inf", "NaN", "1/0", "1/2/2024", "1,234.5", "1 234", "1e-400", "1e999", "e", "%", "O.5"] {
            assert_eq!(Numeral::parse(text), None, "{text}");
        }
    }
}
