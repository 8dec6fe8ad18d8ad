//! A percentage that was typed without its sign, and so is a hundred times too large.

use crate::diagnostic::{Diagnostic, Explain, error_at};
use crate::expr::{Expr, Kind};
use crate::source::Span;
use crate::wording::short;

/// How many times larger than a share like 0.15 a value must be to look like one in percent.
const FAR_LARGER: f64 = 30.0;

/// A warning if `value`, which was `typed` for the param `name`, looks like a percentage beside what the file has `written`.
pub fn missing_percent_sign(name: &str, written: &Expr, typed: &Span, value: f64) -> Option<Diagnostic> {
    let Kind::Literal(literal) = &written.kind else { return None };
    let is_percentage = written.span.text().ends_with('%');
    let is_suspect = match literal.value {
        _ if typed.text().contains('%') || value.abs() <= 1.0 => false,
        ..=1.0 if is_percentage => true,
        usual => (is_percentage || 0.0 < usual && usual < 1.0) && value.abs() >= (FAR_LARGER * usual).max(2.0),
    };
    is_suspect.then(|| {
        let [value, in_percent] = [value, 100.0 * value].map(short);
        error_at(typed, format!("`{name}` is {} in the model, and {value} is {in_percent}%", written.span.text()))
            .help(format!("for {value}%, write `{value}%`; if you do mean {value}, write `{in_percent}%`"))
            .warning()
    })
}
