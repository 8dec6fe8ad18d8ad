use clap::Args;
use procchain_analysis::{ChainComparison, Comparison, compare, compare_chain};
use procchain_model::Model;
use procchain_model::internal::{Explain, error};
use procchain_render::text::{self, comparison};
use serde_json::{Map, Value, json};

use crate::bare::{Bare, Subject};
use crate::common::Question;
use crate::failure::{Failure, Outcome};

/// The closed form, every numeric method, a simulation, an estimate and the folk formulas, side by side
#[derive(Args)]
#[command(after_help = "Example:\n  procchain compare unerring-vision")]
pub struct Compare {
    #[command(flatten)]
    question: Question,

    #[command(flatten)]
    bare: Bare,
}

impl Compare {
    pub fn run(self) -> Outcome {
        let Question { model, common, .. } = &self.question;
        let agree = match self.bare.load(model, common, false)? {
            Subject::Model(model) => {
                let compared = common.work(|options| compare(&model, &options))?;
                self.question.answer(&to_json(&model, &compared), || to_text(&model, &compared))?;
                compared.agree
            }
            Subject::Chain(named) => {
                let first = |compared: &ChainComparison| {
                    compared.methods.values().take(1).flat_map(|answer| answer.shares.distribution.clone()).collect()
                };
                let compared = common.work(|options| named.ask(|chain| Ok(compare_chain(chain, &options)?), first))?;
                self.question.answer(&compared, || text::bare::comparison(&named.name, &compared))?;
                compared.agree
            }
        };
        if agree {
            return Ok(());
        }
        let report = error("the methods disagree, so there is no trustworthy answer");
        Err(Failure::NoAnswer(
            report.help("if only the simulation differs, run `procchain simulate` with more `--seconds`"),
        ))
    }
}

fn to_json(model: &Model, compared: &Comparison) -> Value {
    let methods = compared.methods.iter().map(|(&name, answer)| {
        let mut value = json!(answer.averages);
        if let Some(errors) = &answer.standard_errors {
            value["standard_errors"] = json!(errors);
        }
        (value["difference"], value["agrees"]) = (json!(answer.difference), json!(answer.agrees));
        value["elapsed_seconds"] = json!(answer.time.as_secs_f64());
        (name.to_owned(), value)
    });
    let approximations = compared.approximations.iter().map(|(&name, approximation)| {
        let buffs = approximation.uptimes.iter().map(|(buff, uptime)| {
            (buff.clone(), json!({"uptime": uptime, "uptime_error": uptime - compared.reference.buffs[buff].uptime}))
        });
        (
            name.to_owned(),
            json!({"formula": approximation.formula, "buffs": buffs.collect::<Map<_, _>>(), "procs": {}, "stats": {}}),
        )
    });
    json!({
        "schema": 1,
        "model": model.name(),
        "methods": methods.collect::<Map<_, _>>(),
        "approximations": approximations.collect::<Map<_, _>>(),
        "left_out": compared.left_out,
        "reference": if compared.reference_errors.is_some() { "estimate" } else { "exact" },
        "agree": compared.agree,
    })
}

fn to_text(model: &Model, compared: &Comparison) -> String {
    let mut sections = vec![text::heading(model), comparison::methods(compared, true).to_string()];
    sections.extend(comparison::approximations(compared).map(|table| table.to_string()));
    sections.extend(
        Some(comparison::left_out(compared).map(|line| line + "\n").collect::<String>())
            .filter(|lines| !lines.is_empty()),
    );
    sections.push(format!("{}\n", comparison::verdict(compared)));
    sections.join("\n")
}
