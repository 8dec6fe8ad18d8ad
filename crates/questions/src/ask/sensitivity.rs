//! The derivative of a metric by every param.

use clap::Args;
use procchain_analysis::{Error, Model, Options, Sensitivity, sensitivity, sensitivity_in_fight};
use procchain_model::internal::{short, significant};
use procchain_render::text::{self, Table, Unit, measured, number};
use serde_json::{Value, json};

use crate::answer::Answer;
use crate::numbers::parse_length;

#[derive(Args)]
pub struct Question {
    /// A path into the JSON results, such as `buffs.gaze.uptime`
    #[arg(long, value_name = "M")]
    metric: String,

    /// For a metric of a fight this long, not the long run: 330, 5:30 or 5m
    #[arg(long, value_name = "L", value_parser = parse_length, allow_negative_numbers = true)]
    length: Option<f64>,
}

pub struct Weights<'a> {
    model: &'a Model,
    answer: Sensitivity,
}

impl Question {
    pub fn ask<'a>(&self, model: &'a Model, options: &Options) -> Result<Weights<'a>, Error> {
        let answer = match self.length {
            Some(length) => sensitivity_in_fight(model, length, &self.metric, options),
            None => sensitivity(model, &self.metric, options),
        }?;
        Ok(Weights { model, answer })
    }
}

impl Answer for Weights<'_> {
    fn to_json(&self) -> Value {
        json!(self.answer)
    }

    fn to_text(&self) -> String {
        let Self { model, answer } = self;
        let errors = answer.standard_errors.as_ref();
        let range = |from: f64, to: f64| format!("{} to {}", number(from), number(to));
        let (has_steps, has_trends) = (!answer.steps.is_empty(), !answer.wide_slopes.is_empty());
        let header = ["param", "value", "derivative"].into_iter().chain(has_steps.then_some("over"));
        let mut table = Table::new(header.chain(has_trends.then_some(["wide slope", "over"]).into_iter().flatten()));
        for ((name, value), derivative) in model.params().zip(answer.derivatives.values()) {
            let error = errors.and_then(|errors| errors.derivatives[name]);
            let derivative = derivative.map_or_else(|| "none".to_owned(), |slope| measured(slope, error, Unit::Plain));
            let step = has_steps.then(|| answer.steps.get(name).map(|&[from, to]| range(from, to)).unwrap_or_default());
            let trend = answer
                .wide_slopes
                .get(name)
                .map(|wide| [number(significant(wide.slope, 3)), range(wide.from, wide.to)]);
            table.row(
                [name.to_owned(), short(value), derivative].into_iter().chain(step).chain(trend.into_iter().flatten()),
            );
        }
        let value = measured(answer.value, errors.map(|errors| errors.value), Unit::Plain);
        let mut sections = vec![format!("{}\n{} = {value}\n", text::one_line(model.name()), answer.metric)];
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

    fn warnings(&self) -> Vec<String> {
        self.answer.warnings.clone()
    }
}
