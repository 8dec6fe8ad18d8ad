//! Numbers as people type them.

use dashu_ratio::RBig;
use procchain_analysis::{Frame, Horizon, Lengths, QuantileLevel};
use procchain_model::Source;
use procchain_model::internal::{Span, constant, in_one_line};

/// A number, which may be an expression such as `25%` or `5 * 60`.
pub fn parse_number(text: &str) -> Result<f64, String> {
    let source = Source::new("", text);
    constant(&Span::of(&source, source.text())).map_err(|error| in_one_line(&error))
}

pub fn parse_positive(text: &str) -> Result<f64, String> {
    parse_number(text).and_then(|value| if value > 0.0 { Ok(value) } else { Err("it must be positive".to_owned()) })
}

/// A whole number from 1, which may be written like `2e7`.
pub fn parse_count(text: &str) -> Result<usize, String> {
    parse_positive(text).and_then(|value| {
        if value.fract() == 0.0 { Ok(value as usize) } else { Err("it must be a whole number".to_owned()) }
    })
}

/// A whole number from 0, which may be written like `2e7`.
pub fn parse_steps(text: &str) -> Result<u64, String> {
    parse_number(text).and_then(|value| {
        if value >= 0.0 && value.fract() == 0.0 {
            Ok(value as u64)
        } else {
            Err("it must be a whole number from 0".to_owned())
        }
    })
}

/// The same where every step counts, as for a chain with a period. A float would round a number past 9e15.
pub fn parse_exact_steps(text: &str) -> Result<u64, String> {
    parse_steps(text)?;
    let source = Source::new("", text);
    let exact: RBig = constant(&Span::of(&source, source.text())).map_err(|error| in_one_line(&error))?;
    exact.to_string().parse().map_err(|_| "it must be a whole number from 0 to 1.8e19".to_owned())
}

/// The level of a quantile, such as `95%`.
pub fn parse_level(text: &str) -> Result<QuantileLevel, String> {
    QuantileLevel::new(parse_number(text)?).map_err(|fault| in_one_line(fault.diagnostic()))
}

/// `text` with a letter for each unit that is spelt out, as in `4 min`. A function such as `min(…)` is left alone.
fn with_unit_letters(text: &str) -> String {
    let words = ["hours", "hour", "minutes", "minute", "mins", "min", "seconds", "second", "secs", "sec"];
    if text.contains('(') {
        return text.to_owned();
    }
    words.iter().fold(text.to_lowercase(), |text, word| text.replace(word, &word[..1]))
}

/// Seconds, written as a number, as on a clock, or with units.
pub fn parse_length(text: &str) -> Result<f64, String> {
    let lettered = with_unit_letters(text);
    let text = lettered.trim();
    if text.contains("..") {
        return Err("give one length: only a sweep, a contest of models or a ranking takes a range".to_owned());
    }
    let malformed = || "expected a length such as `330`, `5:30`, `5m` or `5m30s`".to_owned();
    let part =
        |digits: &str| digits.trim().parse::<f64>().ok().filter(|value| value.is_finite() && value.is_sign_positive());
    let seconds = if text.contains(':') {
        let (first, rest) =
            text.split_once(':').filter(|(_, rest)| rest.matches(':').count() < 2).ok_or_else(malformed)?;
        rest.split(':')
            .fold(part(first), |larger, digits| Some(60.0 * larger? + part(digits).filter(|&value| value < 60.0)?))
    } else if text.ends_with(['h', 'm', 's']) {
        let unit = |piece: &str| {
            [('h', 3600.0), ('m', 60.0), ('s', 1.0)]
                .into_iter()
                .find_map(|(letter, seconds)| Some(part(piece.strip_suffix(letter)?)? * seconds))
        };
        text.split_inclusive(['h', 'm', 's']).map(unit).sum()
    } else {
        return parse_positive(text).map_err(|fault| format!("{fault}; a length is like `330`, `5:30` or `5m`"));
    };
    seconds.filter(|&seconds| seconds > 0.0 && seconds.is_finite()).ok_or_else(malformed)
}

/// The fights that a metric is about.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fights {
    Of(f64),
    Between(Lengths),
}

impl Fights {
    /// The one length, or that in the middle of the range.
    pub fn middle(self) -> f64 {
        match self {
            Self::Of(seconds) => seconds,
            Self::Between(lengths) => lengths.ends()[0].midpoint(lengths.ends()[1]),
        }
    }
}

impl From<Fights> for Frame {
    fn from(fights: Fights) -> Self {
        match fights {
            Fights::Of(seconds) => Horizon::Fight(seconds).into(),
            Fights::Between(lengths) => lengths.into(),
        }
    }
}

/// A length, or a range of them such as `4m..6m`.
pub fn parse_lengths(text: &str) -> Result<Fights, String> {
    let Some((shortest, longest)) = text.split_once("..") else { return parse_length(text).map(Fights::Of) };
    let has_unit = |end: &str| end.contains([':', 'h', 'm', 'H', 'M']);
    if longest.starts_with(['.', '=']) || has_unit(longest) && shortest.trim().parse::<f64>().is_ok() {
        return Err("expected a range such as `240..360`, or with a unit on each end, `4m..6m`".to_owned());
    }
    let lengths = Lengths::new(parse_length(shortest)?, parse_length(longest)?);
    lengths.map(Fights::Between).map_err(|fault| in_one_line(fault.diagnostic()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_range_has_two_ends_that_cannot_be_misread() {
        for text in ["4m..6m", "240..360", "4:00 .. 6:00", "240s..6m"] {
            assert_eq!(parse_lengths(text), Ok(Fights::Between(Lengths::new(240.0, 360.0).unwrap())), "{text}");
        }
        for text in ["4..6m", "6m..4m", "0.5...9", "4m..", "..6m", "1..2..3", "0..5"] {
            assert!(parse_lengths(text).is_err(), "{text}");
        }
    }

    #[test]
    fn a_length_may_be_written_as_people_say_it() {
        ["330", "5:30", "0:05:30", "5.5m", "5m30s", "5m 30s", "330s", "5.5 * 60", "5 Min 30 sec", "min(330, 400)"]
            .into_iter()
            .for_each(|text| assert_eq!(parse_length(text), Ok(330.0), "{text}"));
        ["5:75", "0:00", "-1:30", "5ms", "m", "1:2:3:4", "5m30"]
            .into_iter()
            .for_each(|text| assert!(parse_length(text).is_err(), "{text}"));
    }
}
