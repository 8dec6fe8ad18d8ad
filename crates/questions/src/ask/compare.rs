//! Every method side by side.

use clap::Args;
use procchain_analysis::{Analysis, ChainComparison, Comparison, Diagnostic, Error, Model, Options};
use procchain_model::internal::{Explain, Referral, error};
use procchain_model::remedy;
use procchain_render::text::{self, comparison};
use serde_json::{Map, Value, json};

use crate::answer::Answer;
use crate::bare::Subject;
use crate::command::{Ask, Command, Flags};
use crate::format::Format;

pub const COMMAND: Command = Command {
    name: "compare",
    about: "The closed form, every numeric method, a simulation, an estimate and the folk formulas, side by side",
    examples: "Example:\n  procchain compare unerring-vision",
    flags: Flags::of::<Question>(),
    may_estimate: false,
    takes_chains: true,
    formats: Format::TABLES,
    plot: None,
};

/// It has no flags of its own.
#[derive(Args)]
struct Question {}

enum CompareAnswer<'a> {
    Model(&'a Model, Box<Comparison>),
    Chain(&'a str, ChainComparison),
}

impl Ask for Question {
    fn ask<'a>(&'a self, subject: &'a Subject, options: &Options) -> Result<Box<dyn Answer + 'a>, Error> {
        Ok(Box::new(match subject {
            Subject::Model(_) | Subject::Process(_) => {
                let model = subject.model()?;
                CompareAnswer::Model(model, Box::new(Analysis::of(model).with(options).compare()?))
            }
            Subject::Chain(named) => {
                let first = |compared: &ChainComparison| {
                    compared.methods.values().take(1).flat_map(|answer| answer.shares.distribution.clone()).collect()
                };
                CompareAnswer::Chain(
                    &named.name,
                    named.ask(|chain| Analysis::of(chain).with(options).compare(), first)?,
                )
            }
        }))
    }
}

impl Answer for CompareAnswer<'_> {
    fn to_json(&self) -> Value {
        match self {
            Self::Model(model, compared) => to_json(model, compared),
            Self::Chain(_, compared) => json!(compared),
        }
    }

    fn to_text(&self) -> String {
        match self {
            Self::Model(model, compared) => comparison::answer(model, compared),
            Self::Chain(name, compared) => text::bare::comparison(name, compared),
        }
    }

    fn faults(&self) -> Vec<Diagnostic> {
        let agree = match self {
            Self::Model(_, compared) => compared.agree,
            Self::Chain(_, compared) => compared.agree,
        };
        let report = error("the methods disagree, so there is no trustworthy answer").help(remedy![
            "if only the simulation differs, try ",
            Referral::Simulate,
            " of more seconds"
        ]);
        Vec::from_iter((!agree).then_some(report))
    }
}

fn to_json(model: &Model, compared: &Comparison) -> Value {
    let methods = compared.methods.iter().map(|(&name, answer)| {
        let mut value = json!(answer.averages);
        if let Some(errors) = &answer.standard_errors {
            value["standard_errors"] = json!(errors);
        }
        value["difference"] = json!(answer.difference);
        value["agrees"] = json!(answer.agrees);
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
