//! Expressions without names, such as the numbers that people type.

use super::eval::{Values, not_finite};
use super::parser::{Name, parse};
use crate::diagnostic::{Diagnostic, error_at};
use crate::number::Number;
use crate::source::Span;

/// The finite value of the expression at `span`, which has no names: `25%`, for example.
pub fn constant<S: Number>(span: &Span) -> Result<S, Diagnostic> {
    let no_names = |name: Name| Err(error_at(name.span, format!("expected a number, found `{}`", name.text)));
    let expr = parse(span.text(), span, &no_names)?;
    let value: S = expr.eval(&Values::of_params(&[]))?;
    if value.approx().is_finite() { Ok(value) } else { Err(not_finite(&expr, value.approx(), "")) }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn constant(text: &str) -> Result<f64, Diagnostic> {
        let source = crate::source::Source::new("test", text);
        super::constant(&Span::of(&source, source.text()))
    }

    #[test]
    fn operators_bind_as_the_reference_says() {
        for (text, value) in [
            ("-2^2", -4.0),
            ("2^3^2", 512.0),
            ("2^-1", 0.5),
            ("50%^2", 0.25),
            ("8 / 4 / 2", 1.0),
            ("1 - 2 - 3", -4.0),
            ("2 * -3 + 1", -5.0),
            ("1 + 1 == 2", 1.0),
            ("4.78%", 0.0478),
            (".5e1 + 1_000.", 1005.0),
            ("min(3, 1, 2) + max(1,2) + abs(-4) + sqrt(9) + exp(0) + ln(1)", 11.0),
            ("if(0, 1 / 0, 7)", 7.0),
            ("!0 * 5 + !2^0", 5.0),
            ("1 || 0 && 0", 1.0),
            ("2 && 3 > 2", 1.0),
            ("(0 && 0 / 0) + (7 || 0 / 0)", 1.0),
            ("1!=!1", 1.0),
            ("pick(0, 4, 0 / 0) + pick(0.3 / 0.1, 0, 0, 0, 2, 0) + pick(9, 0,1,3)", 9.0),
        ] {
            assert_eq!(constant(text).unwrap(), value, "{text}");
        }
    }

    #[test]
    fn rounding_noise_is_forgiven() {
        for (text, value) in [
            ("floor(0.3 / 0.1)", 3.0),
            ("ceil(0.1 * 3 / 0.1)", 3.0),
            ("floor(-0.5) + ceil(2.5)", 2.0),
            ("0.1 + 0.2 == 0.3", 1.0),
            ("0.1 + 0.2 > 0.3", 0.0),
            ("0.1 + 0.2 <= 0.3", 1.0),
            ("1 + 1e-9 != 1", 1.0),
        ] {
            assert_eq!(constant(text).unwrap(), value, "{text}");
        }
    }

    #[test]
    fn nothing_turns_nan_into_a_number() {
        for text in [
            "min(1, 0/0)",
            "max(0/0, 1)",
            "0/0 < 1",
            "if(0/0, 1, 2)",
            "(0/0)^0",
            "floor(0/0)",
            "!(0/0)",
            "1 && 0/0",
            "0/0 || 1",
            "pick(0/0, 1)",
        ] {
            assert!(constant(text).is_err(), "{text}");
        }
    }

    #[test]
    fn a_table_has_no_entry_between_or_before_its_entries() {
        for text in ["pick(0.5, 1, 2)", "pick(-1, 1, 2)"] {
            assert!(constant(text).unwrap_err().message().contains("whole number"), "{text}");
        }
    }

    #[test]
    fn a_decimal_comma_is_never_an_extra_argument() {
        for text in ["0,5", "min(1, 0,5)", "min(1,2*0,5)", "if(1, 0,5, 1)", "sqrt(0,5)", "(1,5)", "pick(1, 0,1, 0,2)"] {
            assert!(constant(text).unwrap_err().to_string().contains("decimal"), "{text}");
        }
    }
}
