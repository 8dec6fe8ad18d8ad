//! A comma between digits, which is a decimal point to some people and marks thousands to others.

use crate::diagnostic::{Diagnostic, Explain, error_at};
use crate::source::Span;

/// The error for the number that begins with `digits` and goes on past a comma. It offers every reading that fits,
/// since the wrong one is off by a factor of a thousand.
pub(crate) fn comma_in_number(digits: &Span) -> Diagnostic {
    let rest = &digits.source.text()[digits.range.start..];
    let length = rest.find(|character: char| !character.is_ascii_digit() && !",.%".contains(character));
    let written = rest[..length.unwrap_or(rest.len())].trim_end_matches([',', '.']);
    let span = Span::new(&digits.source, digits.range.start..digits.range.start + written.len());

    let groups: Vec<&str> = written.split(['.', '%']).next().unwrap_or_default().split(',').collect();
    let marks_thousands = groups.len() > 1
        && groups[0].len() <= 3
        && !groups[0].starts_with('0')
        && groups[1..].iter().all(|group| group.len() == 3);
    let as_thousands = written.replace(',', "");
    // Whoever writes a decimal comma may mark thousands with a point.
    let as_decimal = written.replace('.', "").replacen(',', ".", 1);
    let is_decimal =
        written.matches(',').count() == 1 && !written.split_once(',').is_some_and(|(_, after)| after.contains('.'));
    match (marks_thousands, is_decimal) {
        (true, true) => error_at(&span, "a number cannot have a comma in it").help(format!(
            "if it marks thousands, write `{as_thousands}`; if it is a decimal comma, write `{as_decimal}`"
        )),
        (true, false) => error_at(&span, "a number cannot have a comma in it")
            .help(format!("write no separator for thousands: `{as_thousands}`")),
        (false, true) => {
            error_at(&span, "this looks like a decimal comma").help(format!("write a decimal point: `{as_decimal}`"))
        }
        (false, false) => error_at(&span, "this looks like a decimal comma")
            .help("write a decimal point, and no separator for thousands"),
    }
}

#[cfg(test)]
mod tests {
    use crate::Model;

    #[test]
    fn the_advice_keeps_the_size_of_the_number() {
        for (written, advice) in [
            ("1,800", "write `1800`; if it is a decimal comma, write `1.800`"),
            (r#""1,800 * 2""#, "write `1800`; if it is a decimal comma, write `1.800`"),
            ("1,234,567", "thousands: `1234567`"),
            (r#""12,345.6""#, "thousands: `12345.6`"),
            ("0,125", "point: `0.125`"),
            (r#""12,5%""#, "point: `12.5%`"),
            ("1.800,5", "point: `1800.5`"),
            (r#""1.800,5""#, "point: `1800.5`"),
        ] {
            let text = format!(r#"(params: {{"x": {written}}}, tick: 1, procs: [(name: "p", roll: Chance(1))])"#);
            let report = Model::parse(&text).unwrap_err().to_string();
            assert!(report.contains(advice), "{report}");
        }
    }
}
