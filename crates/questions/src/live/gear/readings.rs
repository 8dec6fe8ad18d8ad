//! Fields of the item form that have two likely readings. An item outlasts the form, so the form asks and does not guess.

use procchain_model::Diagnostic;
use procchain_model::internal::{Explain, error, short};

use super::tooltip::Tooltip;
use crate::live::typed::{plain, two_readings};

/// No item can be used again after so few seconds, and few wait for more minutes.
const LEAST_COOLDOWN: f64 = 10.0;

/// Refuses the first such field, with both its readings.
pub(super) fn check(tooltip: &Tooltip) -> Result<(), Diagnostic> {
    let number = |typed: &str| plain(typed.trim()).parse::<f64>().ok();
    for typed in [&tooltip.amount, &tooltip.passive] {
        if let Some([small, large]) = two_readings(typed).filter(|_| typed.contains('.')) {
            let question = error(format!("“{}” could be {} or {}", typed.trim(), short(large), short(small)));
            return Err(question.help(format!("write thousands with no point, as in `{}`", short(large))));
        }
    }
    if let Some([large, small]) =
        two_readings(&tooltip.rate).filter(|_| tooltip.kind == "rate" && tooltip.rate.contains(','))
    {
        let question = error(format!("“{}” could be {} or {}", tooltip.rate.trim(), short(small), short(large)));
        return Err(question.help(format!("write decimals with a point, as in `{}`", short(small))));
    }
    if let Some(chance) =
        number(&tooltip.chance).filter(|&chance| tooltip.kind == "chance" && chance > 0.0 && chance < 1.0)
    {
        let [percent, fraction] = [chance, 100.0 * chance].map(short);
        let question = error(format!("a chance of {percent} could be {fraction}% or {percent}%"));
        return Err(question.help("write it with its % sign"));
    }
    match number(&tooltip.cooldown) {
        Some(time) if tooltip.kind == "use" && time > 0.0 && time <= LEAST_COOLDOWN => {
            let time = short(time);
            let question = error(format!("a cooldown of {time} could be minutes or seconds"));
            Err(question.help(format!("write `{time} min` or `{time} s`")))
        }
        _ => Ok(()),
    }
}
