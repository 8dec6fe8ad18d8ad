//! The derivative of a metric by each param.

use procchain_analysis::Sensitivity;
use procchain_analysis::internal::Unit;
use procchain_model::Model;
use procchain_model::internal::{number, one_line, short, significant};

use super::numbers::measured;
use super::table::Table;

pub fn answer(model: &Model, answer: &Sensitivity) -> String {
    let errors = answer.standard_errors.as_ref();
    let range = |from: f64, to: f64| format!("{} to {}", number(from), number(to));
    let has_steps = !answer.steps.is_empty();
    let has_trends = !answer.wide_slopes.is_empty();
    let header = ["param", "value", "derivative"].into_iter().chain(has_steps.then_some("over"));
    let mut table = Table::new(header.chain(has_trends.then_some(["wide slope", "over"]).into_iter().flatten()));
    for ((name, value), derivative) in model.params().zip(answer.derivatives.values()) {
        let error = errors.and_then(|errors| errors.derivatives[name]);
        let derivative = derivative.map_or_else(|| "none".to_owned(), |slope| measured(slope, error, Unit::Plain));
        let step = has_steps.then(|| answer.steps.get(name).map(|&[from, to]| range(from, to)).unwrap_or_default());
        let trend =
            answer.wide_slopes.get(name).map(|wide| [number(significant(wide.slope, 3)), range(wide.from, wide.to)]);
        table.row(
            [name.to_owned(), short(value), derivative].into_iter().chain(step).chain(trend.into_iter().flatten()),
        );
    }
    let value = measured(answer.value, errors.map(|errors| errors.value), Unit::Plain);
    let mut sections = vec![format!("{}\n{} = {value}\n", one_line(model.name()), answer.metric)];
    sections.push(if answer.derivatives.is_empty() {
        "The model has no params.\n".to_owned()
    } else {
        table.to_string()
    });
    sections.push(answer.reasons.iter().map(|(name, reason)| format!("{name}: {reason}.\n")).collect());
    sections.extend(errors.map(|_| "Estimated. Each ± is one standard error.\n".to_owned()));
    sections.retain(|section| !section.is_empty());
    sections.join("\n")
}
