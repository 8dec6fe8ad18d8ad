//! A percentage that was typed without its sign, and so is a hundred times too large.

use crate::diagnostic::{Diagnostic, Explain, error_at};
use crate::expr::{Expr, Kind};
use crate::rules::{Named, Rules, Trigger};
use crate::source::Span;
use crate::wording::short;

/// How many times larger than a share like 0.15 a value must be to look like one in percent.
const FAR_LARGER: f64 = 30.0;

/// A warning if `value`, which was `typed` for a param, looks like a percentage beside what the file has `written`.
pub fn missing_percent_sign<S>(rules: &Rules<S>, written: &Named, typed: &Span, value: f64) -> Option<Diagnostic> {
    let Named { name, expr: written } = written;
    let Kind::Literal(literal) = &written.kind else { return None };
    let is_percentage = written.span.text().ends_with('%');
    let is_suspect = match literal.value {
        _ if typed.text().contains('%') || value.abs() <= 1.0 => false,
        ..=1.0 if is_percentage => true,
        usual => (is_percentage || 0.0 < usual && usual < 1.0) && value.abs() >= (FAR_LARGER * usual).max(2.0),
    };
    (is_suspect && !is_in_seconds(rules, name)).then(|| {
        let [value, in_percent] = [value, 100.0 * value].map(short);
        error_at(typed, format!("`{name}` is {} in the model, and {value} is {in_percent}%", written.span.text()))
            .help(format!("for {value}%, write `{value}%`; if you do mean {value}, write `{in_percent}%`"))
            .warning()
    })
}

/// Whether the param `name` is used as it stands for a tick, an interval, a duration or a cooldown.
fn is_in_seconds<S>(rules: &Rules<S>, name: &str) -> bool {
    let durations = rules.buffs.iter().filter_map(|buff| Some(&buff.timer.as_ref()?.duration));
    let cooldowns = rules.procs.iter().flat_map(|proc| proc.cooldown.fixed().into_iter().chain([&proc.pull_cooldown]));
    let times = rules.tick().into_iter().chain(durations).chain(cooldowns).map(|time| &time.expr);
    let is_it = |expr: &Expr| matches!(expr.kind, Kind::Param(param) if rules.params[param].name == name);
    times.chain(rules.triggers().iter().filter_map(Trigger::every)).any(is_it)
}
